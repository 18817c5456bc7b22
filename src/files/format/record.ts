import { z } from 'zod';
import type { Finding } from '../../errors/finding.js';
import type { CompassCorrection } from '../../flight/flight.js';
import { columnMapSchema } from '../../logs/common/column-map.js';
import type { Instances } from '../../logs/common/recording.js';
import { invertibleMatrix } from '../../navigation/sensors/magnetometer.js';
import type { FlightRecord, Provenance } from '../../review/result.js';
import type { ConstantEstimate } from '../../steps/results.js';
import { label, ownSection, section, three, two, type Described } from '../../text/fields.js';

// What a platform file says about how it was made. The filters need only the autopilot's settings.

const finding = section<Finding>({
  severity: ['severity', z.enum(['note', 'warning', 'failure'])],
  code: ['code', z.string()],
  flight: ['flight', label.optional()],
  message: ['message', z.string()],
  cure: ['cure', z.string().optional()],
});

const checks = ownSection({
  passed: ['passed', z.boolean()],
  verdict: ['verdict', z.string().optional()],
  findings: ['findings', z.array(finding).optional()],
});

const errorFigures = ownSection({
  maxErrorM: ['max_error_m', z.number()],
  maxHorizontalErrorM: ['max_horizontal_error_m', z.number()],
  maxSigmaM: ['max_sigma_m', z.number()],
});

const outage = ownSection({
  flight: ['flight', label],
  usedToCalibrate: ['used_to_calibrate', z.boolean()],
  windowS: ['window_s', two(z.number())],
  outageS: ['outage_s', two(z.number())],
  vdm: ['vdm', errorFigures],
  ins: ['ins', errorFigures],
  deadReckoning: ['dead_reckoning', errorFigures.optional()],
});

const evidence = ownSection({
  durationS: ['duration_s', z.number()],
  outages: ['outages', z.number()],
  realGaps: ['real_gaps', z.number(), 'Among those outages.'],
  medianM: ['median_m', z.number()],
  worstM: ['worst_m', z.number()],
  boundM: ['bound_m', z.number(), 'Holds 19 times in 20, in such air as was flown.'],
  requirement: [
    'requirement',
    ownSection({
      errorM: ['error_m', z.number()],
      outageS: ['outage_s', z.number()],
      verdict: ['verdict', z.enum(['met', 'not met', 'not shown'])],
    }).optional(),
  ],
});

const estimate = section<ConstantEstimate>({
  name: ['name', z.string()],
  value: ['value', z.number()],
  sigma: ['sigma', z.number()],
  priorSigma: ['prior_sigma', z.number()],
  unit: ['unit', z.string()],
});

const compass = section<CompassCorrection>({
  matrix: ['matrix', invertibleMatrix],
  offsetUt: ['offset_ut', three(z.number())],
});

const instance = z.number().int().min(0).max(7);
const instances = section<Instances>({
  imu: ['imu', instance],
  gnss: ['gnss', instance],
  airspeed: ['airspeed', instance],
});

/** That of the last calibration flight, with the settings on which an export builds. */
const autopilot = ownSection({
  system: ['system', z.enum(['px4', 'ardupilot', 'inav'])],
  version: [
    'version',
    z
      .string()
      .regex(/^\d+\.\d+[\w.+-]*$/, 'must be like "4.5.7"')
      .optional(),
  ],
  gnssLatencyS: [
    'gnss_latency_s',
    z.number().optional(),
    'Assumed in reading the log; delay_s comes on top.',
  ],
  gnssTimedBy: [
    'gnss_timed_by',
    z.enum(['delay', 'driver', 'pps']).optional(),
    "Whether PX4's delay parameter has any effect.",
  ],
  airspeedSetting: [
    'airspeed_setting',
    z.number().positive().optional(),
    'ASPD_SCALE or ARSPD_RATIO, as flown.',
  ],
  compass: ['compass', compass.optional(), "The autopilot's own compass calibration, as flown."],
  levelPitchRad: ['level_pitch_rad', z.number().optional(), 'AHRS_TRIM_Y, as flown.'],
  propellerRangeRadps: ['propeller_range_radps', two(z.number()).optional(), 'At idle and at full throttle.'],
  measuredRangeRadps: [
    'measured_range_radps',
    two(z.number()).optional(),
    'The same, by a line through the measured speeds.',
  ],
  throttleGain: [
    'throttle_gain',
    z.union([z.number().positive(), z.literal('unknown')]).optional(),
    'Of battery compensation.',
  ],
  supplyV: ['supply_v', z.number().positive().optional(), "The battery's usual voltage in flight."],
  throttlePitchRad: ['throttle_pitch_rad', z.number().optional(), 'KFF_THR2PTCH, as flown.'],
  instances: ['instances', instances.optional(), 'The sensors that were in use, from 0.'],
  hoverAxes: ['hover_axes', z.boolean().optional(), "A tailsitter's lever-arms are in the axes of hover."],
  setUp: [
    'set_up',
    z.record(z.string().regex(/^[A-Z0-9_]+$/), z.number()).optional(),
    '`live` refuses an autopilot on which these differ.',
  ],
  flownValues: [
    'flown_values',
    z.record(z.string().regex(/^[A-Z0-9_]+$/), z.number()).optional(),
    'What an export would replace.',
  ],
});

const input = section<Provenance['inputs'][number]>({
  file: ['file', label],
  sha256: ['sha256', z.string()],
});

const flight = section<FlightRecord>({
  name: ['name', label],
  startUtc: ['start_utc', z.string().optional()],
  firmware: ['firmware', z.string().optional()],
});

const provenance = ownSection({
  programVersion: ['program_version', z.string()],
  simulatedFlights: ['simulated_flights', z.array(label)],
  flights: ['flights', z.array(flight).optional()],
  autopilot: ['autopilot', autopilot.optional()],
  columns: ['columns', columnMapSchema.optional(), '`navigate` reads logs with these, where they fit.'],
  measuredAntennaM: [
    'measured_antenna_m',
    three(z.number()).optional(),
    'Before the calibration. An export is checked against it.',
  ],
  inputs: ['inputs', z.array(input)],
});

export const recordFields = {
  checks: ['checks', checks.optional(), "The calibration's verdict on itself."],
  evidence: ['evidence', evidence.optional(), "The VDM filter's horizontal error over all outages."],
  outages: [
    'outages',
    z.array(outage).optional(),
    'Largest position errors without GNSS: the VDM filter beside its two baselines.',
  ],
  estimates: [
    'estimates',
    z.array(estimate).optional(),
    'How well the flights determined the other constants.',
  ],
  provenance: ['provenance', provenance.optional(), 'What this file was made from.'],
} as const;

export type OutageRecord = z.output<typeof outage>;
export type AutopilotRecord = z.output<typeof autopilot>;
export type PlatformRecord = Described<typeof recordFields>;

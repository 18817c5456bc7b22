import { z } from 'zod';
import type { Finding } from '../../errors/finding.js';
import type { LoggerSettings, Span, CompassCorrection } from '../../flight/flight.js';
import { columnMapSchema, type ColumnMap } from '../../logs/common/column-map.js';
import type { Autopilot, Instances } from '../../logs/common/recording.js';
import type { Vec3 } from '../../math/vector.js';
import { invertibleMatrix } from '../../navigation/sensors/magnetometer.js';
import type { Provenance } from '../../review/result.js';
import type { ConstantEstimate } from '../../steps/results.js';
import { label, section, three, two, type Fields } from '../../text/fields.js';

// What a platform file says about how it was made. The filters need only the autopilot's settings.

interface Checks {
  readonly passed: boolean;
  readonly verdict?: string;
  readonly findings?: readonly Finding[];
}

interface ErrorFigures {
  readonly maxErrorM: number;
  readonly maxHorizontalErrorM: number;
  readonly maxSigmaM: number;
}

export interface OutageRecord {
  readonly flight: string;
  readonly usedToCalibrate: boolean;
  readonly windowS: Span;
  readonly outageS: Span;
  readonly vdm: ErrorFigures;
  readonly ins: ErrorFigures;
  readonly deadReckoning?: ErrorFigures;
}

/** The autopilot of the last calibration flight, and those of its settings on which an export builds. */
export interface AutopilotRecord
  extends LoggerSettings, Pick<Autopilot, 'version' | 'gnssTimedBy' | 'instances'> {
  readonly system: Autopilot['system'];
  /** What the autopilot takes off the IMU's pitch to call the aircraft level. */
  readonly levelPitchRad?: number;
  /** The propeller's speed at idle and at full throttle, by the actuator's map. */
  readonly propellerRangeRadps?: readonly [number, number];
  /** In its place where the speed is measured: the line through the usual throttles of the flight. */
  readonly measuredRangeRadps?: readonly [number, number];
  /** What battery compensation multiplied the throttle by, and the voltage, as was usual in flight. */
  readonly throttleGain?: number | 'unknown';
  readonly supplyV?: number;
  /** The pitch that the autopilot adds at full throttle. */
  readonly throttlePitchRad?: number;
  /** Whether its lever-arms are in the axes of hover. */
  readonly hoverAxes?: boolean;
  /** The parameters that an export may replace, as they were in flight. */
  readonly flownValues?: Readonly<Record<string, number>>;
}

/** What a later log of the same aircraft will share with the flights that calibrated it. */
export interface LoggerRecord {
  readonly autopilot?: AutopilotRecord;
  readonly columns?: ColumnMap;
  /** Where the calibration file puts the antenna, unless that is the centre of mass. */
  readonly measuredAntennaM?: Vec3;
}

export interface PlatformRecord {
  readonly checks?: Checks;
  readonly outages?: readonly OutageRecord[];
  readonly estimates?: readonly ConstantEstimate[];
  readonly provenance?: Provenance & LoggerRecord;
}

const finding = section<Finding>({
  severity: ['severity', z.enum(['note', 'warning', 'failure'])],
  code: ['code', z.string()],
  flight: ['flight', label.optional()],
  message: ['message', z.string()],
  cure: ['cure', z.string().optional()],
});

const checks = section<Checks>({
  passed: ['passed', z.boolean()],
  verdict: ['verdict', z.string().optional()],
  findings: ['findings', z.array(finding).optional()],
});

const errorFigures = section<ErrorFigures>({
  maxErrorM: ['max_error_m', z.number()],
  maxHorizontalErrorM: ['max_horizontal_error_m', z.number()],
  maxSigmaM: ['max_sigma_m', z.number()],
});

const outage = section<OutageRecord>({
  flight: ['flight', label],
  usedToCalibrate: ['used_to_calibrate', z.boolean()],
  windowS: ['window_s', two(z.number())],
  outageS: ['outage_s', two(z.number())],
  vdm: ['vdm', errorFigures],
  ins: ['ins', errorFigures],
  deadReckoning: ['dead_reckoning', errorFigures.optional()],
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

const autopilot = section<AutopilotRecord>({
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

const provenance = section<NonNullable<PlatformRecord['provenance']>>({
  programVersion: ['program_version', z.string()],
  simulatedFlights: ['simulated_flights', z.array(label)],
  autopilot: ['autopilot', autopilot.optional()],
  columns: ['columns', columnMapSchema.optional(), '`navigate` reads logs with these, where they fit.'],
  measuredAntennaM: [
    'measured_antenna_m',
    three(z.number()).optional(),
    'Before the calibration. An export is checked against it.',
  ],
  inputs: ['inputs', z.array(input)],
});

export const recordFields: Fields<PlatformRecord> = {
  checks: ['checks', checks.optional(), "The calibration's verdict on itself."],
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
};

import { z } from 'zod';
import { columnMapSchema } from '../../logs/common/column-map.js';
import type { CoefficientSettings, OutageSettings, Requirement } from '../../model/calibration.js';
import type { Given } from '../../model/given.js';
import type { Imu, Sensors } from '../../model/platform.js';
import { TERMS } from '../../model/terms.js';
import { positionM } from '../../navigation/sensors/sensor.js';
import {
  between,
  FILE_VERSION,
  keyed,
  label,
  nonNegative,
  number,
  partialSection,
  ownSection,
  positive,
  section,
  two,
} from '../../text/fields.js';
import {
  ACTUATORS_NOTE,
  actuatorSettings,
  actuatorsSchema,
  airframeSchema,
  loadingSchema,
} from './aircraft.js';
import { filterFields } from './filter-settings.js';
import { imuFields, sensorFields } from './sensors.js';
import { AIR_TEMPERATURES_C } from '../../earth/atmosphere.js';

type ImuEntry = Given<Imu> & { readonly kalibr?: string };
type SensorsEntry = Omit<Given<Sensors>, 'imu'> & { readonly imu?: ImuEntry };

const MOST_FLIGHTS = 100;
export const OUTAGE_LIMITS_S = { least: 5, most: 14_400 };

const flight = ownSection({
  name: ['name', label.optional()],
  role: [
    'role',
    z.enum(['calibration', 'evaluation']).optional(),
    'An evaluation flight only tests the result.',
  ],
  log: ['log', label, 'An autopilot log, a CSV table or a folder of them, relative to this file.'],
  ppk: ['ppk', label.optional(), 'An RTKLIB or Emlid .pos file.'],
  windowS: [
    'window_s',
    two(z.number())
      .refine(([startS, endS]) => startS < endS, 'must start before it ends')
      .optional(),
    'Start and end of the part to use. Without it, the airborne part is detected.',
  ],
  temperatureC: [
    'temperature_c',
    between(...AIR_TEMPERATURES_C).optional(),
    "The air's, at the height flown.",
  ],
  loading: ['loading', loadingSchema.optional(), "Where it differs from the airframe's."],
  ignoredChannels: [
    'ignore_channels',
    z.array(label).optional(),
    'Channels that move but do nothing to the aircraft, such as a mode switch.',
  ],
  simulated: ['simulated', z.boolean().optional(), 'Labels the flight as simulated in every output.'],
  columns: ['columns', columnMapSchema.optional(), 'For CSV with other column names, units or axes.'],
});

const coefficient = partialSection<CoefficientSettings>({
  value: ['value', number, 'Where the estimate starts.'],
  sigma: ['sigma', nonNegative, 'How far off that value may be.'],
  fixed: ['fixed', z.boolean(), 'Hold it at its value.'],
  omit: ['omit', z.boolean(), 'Leave the term out of the model.'],
}).refine(
  ({ omit, value, fixed }) => !omit || (value === undefined && !fixed),
  'is omitted, so it can have no value and cannot be fixed',
);

const sensors = partialSection<SensorsEntry>({
  ...sensorFields,
  imu: [
    'imu',
    partialSection<ImuEntry>({
      ...imuFields,
      kalibr: ['kalibr', label, "Kalibr's imu.yaml, for the noise figures that are not given here."],
    }),
  ],
});

const outage = partialSection<Partial<OutageSettings>>({
  durationS: ['duration_s', between(OUTAGE_LIMITS_S.least, OUTAGE_LIMITS_S.most), '180 unless given.'],
  beforeEndS: [
    'before_end_s',
    between(0, OUTAGE_LIMITS_S.most),
    "From the outage's end to the flight's. Without it, the outage avoids gaps and the landing.",
  ],
});

const requirement = section<Requirement>({
  errorM: ['error_m', positive, 'The largest horizontal error that you accept.'],
  outageS: ['outage_s', between(OUTAGE_LIMITS_S.least, OUTAGE_LIMITS_S.most), 'For so long without GNSS.'],
});

export const calibrationSchema = ownSection({
  version: ['version', z.literal(FILE_VERSION), 'Of the file format.'],
  name: ['name', label.optional(), "Of the platform and its folder. Without it, this file's own."],
  airframe: ['airframe', airframeSchema],
  centreOfMassM: [
    'centre_of_mass_m',
    positionM.optional(),
    'Where given, this and the lever-arms are all from one datum.',
  ],
  sensors: ['sensors', sensors.optional(), 'Lever-arms run forward, right and down to each sensor.'],
  actuators: ['actuators', actuatorsSchema(actuatorSettings), ACTUATORS_NOTE],
  flights: ['flights', z.array(flight).min(1).max(MOST_FLIGHTS)],
  prior: ['prior', label.optional(), 'An earlier platform file, to be updated by these flights.'],
  coefficients: [
    'coefficients',
    keyed([...TERMS.keys()], coefficient).optional(),
    'Naming a coefficient puts its term in the model.',
  ],
  outage: ['outage', outage.optional(), 'The GNSS outage that tests the result.'],
  requirement: ['requirement', requirement.optional(), 'The verdict says whether the outages meet it.'],
  ...filterFields,
});

export type FlightEntry = z.output<typeof flight>;
/** A calibration file as it is written: paths not yet followed, and defaults not yet applied. */
export type CalibrationEntry = z.output<typeof calibrationSchema>;

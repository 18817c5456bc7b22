import { z } from 'zod';
import {
  COEFFICIENT_STATUSES,
  ENVELOPE_QUANTITIES,
  type Envelope,
  type PowerFit,
  type Spread,
} from '../../model/platform.js';
import { POWER_TERM_COUNT } from '../../model/propeller.js';
import { LIFT_DEVICES, TERMS } from '../../model/terms.js';
import {
  between,
  FILE_VERSION,
  keyed,
  label,
  nonNegative,
  number,
  ownSection,
  positive,
  section,
  alike,
  two,
} from '../../text/fields.js';
import {
  ACTUATORS_NOTE,
  actuatorFields,
  actuatorsSchema,
  airframeSchema,
  channelWeights,
} from './aircraft.js';
import { correlationSchema } from './correlation.js';
import { filterFields } from './filter-settings.js';
import { recordFields } from './record.js';
import { sensorsSchema } from './sensors.js';

const actuator = ownSection({ channels: ['channels', channelWeights], ...actuatorFields });

const coefficient = ownSection({
  value: ['value', number],
  sigma: ['sigma', nonNegative.optional()],
  sigmaGivenInertia: ['sigma_given_inertia', nonNegative.optional()],
  status: ['status', z.enum(COEFFICIENT_STATUSES).optional()],
});

const spread = section<Spread>({
  mean: ['mean', number],
  sigma: ['sigma', nonNegative],
  min: ['min', number],
  max: ['max', number],
}).refine(({ min, max }) => min <= max, 'has a min above its max');

const envelope = section<Envelope>({
  ...alike(ENVELOPE_QUANTITIES, spread),
  ...alike(LIFT_DEVICES, spread.optional()),
});

const watts = z.array(number).length(POWER_TERM_COUNT).readonly();

const power = section<PowerFit>({
  ...alike(['propellerRadps', 'airspeedMps', 'airDensityKgpm3'], positive),
  termsW: [
    'terms_w',
    watts,
    'Of 1, ρn, ρn², ρn³ and ρn²V, with n, V and ρ as shares of the three figures above.',
  ],
  errorsW: [
    'errors_w',
    z.array(watts).max(POWER_TERM_COUNT).readonly(),
    'Independent patterns of error, each of one σ.',
  ],
});

/** Only the grossest slips, since every stored platform must still open. */
const airframe = airframeSchema.superRefine(
  ({ massKg, wingSpanM, wingAreaM2, meanChordM, inertiaKgm2 }, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    const filled = wingAreaM2 / (wingSpanM * meanChordM);
    if (filled < 0.2 || filled > 5) refuse('wing_area_m2', 'the area is nowhere near span times chord');
    if (inertiaKgm2.xx > massKg * wingSpanM ** 2)
      refuse('inertia_kgm2', 'xx is more than if all of the mass lay beyond the wing tips');
  },
);

const { checks, outages, ...appendix } = recordFields;

export const platformSchema = ownSection({
  version: ['version', z.literal(FILE_VERSION), 'Of the file format.'],
  name: ['name', label.optional()],
  checks,
  airframe: ['airframe', airframe],
  coefficients: [
    'coefficients',
    keyed([...TERMS.keys()], coefficient).refine(
      (all) => Object.keys(all).length > 0,
      'lists no coefficient',
    ),
    'Forces are along wind axes, so lift and drag are negative; p, q and r are dimensionless.\n' +
      'The flights determined a coefficient well (identified), poorly (weak) or not at all (prior).\n' +
      'One that is marked bound rests on a physical limit, and is no measurement.\n' +
      'A term that is not listed is zero, and a sigma of 0 holds one fixed.',
  ],
  outages,
  actuators: ['actuators', actuatorsSchema(actuator), ACTUATORS_NOTE],
  sensors: [
    'sensors',
    sensorsSchema.optional(),
    'Lever-arms run forward, right and down from the centre of mass.',
  ],
  ...filterFields,
  densityRatio: [
    'density_ratio',
    between(0.5, 1.5).optional(),
    "The air's density over the standard one on the day of calibration. The filter starts from it.",
  ],
  restingChannels: [
    'resting_channels',
    z.record(z.string(), two(number)).optional(),
    "Channels such as the flaps', and the values between which they rest. After take-off the VDM waits for that.",
  ],
  envelope: ['envelope', envelope.optional(), 'The conditions flown. The model is untested outside them.'],
  power: [
    'power',
    power.optional(),
    "The battery's power, fitted to the logged current. Only `vdmcal analyse` uses it.",
  ],
  correlation: ['correlation', correlationSchema.optional(), "Of the coefficients' errors."],
  ...appendix,
});

/** A platform file as it is written: defaults not yet applied. */
export type PlatformEntry = z.output<typeof platformSchema>;

import { z } from 'zod';
import type { Given } from '../../model/given.js';
import {
  COEFFICIENT_MODES,
  STATE_GROUPS,
  STATE_MODES,
  type MomentCoupling,
  type ProcessNoise,
  type StateModes,
} from '../../model/platform.js';
import { alike, between, nonNegative, partialSection, positive, three, two } from '../../text/fields.js';

const momentCoupling = partialSection<Given<MomentCoupling>>(
  alike(['yawPerRoll', 'rollPerYaw', 'sidePerYawM', 'downPerPitchM'], between(-20, 20)),
);

const processNoise = partialSection<Given<ProcessNoise>>({
  windDriftHorizontal: ['wind_drift_horizontal_mps_per_sqrt_s', positive, 'Random walk of the mean wind.'],
  windDriftVertical: ['wind_drift_vertical_mps_per_sqrt_s', positive],
  verticalWindTimeS: [
    'vertical_wind_time_s',
    positive,
    'The mean vertical wind returns to zero in this time.',
  ],
  slowGustMps: ['slow_gust_mps', positive, 'Eddies that outlast the gusts.'],
  slowGustTimeS: ['slow_gust_time_s', positive],
  windShearPerS: [
    'wind_shear_per_s',
    between(0, 1),
    'How much the wind may change with height, in m/s per m.',
  ],
  gustHorizontalMps: ['gust_horizontal_mps', positive, 'Gauss-Markov, rolled off by a second lag.'],
  gustVerticalMps: ['gust_vertical_mps', positive],
  gustTimeS: ['gust_time_s', positive],
  gustRollOffS: ['gust_roll_off_s', positive],
  fastGustHorizontalMps: [
    'fast_gust_horizontal_mps',
    nonNegative,
    'Eddies that last only as long as that lag.',
  ],
  fastGustVerticalMps: ['fast_gust_vertical_mps', nonNegative],
  gustGradientShare: [
    'gust_gradient_share',
    two(between(0, 2)),
    "Of a gust's change along the fuselage, as a pitch and a yaw rate.",
  ],
  forceBodyMps2: ['force_mps2', three(positive), 'Model error along the body axes, Gauss-Markov.'],
  forceTimeS: ['force_time_s', positive],
  forceTimeFactors: ['force_time_factors', three(positive), 'On that time, for each axis.'],
  momentBodyRadps2: ['moment_radps2', three(positive), 'Model error about them.'],
  momentTimeS: ['moment_time_s', positive],
  momentTimeFactors: ['moment_time_factors', three(positive)],
  momentGustCorrelation: ['moment_gust_correlation', three(between(-1, 1)), 'Gusts also turn the aircraft.'],
  momentCoupling: ['moment_coupling', momentCoupling, 'What an error about one axis adds to the others.'],
  momentWhiteDensity: ['moment_white_radps2_per_sqrt_hz', three(positive)],
  surfaceJitterS: ['surface_jitter_s', positive, "How uncertain the instant of a surface's movement is."],
  propellerJitterS: ['propeller_jitter_s', nonNegative, "And of a change in the propeller's speed."],
  referenceSpeedMps: [
    'reference_speed_mps',
    positive,
    'Gusts and model errors are scaled from this airspeed.',
  ],
  speedExponents: ['speed_exponents', two(between(-2, 6)), "For the gusts' pace, and for the errors' size."],
});

const states = partialSection<Partial<StateModes>>(alike(STATE_GROUPS, z.enum(STATE_MODES)));

export const filterFields = {
  processNoise: [
    'process_noise',
    processNoise.optional(),
    "The air and the model's errors on the calibration's day. A navigator learns its own day's.",
  ],
  states: [
    'states',
    states.optional(),
    'Each group is estimated, fixed at its given value, or off (left out of the model).',
  ],
  coefficientMode: [
    'coefficient_mode',
    z.enum(COEFFICIENT_MODES).optional(),
    'While navigating, refine the coefficients always (estimate), only with GNSS (hold-in-outage) or never (fixed).',
  ],
} as const;

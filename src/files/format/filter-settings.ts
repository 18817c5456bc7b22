import { z } from 'zod';
import type { Given } from '../../model/given.js';
import {
  COEFFICIENT_MODES,
  STATE_GROUPS,
  STATE_MODES,
  type CoefficientMode,
  type ProcessNoise,
  type StateModes,
} from '../../model/platform.js';
import {
  alike,
  between,
  nonNegative,
  partialSection,
  positive,
  three,
  two,
  type Fields,
} from '../../text/fields.js';

export interface FilterSettings {
  readonly processNoise?: Given<ProcessNoise>;
  readonly states?: Partial<StateModes>;
  readonly coefficientMode?: CoefficientMode;
}

const processNoise = partialSection<Given<ProcessNoise>>({
  windDriftHorizontal: ['wind_drift_horizontal_mps_per_sqrt_s', positive, 'Random walk of the mean wind.'],
  windDriftVertical: ['wind_drift_vertical_mps_per_sqrt_s', positive],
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
  momentBodyRadps2: ['moment_radps2', three(positive), 'Model error about them.'],
  momentTimeS: ['moment_time_s', positive],
  momentWhiteDensity: ['moment_white_radps2_per_sqrt_hz', three(positive)],
  surfaceJitterS: ['surface_jitter_s', positive, "How uncertain the instant of a surface's movement is."],
});

const states = partialSection<Partial<StateModes>>(alike(STATE_GROUPS, z.enum(STATE_MODES)));

export const filterFields: Fields<FilterSettings> = {
  processNoise: [
    'process_noise',
    processNoise.optional(),
    'What moves the aircraft that the model does not know.',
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
};

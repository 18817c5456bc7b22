import { DEGREE } from '../../math/vector.js';

// From physics: what aircraft, air and sensors can do.
/** Table 4.3 of the thesis. A post-processed solution carries the receiver's own time, so it is never late. */
export const PPK_RECEIVER = {
  delayS: 0,
  velocityLagS: 0,
  sigmaHorizontalM: 0.03,
  sigmaVerticalM: 0.05,
  sigmaVelocityHorizontalMps: 0.04,
  sigmaVelocityVerticalMps: 0.05,
};
/** Quantisation can make most differences zero; no IMU that flies is quieter than this. */
export const LEAST_IMU_DENSITY = [2e-4, 2e-5];
export const LEAST_VELOCITY_MPS = 0.02;
/** In m per √s: two metres in five minutes. Weather moves less, so faster changes are passing errors or the GNSS's. */
export const FASTEST_BARO_DRIFT = 0.12;
/** Less holds neither a full turn for the wind nor a manoeuvre on each axis. */
export const SHORTEST_WINDOW_S = 45;
/** The Earth's field is 22 to 67 µT, and a compass's scale may be nominal. */
export const EARTH_FIELD_UT = [10, 130];
/** What a compass in an airframe can be expected to show, as σ: soft iron and mounting are shares of the field. */
export const COMPASS_PRIORS = { softIron: 0.1, offsetUt: 100, motorUt: 5, motorExponent: 0.5, delayS: 0.1 };
/** One flight's fit takes up slow errors that another will have afresh, so their σ is filed this much larger. Chosen on aerobatic. */
export const COMPASS_HELD_OUT_FACTOR = 2;
/** Readings are rounded, and no compass is perfect. */
export const COMPASS_FLOORS = { noiseSigmaUt: 0.1, jitterS: 0.003, markovSigmaUt: 0.1 };

// Chosen on thor75, hobby-wing and aerobatic.
export const COMPASS_SCATTER_RAD = { noisy: 5 * DEGREE, useless: 20 * DEGREE };

// Chosen on the simulated flights and on thor75.
/** With more of its fixes rejected than these shares, a solution is doubtful, and then worthless. */
export const REJECTED_SHARES = { warning: 0.02, failure: 0.25 };
export const WIDEST_AXIS_RATIO = 2;
export const LEAST_STAND_ALONE_M = { sigmaHorizontalM: 0.7, sigmaVerticalM: 1.5 };

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** How much more the error grows on a frozen channel's axis than on its peers. A channel that is only held gives under 1. */
export const FROZEN_EXCESS = { warning: 1.4, failure: 2 };
/** Changes of scale. Sound pitots show up to 5% in gusts and aerobatics. A fault lasts while it stays beyond `raised`. */
export const PITOT_CHANGE = { certain: 0.12, raised: 0.04 };

import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { DEGREE } from '../math/vector.js';

// From physics: what aircraft, air and sensors can do.
/** For a full throw: several times what an aerobatic model reaches. */
export const FASTEST_RATE_RADPS = 50;
/** A jump in a fix is no load. */
export const LARGEST_LOAD_MPS2 = 4 * STANDARD_GRAVITY_MPS2;

// Chosen on the simulated flights and on thor75.
export const FROZEN_COMMAND_S = 10;
/** Between two clocks: the filters cannot start beyond it. */
export const HOPELESS_OFFSET_S = 1;
export const POSITION_JUMP_M = 8;
export const LEAST_STRETCHES = 4;
export const FROZEN_IMU_S = 5;
export const USELESS_SIGMA_RAD = 10 * DEGREE;
export const PITCH_TOLERANCE_RAD = 8.5 * DEGREE;
export const SIDE_TOLERANCE_RAD = 5 * DEGREE;
/** Too little to tell a fault from chance. The steps themselves say whether they can use such a flight. */
export const SHORTEST_SCREENED_S = 20;

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** Between two clocks: the filters estimate this much themselves. */
export const TOLERATED_OFFSET_S = 0.35;
/** The felt and the needed force agree to about this in their logarithm, also in a rough flight. */
export const INCREMENT_SLACK = 0.2;
/** The mean lift over its mean size: here four fifths of it point one way. */
export const MOSTLY_UPRIGHT = 0.6;

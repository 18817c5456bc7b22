// From statistics.
/** A term is kept, or suggested, when it stands this many σ from zero. */
export const SIGNIFICANT_SIGMAS = 3;
export const STILL_SIGNIFICANT_SHARE = 0.85;
/** A move of this many σ is as large as all the rest that σ holds. */
export const CONVERGED_SIGMAS = Math.SQRT1_2;
export const WORTHWHILE_GAIN = 2;
/** Two coefficients correlated this much share 90% of their variance. */
export const GROUPING_CORRELATION = 0.95;

// Chosen on the simulated flights and on thor75.
/** With a quiet IMU even the model's rounding is significant, so no σ counts as below this share of the prior's. */
export const NEGLIGIBLE_SHARE = 0.04;
/** A term this many prior σ from zero stands in for something else, and is not suggested. */
export const UNPHYSICAL_SIGMAS = 4;
/** Above this share of its prior σ, the flight has added little to a coefficient, unless it has moved it far. */
export const UNINFORMED_SHARE = 0.7;
/** Identified: at most half the prior σ and 15% of its own size; or a tenth of the prior σ, which covers zeros. */
export const IDENTIFIED = { ofPrior: 0.5, ofValue: 0.15, ofPriorAlone: 0.1 };
/** What averaging and stepping at 25 Hz may do to any one coefficient. */
export const MODEL_SHARE = 0.005;
/**
 * Averaging over a step is itself a model error of about this size. Without a floor, a very quiet IMU would take it
 * for information on what the flight cannot tell, such as thrust against drag.
 */
export const LEAST_MODEL_ERROR = { forceBodyMps2: 0.02, momentBodyRadps2: 0.015 };

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
/** A model that cannot explain more than this share of the flight with GNSS is not a model of that aircraft. */
export const MOST_UNEXPLAINED_SHARE = 0.5;
/** Bins near the limit come and go with every change of the model, which must not keep the fit from ending. */
export const SAME_STRETCHES_SHARE = 0.25;
/** The filter settles in half of this, and the rest must show something. */
export const LEAST_USABLE_S = 20;
/** More would be no jitter but another delay, and would let the fit ignore the commands. */
export const MOST_JITTER_S = 0.05;

// Chosen on the JSBSim aircraft and on ArduPlane's simulator.
/** In the wider model the answer to gusts keeps this weight, so that it still speaks of what no manoeuvre has excited. */
export const GUST_EVIDENCE_SHARE = 0.03;
/** Half a degree, for a usual throw. Less play only hides an autopilot's answers to gusts, as a wrong gust model does too. */
export const SMALL_BACKLASH = 0.02;
/** Errors of the gust model shift a servo's lag by less. */
export const SMALL_LAG_S = 0.015;
/**
 * In m/s per √s: what pitots show as a rule. The fit allows more, so that a misfit stays out of the pitot's scale.
 * A dead reckoning that allowed as much would lose its airspeed.
 */
export const CALIBRATED_PITOT_DRIFT = 0.01;
/** Two motors and propellers of one make differ by this much in thrust. */
export const LIKE_THRUST_SHARE = 0.02;

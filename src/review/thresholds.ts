// From physics: what aircraft, air and sensors can do.
/** An ordinary autopilot could not have kept such an aircraft in the air. */
export const UNFLYABLE_DOUBLING_S = 0.7;

// From statistics.
/** A value must lie this many σ beyond a limit before it proves the model wrong. */
export const PROOF_SIGMAS = 3;
/** From the starter prior, within two σ of which ordinary airframes lie. */
export const UNUSUAL_SIGMAS = 4;
/** Fewer independent outages than this cannot show by themselves what holds 19 times in 20. */
export const FEW_OUTAGES = 19;

// Chosen on the simulated flights and on thor75.
/** One outage's error is partly luck: a smaller gain over the INS than this says nothing. */
export const CLEAR_GAIN = 1.25;
/** A VDM whose median is this many times the dead reckoning's, over so many outages, does harm. */
export const HARMFUL = { ratio: 3, outages: 4 };
export const NOTABLE_WIND_CHANGE_MPS = 1;
export const CALM_MPS = 0.5;
export const WELL_KNOWN_RELATIVE_SIGMA = 0.05;
/** Of the variance of the load that is left. Less is not worth a manoeuvre. */
export const LEAST_NEED = 0.02;
/** Flights have had a manoeuvre if they swung a surface and the sideslip so far, spread their airspeed so, and idled. */
export const ENOUGH = {
  surface: 0.5,
  sideslipRad: 0.15,
  speedSpread: 0.12,
  idleOverFull: 0.25,
  fastOverMean: 1.2,
};

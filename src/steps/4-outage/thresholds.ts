// From physics: what aircraft, air and sensors can do.
/** In m/s² and rad/s: beyond the range of any IMU. */
export const RUNAWAY = 300;

// From statistics.
/** Ratios of an error to its predicted σ that warn and that fail. */
export const ERROR_OVER_SIGMA = { warning: 3, failure: 8 };
export const BOUND_MISSED_ONCE_IN = 20;
/** A median needs so many outages. */
export const LEAST_POOLED = 3;
/** A real gap up to so many times as long as a requirement's outage still tests it. */
export const SAME_LENGTH = 1.05;

// Chosen on the flights of the score.
/** That the filter's σ is right counts as so many independent outages: only a few, since it is off by a factor on some flights. */
export const SIGMA_WORTH_OUTAGES = 3;

// Chosen on the simulated flights and on thor75.
/** Both filters need this long with GNSS to find the IMU's errors and the wind, and this long again after a gap. */
export const WARM_UP_S = 40;
export const SHORTEST_OUTAGE_S = 5;
export const INNOVATION_VARIANCE = { warning: 3, failure: 20 };

// Chosen on hobby-wing, aerobatic, stock-survey and the scripted faults.
export const RECOVERY_S = 10;
/** A flight ends with an approach if it ends this far below all but its lowest sixth, which holds launch and landing. */
export const APPROACH = { belowM: 15, lowestShare: 1 / 6 };
/** The approach begins this share of the way up from the end to the usual height. */
export const APPROACH_SHARE = 0.5;

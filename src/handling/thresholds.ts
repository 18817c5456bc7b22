// From statistics.
/** Half the width of a 95% interval. */
export const INTERVAL_SIGMAS = 1.96;
/** A figure rests on a source of error that makes more than this share of its variance. */
export const MAIN_SHARE = 0.5;
/** A guessed inertia is named where it leaves a figure uncertain by this share. */
export const FELT_SHARE = 0.1;
/** Ordinary airframes lie within this many σ of the starter priors. */
export const USUAL_SIGMAS = 2;

// From MIL-F-8785C, section 3.2 and 3.3, for small aircraft (class I) in cruise (category B). Levels 1, 2 and 3.
export const SHORT_PERIOD_DAMPING = [
  [0.3, 2],
  [0.2, 2],
  [0.15, Infinity],
] as const;
export const PHUGOID = { damping: [0.04, 0], doublingS: 55 } as const;
export const DUTCH_ROLL = {
  damping: [0.08, 0.02, 0],
  decayPerS: [0.15, 0.05, 0],
  frequencyRadps: 0.4,
} as const;
export const ROLL_TIME_CONSTANT_S = [1.4, 3, 10] as const;
export const SPIRAL_DOUBLING_S = [20, 8, 4] as const;

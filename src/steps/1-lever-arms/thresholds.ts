// From physics: wider than what flies, so that only a slip of a unit or a decimal point falls outside.
export const POSSIBLE = {
  /** From a flying disc to a record sailplane. */
  aspectRatio: [0.8, 60],
  /** A triplane has 3. */
  filledShare: [0.3, 3.5],
  /** A solar aircraft has about 1, a trainer 10, and a tube-launched one over 100. */
  cubicLoadingKgpm3: [0.3, 400],
  propellerOverSpan: [0.01, 1.2],
  /** With all of the mass in the wing tips it is 0.5. */
  rollGyration: [0.02, 0.5],
  pitchGyration: [0.01, 1],
  /** A wing stalls below 2, and this is in the fastest tenth of the flight. */
  liftCoefficient: [0.005, 2],
} as const;

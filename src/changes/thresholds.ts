// From statistics.
/** A dozen causes are tested on every flight of a fleet, and real errors have longer tails than Gauss's. */
export const CHANGED_SIGMAS = 4;
/** A cause beyond this many σ is followed up: the filter is run again as if it were so. */
export const LEAD_SIGMAS = 2.5;
/** Two causes are told apart where one explains so much more χ² than the other: three σ. */
export const TOLD_APART = 9;
/** The filter is run again about the latest estimate until that moves no cause by more than this many σ. */
export const SETTLED_SIGMAS = 1;
export const MOST_PASSES = 5;
/** The scatter between so many parts of a flight goes into σ. */
export const BLOCKS = 16;

// From physics: what differs from one flight to the next on an aircraft that nobody has touched. Each is a σ.
export const USUAL = {
  /** Shares of the propeller's speed, and of the thrust and the zero-lift drag, which go with the Reynolds number. */
  propellerSpeed: 0.007,
  thrust: 0.02,
  drag: 0.04,
  /** A share of each derivative, since a model fitted to manoeuvres is not quite that of a mission. */
  slope: 0.05,
  inertia: 0.03,
  /** Linkages and the servos' centring: of the lift coefficient for lift and pitch, and else as coefficients. */
  trim: 0.01,
  sideForce: 0.01,
  lateralMoment: 0.003,
  /** As shares of the throw. A servo resolves about 2 µs of its pulse. */
  play: 0.01,
  resolution: 0.005,
  latenessS: 0.01,
  pitotScale: 0.05,
};

/** How large a change is, where there is one, as a σ. Shares, but balance is in chords and play in throws. */
export const TYPICAL = {
  mass: 0.2,
  balance: 0.06,
  drag: 0.4,
  thrust: 0.25,
  throw: 0.35,
  play: 0.08,
  derivative: 0.5,
};
/** A flight says nothing of a cause that would have to be larger than this to show. */
export const UNSEEN = { share: 1, play: 0.25 };
/** The typical size of what looks like a change, but is none. */
export const TYPICAL_MIMIC = { density: 0.05, propellerSpeed: 0.05 };

// Chosen on the simulated flights, and on hobby-wing and aerobatic.
/** Where the passes do not settle, as in very rough air, σ is too small. Only a gross change then counts. */
export const UNSETTLED_SIGMAS = 8;
export const SHORTEST_FLIGHT_S = 40;
/** A model that the navigator sets aside for more than this share of a flight is not that aircraft's. */
export const MISFIT_SHARE = 0.5;
/** The user is told where less of a flight than this was compared. */
export const LEAST_COMPARED_SHARE = 0.8;
/** With less flight under GNSS and the model than this, the wind is not found. */
export const LEAST_COMPARED_S = 20;

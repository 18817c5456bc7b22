import type { Span } from '../flight/flight.js';
import type { ErrorBudget } from '../steps/results.js';

export const ENVELOPE_CHOICES = ['thesis', 'flown'] as const;
export type EnvelopeChoice = (typeof ENVELOPE_CHOICES)[number];

/** Holds the true value 95 times in 100. */
export type Interval = readonly [low: number, high: number];

/** Shares of an output's variance: from one input alone, and with all its interactions. */
export interface SobolIndex {
  readonly firstOrder: number;
  readonly total: number;
  readonly firstOrderInterval: Interval;
  readonly totalInterval: Interval;
}

export interface RankedCoefficient extends SobolIndex {
  readonly name: string;
  /** Its interval reaches zero, or the index is below 0.0005 and so prints as zero. */
  readonly firstOrderIsZero: boolean;
  readonly totalIsZero: boolean;
  /** How well it is known: the platform's σ over the size of its value. Absent for a value of zero. */
  readonly relativeSigma?: number;
  readonly influentialAndPoorlyKnown: boolean;
}

export interface CoefficientSensitivity extends RankedCoefficient {
  /** The RMS force (N) or moment (N·m) over the envelope that an error of one σ would cause. */
  readonly loadSigma: number;
}

/** Its indices are of how far the track moves in an outage, with each coefficient 20% uncertain. */
export interface NavigationSensitivity extends RankedCoefficient {
  /** How far the track moves when this one alone is 20% wrong. */
  readonly usualM: number;
  /** And when it is wrong by its own σ, less what the others make up for by their correlations. */
  readonly calibratedM: number;
}

/** How far the track moves, as an RMS, when all coefficients are wrong together. */
export interface TrackShift {
  /** By the surrogate, which is linear in the errors. */
  readonly rmsM: number;
  /** Replays of the filter with random errors, each held against the surrogate. Those that diverged are left out. */
  readonly checks: number;
  readonly replayedRmsM: number;
  /** The RMS distance between each of those and the surrogate's prediction of it. */
  readonly surrogateErrorM: number;
}

/** The outage that the navigation ranking is of. */
export interface RankedOutage {
  readonly outageS: Span;
  readonly replays: number;
  /** Coefficients that made the filter diverge when they alone were 20% wrong. */
  readonly diverged: readonly string[];
  /** With errors of 20%. They are replayed only with the option `largeErrors`. */
  readonly usual: Pick<TrackShift, 'rmsM'> & Partial<TrackShift>;
  /** With the calibration's own errors. */
  readonly calibrated: TrackShift;
  /** What the filter predicts for the outage's end. */
  readonly sigmaM: number;
  /** Absent where the log has no fixes in the outage. */
  readonly budget?: Pick<ErrorBudget, 'totalM' | 'windM' | 'headingM' | 'remainderM'>;
}

export interface NavigationRanking {
  /** The largest total first. */
  readonly navigation: readonly NavigationSensitivity[];
  readonly navigationOutage: RankedOutage;
}

/** It holds the navigation ranking where there was a flight to make it on. */
export interface SensitivityResult extends Partial<NavigationRanking> {
  readonly envelope: EnvelopeChoice;
  /** Base samples: the model is run this many times for each coefficient, and twice more. */
  readonly samples: number;
  readonly seed: number;
  /** Each with the largest total first. */
  readonly forces: readonly CoefficientSensitivity[];
  readonly moments: readonly CoefficientSensitivity[];
}

export interface SensitivityOptions {
  /** Absent: the envelope flown where the platform has one, else the thesis's. */
  readonly envelope?: EnvelopeChoice;
  /** Rounded up to a power of two. */
  readonly samples?: number;
  readonly seed?: number;
}

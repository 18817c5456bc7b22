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

export interface CoefficientSensitivity extends SobolIndex {
  readonly name: string;
  /** Its interval reaches zero, or the index is below 0.0005 and so prints as zero. */
  readonly firstOrderIsZero: boolean;
  readonly totalIsZero: boolean;
  /** How well it is known: the platform's σ over the size of its value. Absent for a value of zero. */
  readonly relativeSigma?: number;
  /** The RMS force (N) or moment (N·m) over the envelope that an error of one σ would cause. */
  readonly loadSigma: number;
  readonly influentialAndPoorlyKnown: boolean;
}

export interface SensitivityResult {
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

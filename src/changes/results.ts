import type { AirOfFlight } from '../earth/air-of-flight.js';
import type { Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import type { Estimate } from '../math/estimate.js';
import type { Evidence, FlownOutage } from '../steps/results.js';
import type { Cause, Mimic } from './suspects.js';

// What a check returns. All of it is plain data.

/** How far one thing is from the platform, as loaded. */
export interface Measured extends Cause {
  /** A share of what the platform has; for play, of the throw. For balance, metres forward. */
  readonly change: Estimate;
  readonly unit: 'share' | 'm';
  /** How many σ that is, where σ holds all that differs by chance. */
  readonly sigmas: number;
}

/** One that is beyond chance. */
export interface Change extends Measured {
  /** Each of these would explain the flight about as well, in its place. */
  readonly alike: readonly Measured[];
  /** So would these, which are no change of the aircraft. */
  readonly mimics: readonly Mimic[];
}

export interface Comparison {
  /** How much of the flight was held against the model. */
  readonly comparedS: number;
  /** False where the last pass still moved a cause by more than its σ. */
  readonly hasSettled: boolean;
  /** Whether no listed causes settle the flight, and it answers its controls otherwise than the platform does. */
  readonly isForeign: boolean;
  /** The surest first. */
  readonly changes: readonly Change[];
  /** Every cause that was looked for, beside those changes. */
  readonly measured: readonly Measured[];
  readonly massKg: Estimate;
  /** Of the centre of mass, forward from the airframe's own. */
  readonly shiftM: Estimate;
}

export interface CheckedFlight {
  readonly name: string;
  /** Which of the logs holds it. */
  readonly log: number;
  readonly windowS: Span;
  readonly logSpanS: Span;
  readonly air: AirOfFlight;
  readonly changed: boolean;
  /** Absent where the model fits so badly that nothing can be measured. That is a change too. */
  readonly comparison?: Comparison;
}

export interface Check {
  /** On any of the flights. */
  readonly changed: boolean;
  /** The likeliest first. Each is followed by those that its flight cannot tell from it, and all of them name the others. */
  readonly causes: readonly (Measured & { readonly flight: string; readonly alike: readonly string[] })[];
  readonly flights: readonly CheckedFlight[];
  readonly outages: readonly FlownOutage[];
  /** Absent where no outage could be flown. It holds the verdict on the requirement. */
  readonly evidence?: Evidence;
  readonly findings: readonly Finding[];
}

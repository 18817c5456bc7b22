import type { Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import type { ControlName } from '../model/terms.js';
import type { SensitivityResult } from '../sensitivity/result.js';
import type { LeverArmResult, OutageResult, ParameterResult, ReferenceResult } from '../steps/results.js';

/** The largest outage error with one coefficient 20% larger and 20% smaller. */
export interface PerturbationRow {
  readonly name: string;
  readonly load: 'forces' | 'moments';
  readonly influence: 'most' | 'least';
  /** With σ widened to 20%, so that the filter may mend the value while it has GNSS. Absent: it diverged. */
  readonly reestimated: { readonly plusM?: number; readonly minusM?: number };
  /** With the wrong value held throughout. Absent: it diverged. */
  readonly held: { readonly plusM?: number; readonly minusM?: number };
}

/** The check of the thesis's Tables 6.2 and 6.4. */
export interface PerturbationResult {
  readonly flight: string;
  readonly outageS: Span;
  /** As calibrated: what `held` compares with. */
  readonly nominalM: number;
  /** With the right values and a filter that refines all coefficients: what `reestimated` compares with. */
  readonly reestimatedNominalM?: number;
  readonly rows: readonly PerturbationRow[];
}

/** All that a review judges. */
export interface StepResults {
  readonly leverArms: LeverArmResult;
  readonly references: ReferenceResult;
  readonly parameters: ParameterResult;
  readonly outages: OutageResult;
  readonly sensitivity: SensitivityResult;
}

/** Level flight, or a glider's glide, at the mean airspeed flown. */
interface TrimSummary extends Readonly<Record<ControlName, number>> {
  readonly airspeedMps: number;
  readonly alphaRad: number;
  readonly propellerRadps: number;
}

export interface ModeSummary {
  /** Such as `short period` or `Dutch roll`. */
  readonly name: string;
  /** The eigenvalue. A positive real part grows. */
  readonly realPerS: number;
  readonly imaginaryRadps: number;
  /** Such as `period 1.2 s, damping 0.45` or `doubles in 18 s`. */
  readonly description: string;
}

/** One line of the card for the next flight. */
export interface Manoeuvre {
  readonly title: string;
  readonly instruction: string;
  /** Those that it would improve, the neediest first. */
  readonly coefficients: readonly string[];
}

export interface Review {
  /** False with one `failure` or more among the findings. */
  readonly passed: boolean;
  /** One line, such as `Passed, with 3 warnings.` */
  readonly verdict: string;
  /** A few short paragraphs in plain words, the most important first. They do not repeat the verdict. */
  readonly summary: readonly string[];
  /** Of every step and of the review itself: failures, then warnings, then notes. */
  readonly findings: readonly Finding[];
  /** For each flight of step 4, in plain words: what the wind did and what is left for the model. */
  readonly explanations: readonly { readonly flight: string; readonly text: string }[];
  /** Absent where the model cannot fly steadily; there are then no modes. */
  readonly trim?: TrimSummary;
  readonly modes: readonly ModeSummary[];
  /** The most useful manoeuvre first; empty where all that matters is well known. */
  readonly flightCard: readonly Manoeuvre[];
}

/** What a flight's log says of itself. */
export interface FlightRecord {
  readonly name: string;
  /** Of the part used, such as `2024-05-17T09:30:12Z`. */
  readonly startUtc?: string;
  readonly firmware?: string;
}

export interface Provenance {
  readonly flights?: readonly FlightRecord[];
  readonly programVersion: string;
  /** The calibration file, and every file that it names. */
  readonly inputs: readonly { readonly file: string; readonly sha256: string }[];
  /** Names of the flights that are known to be simulated, such as the demo's. */
  readonly simulatedFlights: readonly string[];
}

/** The whole of one run, as plain data. */
export interface Outcome extends StepResults {
  /** Only with the option `largeErrors`. */
  readonly perturbation?: PerturbationResult;
  readonly review: Review;
  readonly provenance: Provenance;
}

/** Whether it failed its checks or missed its requirement. */
export const fellShort = ({ review, outages }: Partial<Outcome>): boolean =>
  !review?.passed || outages?.evidence?.requirement?.met === false;

import type { StepResults, PerturbationResult, Review } from './result.js';

export interface Provenance {
  readonly programVersion: string;
  /** The calibration file, and every file that it names. */
  readonly inputs: readonly { readonly file: string; readonly sha256: string }[];
  /** Names of the flights that are known to be simulated, such as the demo's. */
  readonly simulatedFlights: readonly string[];
}

/** The whole of one run, as plain data. */
export interface Outcome extends StepResults {
  /** Absent where no flight was long enough for an outage. */
  readonly perturbation?: PerturbationResult;
  readonly review: Review;
  readonly provenance: Provenance;
}

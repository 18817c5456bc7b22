import type { Platform } from '../model/platform.js';
import type { FlightInput, OutageSettings, Progress } from '../steps/calibration.js';
import type { PartnerMessage } from '../steps/identify/shared-trials.js';
import { evaluateOutage, type FlightVerdict } from '../steps/outage.js';
import type { ReferenceResult } from '../steps/results.js';
import { checkPerturbations } from '../steps/review/perturbation.js';
import type { SentError } from './start-worker.js';

function evaluateFlights(
  platform: Platform,
  settings: OutageSettings,
  references: ReferenceResult,
  flights: readonly FlightInput[],
  names: readonly string[],
  progress?: Progress,
): FlightVerdict[] {
  return names.map((name, i) => {
    progress?.(i / names.length, `flying outages on "${name}"`);
    return evaluateOutage(platform, settings, references, flights, name);
  });
}

/** Work that can be halved between two threads. Each gives the same result on either. */
export const SIDE_JOBS = { evaluateFlights, checkPerturbations };
export type SideJobs = typeof SIDE_JOBS;

interface SideCall {
  readonly job: keyof SideJobs;
  readonly parameters: readonly unknown[];
}

/** A call gets a reply. Trials are answered through shared memory. */
export type SideMessage = SideCall | { readonly trials: PartnerMessage };

export type SideReply = { readonly result: unknown } | { readonly error: SentError };

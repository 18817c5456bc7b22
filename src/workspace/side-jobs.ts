import type { PartnerMessage } from '../steps/identify/shared-trials.js';
import { evaluateFlights } from '../steps/outage.js';
import { checkPerturbations } from '../steps/review/perturbation.js';
import type { SentError } from './start-worker.js';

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

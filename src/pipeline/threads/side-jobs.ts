import { checkPerturbations } from '../../review/perturbation.js';
import { replayShifts } from '../../sensitivity/track-shifts.js';
import { evaluateFlights } from '../../steps/4-outage/outage.js';
import type { PassMessage } from './shared-passes.js';
import type { SentError } from './start-worker.js';

/** Work that can be halved between two threads. Each gives the same result on either. */
export const SIDE_JOBS = { evaluateFlights, checkPerturbations, replayShifts };
export type SideJobs = typeof SIDE_JOBS;

interface SideCall {
  readonly job: keyof SideJobs;
  readonly parameters: readonly unknown[];
}

/** A call gets a reply. Passes are answered through shared memory. */
export type SideMessage = SideCall | { readonly passes: PassMessage };

export type SideReply = { readonly result: unknown } | { readonly error: SentError };

import type { Finding } from '../../errors/finding.js';
import type { CalibrationFile } from '../../files/calibration-file.js';
import type { Coefficient } from '../../model/platform.js';
import {
  STAGES,
  type PipelineEvent,
  type PipelineState,
  type Results,
  type Stage,
} from '../../pipeline/stages.js';
import type { WorkingFile } from './working-file.js';

/** The stages that are running in the worker. */
export interface Job {
  readonly through: Stage;
  /** The user has agreed to overwrite what is in the output folder. */
  readonly force?: boolean;
  readonly stage: Stage;
  readonly share: number;
  /** What the stage has been doing, the present last. */
  readonly activities: readonly string[];
  /** When the last stage is expected to end. */
  readonly endsMs?: number;
  /** Step 3's first sound estimate. */
  readonly preliminary?: readonly Coefficient[];
}

/** What is on the disk. */
export interface Snapshot {
  readonly file: CalibrationFile;
  readonly modifiedMs: number;
  readonly state: PipelineState;
  /** The platform file that an export would write, and what it would replace. */
  readonly text?: string;
  readonly existingText?: string;
  readonly existingFiles: readonly string[];
}

/** One calibration file with its saved steps, and the stage and pages on show. */
export interface Session {
  readonly workingFile: WorkingFile;
  readonly isResumedCopy: boolean;
  readonly outDir: string;
  readonly largeErrors?: boolean;
  readonly snapshot: Snapshot;
  readonly stage: Stage;
  readonly pages: Readonly<Partial<Record<Stage, string>>>;
  readonly job?: Job;
  readonly failure?: { readonly stage: Stage; readonly error: Error };
  /** What was up to date before the last edit that changed a result. */
  readonly previous: Results;
  /** Of the logs, before the stage that reads them has finished. */
  readonly earlyFindings: readonly Finding[];
}

export type SessionAction =
  | { readonly type: 'go'; readonly stage: Stage; readonly page?: string }
  | { readonly type: 'read'; readonly snapshot: Snapshot }
  | { readonly type: 'unreadable'; readonly error: Error; readonly modifiedMs: number }
  | { readonly type: 'run'; readonly through: Stage; readonly force?: boolean }
  | { readonly type: 'stopped'; readonly error?: Error }
  | (PipelineEvent & { readonly nowMs: number });

export const isDone = ({ snapshot }: Session, stage: Stage): boolean =>
  snapshot.state.stages[stage].status === 'done';

export const firstOpen = (session: Session, through: Stage): Stage =>
  STAGES.find((stage) => stage === through || !isDone(session, stage)) ?? through;

/** The results of steps 3 and 4, where they are up to date. */
export function currentResults(session: Session): Results {
  const { parameters, outages } = session.snapshot.state.results;
  return {
    parameters: isDone(session, 'parameters') ? parameters : undefined,
    outages: isDone(session, 'outages') ? outages : undefined,
  };
}

/** The view goes along if it was on the running stage. */
function running(session: Session, through: Stage, stage = firstOpen(session, through)): Session {
  const shown = session.stage === session.job?.stage ? stage : session.stage;
  return {
    ...session,
    stage: shown,
    job: { force: session.job?.force, through, stage, share: 0, activities: [] },
  };
}

function reread(session: Session, snapshot: Snapshot): Session {
  const { failure, job } = session;
  const hasChanged = (stage: Stage): boolean =>
    session.snapshot.state.stages[stage].key !== snapshot.state.stages[stage].key;
  const current = currentResults(session);
  const isOutdated =
    hasChanged('outages') && current.parameters && (hasChanged('parameters') || current.outages);
  return {
    ...session,
    snapshot,
    previous: isOutdated ? current : session.previous,
    failure: failure && failure.stage !== 'leverArms' && !hasChanged(failure.stage) ? failure : undefined,
    earlyFindings: hasChanged('references') ? [] : session.earlyFindings,
    job: job && hasChanged(job.through) ? undefined : job,
  };
}

function followed(session: Session, job: Job, event: PipelineEvent & { readonly nowMs: number }): Session {
  if (event.type === 'findings') return { ...session, earlyFindings: event.findings };
  if (event.type === 'copies') return session;
  if (event.type === 'preliminary') return { ...session, job: { ...job, preliminary: event.coefficients } };
  if (event.type === 'progress') {
    if (event.stage !== job.stage) return sessionReducer(running(session, job.through, event.stage), event);
    const { share, activity, leftS, nowMs } = event;
    const activities = job.activities.at(-1) === activity ? job.activities : [...job.activities, activity];
    const endsMs = leftS === undefined ? undefined : nowMs + 1000 * leftS;
    return { ...session, job: { ...job, share, activities, endsMs } };
  }
  const { stages, results } = session.snapshot.state;
  if (event.key !== stages[event.stage].key || event.stage === 'export') return session;
  const state = {
    stages: { ...stages, [event.stage]: { key: event.key, status: 'done' } },
    results: { ...results, ...event.results },
  };
  const after = { ...session, snapshot: { ...session.snapshot, state } };
  return event.stage === job.stage && event.stage !== job.through ? running(after, job.through) : after;
}

export function sessionReducer(session: Session, action: SessionAction): Session {
  const { job, pages, snapshot } = session;
  switch (action.type) {
    case 'go':
      return {
        ...session,
        stage: action.stage,
        pages: { ...pages, [action.stage]: action.page ?? pages[action.stage] },
      };
    case 'read':
      return reread(session, action.snapshot);
    case 'unreadable':
      return {
        ...session,
        snapshot: { ...snapshot, modifiedMs: action.modifiedMs },
        failure: { stage: 'leverArms', error: action.error },
      };
    case 'run': {
      const started = running({ ...session, failure: undefined }, action.through);
      return { ...started, job: started.job && { ...started.job, force: action.force } };
    }
    case 'stopped': {
      if (!job || !action.error) return { ...session, job: undefined };
      const failure = session.failure ?? { stage: job.stage, error: action.error };
      return sessionReducer(
        { ...session, job: undefined, failure },
        { type: 'go', stage: failure.stage, page: '' },
      );
    }
    default:
      return job ? followed(session, job, action) : session;
  }
}

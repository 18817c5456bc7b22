import { useEffect, type Dispatch } from 'react';
import { startJob } from '../../pipeline/job.js';
import type { Results } from '../../pipeline/stages.js';
import { pathWithin, shortPath } from '../base/format.js';
import { bind, type Binding } from '../base/keys.js';
import type { Action } from './reducer.js';
import type { Session, Snapshot } from './session.js';
import { modifiedMsOf, readSnapshot } from './snapshot.js';
import { useWorkbench, type Workbench } from './use-workbench.js';
import type { Change } from './working-file.js';

const FILE_CHECK_MS = 1000;

/** Reads the file and the saved steps again. A file that has become invalid fails the first stage. */
export async function reload(
  { workingFile, outDir, largeErrors }: Session,
  dispatch: Dispatch<Action>,
): Promise<Snapshot | void> {
  try {
    const snapshot = await readSnapshot(workingFile.path, outDir, largeErrors);
    dispatch({ type: 'read', snapshot });
    return snapshot;
  } catch (error) {
    dispatch({ type: 'unreadable', error: error as Error, modifiedMs: await modifiedMsOf(workingFile.path) });
  }
}

/** What a stage may read and do. */
export interface OpenWorkbench extends Workbench, Pick<Snapshot['file'], 'calibration' | 'flights'> {
  readonly session: Session;
  /** The latest of each stage, which may be out of date. */
  readonly results: Results;
  edit(description: string, changes: readonly Change[]): Promise<void>;
  /** The flight on show, with the key that goes to the next one. */
  chosen<Flight>(name: string, flights: readonly Flight[]): [Flight, Binding[]];
}

export function useSession(): OpenWorkbench {
  const workbench = useWorkbench();
  const { state, dispatch, window, waitFor, show } = workbench;
  const session = state.session as Session;
  const { workingFile, snapshot } = session;
  return {
    ...workbench,
    ...snapshot.file,
    session,
    results: snapshot.state.results,
    async edit(description, changes) {
      if (!(await waitFor('Saving', workingFile.edit(description, changes)))) return;
      await waitFor('Saving', reload(session, dispatch));
      const where = pathWithin(shortPath(workingFile.path), window.width - 23);
      show({ notice: `✓ Saved to ${workingFile.isCopy ? 'a copy, ' : ''}${where}` });
    },
    chosen(name, flights) {
      const position = state.cursors[name] ?? 0;
      const next = bind('n', 'flight', 'Show the next flight', () =>
        dispatch({ type: 'cursor', name, position: position + 1 }),
      );
      return [flights[position % flights.length], flights.length > 1 ? [next] : []];
    },
  };
}

/** Keeps a worker running for as long as the session has a job. */
export function useJob(): void {
  const { session, dispatch, show } = useSession();
  const { workingFile, outDir, job, largeErrors } = session;
  useEffect(() => {
    if (!job) return undefined;
    let isWanted = true;
    const request = {
      calibrationPath: workingFile.path,
      outDir,
      largeErrors,
      through: job.through,
      force: job.force,
    };
    const { done, cancel } = startJob('runPipeline', request, (event) =>
      event.type === 'copies'
        ? show({ notice: event.findings[0].message })
        : dispatch({ ...event, nowMs: performance.now() }),
    );
    const end = async (error?: Error): Promise<void> => {
      if (isWanted) await reload(session, dispatch);
      if (isWanted) dispatch({ type: 'stopped', error });
    };
    done.then(() => end(), end);
    return () => {
      isWanted = false;
      cancel();
    };
  }, [job?.through, workingFile]);
}

/** Takes up an edit that was made in another program. */
export function useFileWatch(): void {
  const { session, state, dispatch, show } = useSession();
  const { workingFile, snapshot } = session;
  useEffect(() => {
    if (state.waiting) return undefined;
    const timer = setInterval(async () => {
      if ((await modifiedMsOf(workingFile.path)) === snapshot.modifiedMs) return;
      await reload(session, dispatch);
      show({ notice: 'The calibration file was changed outside, and has been read again.' });
    }, FILE_CHECK_MS);
    return () => clearInterval(timer);
  }, [workingFile, snapshot.modifiedMs, state.waiting]);
}

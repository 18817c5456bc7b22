import { clamp } from '../../math/vector.js';
import { STAGES, type Stage } from '../../pipeline/stages.js';
import { shortPath } from '../base/format.js';
import { addFlightForm } from '../forms/add-flight.js';
import { typedPath } from '../forms/complete-path.js';
import { bind, type Binding } from '../base/keys.js';
import { COMPARE_PAGE, FileChanges } from '../panels/changes.js';
import { currentResults, firstOpen, isDone } from '../state/session.js';
import { reload, type OpenWorkbench } from '../state/use-session.js';
import { nextStep, type NextStep } from './next-step.js';

function chooseFolder({ session, openForm, openFile }: OpenWorkbench): void {
  const help =
    'For the saved steps and the exported files. The stages are taken up as they stand in that folder.';
  openForm({
    title: 'Output folder',
    fields: [{ label: 'Folder', text: session.outDir, isPath: true, help }],
    submit: ([text]) => openFile(session.workingFile.path, typedPath(text)),
  });
}

/** Looks at the folder afresh, as another program may have written there. */
async function exportFiles({ session, dispatch, show }: OpenWorkbench): Promise<void> {
  const snapshot = await reload(session, dispatch);
  if (snapshot?.text === undefined) return;
  if (snapshot.existingFiles.length === 0) return dispatch({ type: 'run', through: 'export' });
  const onYes = (): void => dispatch({ type: 'run', through: 'export', force: true });
  const text = `Overwrite ${snapshot.existingFiles.join(', ')} in ${shortPath(session.outDir)}?`;
  const details = <FileChanges cursor="question" />;
  show({
    question: {
      title: 'Overwrite?',
      text,
      details,
      answers: ['overwrite', 'keep the existing files'],
      onYes,
    },
  });
}

function take({ show: stage, work }: NextStep, workbench: OpenWorkbench): unknown {
  const { session, dispatch } = workbench;
  dispatch({ type: 'go', stage });
  if (work === 'reload') return reload(session, dispatch);
  if (work === 'export') return exportFiles(workbench);
  if (work === 'folder') return chooseFolder(workbench);
  return work && dispatch({ type: 'run', through: work.through });
}

/** The keys that all stages have, with a stage's `own` among them in the order of the hints. */
export function stageKeys(workbench: OpenWorkbench, own: readonly Binding[]): Binding[] {
  const { session, dispatch, show, waitFor } = workbench;
  const { stage, job, workingFile, outDir } = session;
  const [next, { lastEdit }] = [nextStep(session), workingFile];
  const beside = (by: number): Stage => STAGES[clamp(STAGES.indexOf(stage) + by, 0, STAGES.length - 1)];
  const go = (key: string): void =>
    dispatch({
      type: 'go',
      stage: STAGES[Number(key) - 1] ?? beside(key === 'Left' || key === 'h' ? -1 : 1),
    });
  const canCompare = session.previous.parameters && currentResults(session).parameters;
  const back = (): void =>
    dispatch({ type: 'go', stage: 'parameters', page: canCompare ? COMPARE_PAGE : '' });
  function cancel(): void {
    dispatch({ type: 'stopped' });
    show({ notice: 'Cancelled. The stages that had finished are saved.' });
  }
  async function undo(): Promise<void> {
    await waitFor(
      'Undoing',
      workingFile.undo().then(() => reload(session, dispatch)),
    );
    show({ notice: `Undone: ${lastEdit}.` });
  }
  function runAll(): void {
    dispatch({ type: 'go', stage: firstOpen(session, 'sensitivity') });
    dispatch({ type: 'run', through: 'sensitivity' });
  }
  const atExport = (hint: string): string => (stage === 'export' ? hint : '');
  return [
    job
      ? bind('Esc', 'cancel', 'Cancel the running stage', cancel)
      : next && bind('Enter', '', `The next step: ${next.text}`, () => take(next, workbench)),
    {
      ...bind('Left h Right l 1 2 3 4 5 6', 'stage', 'Go to another stage; also 1 to 6, h l', go),
      shown: '←→',
    },
    ...own,
    stage === 'outages' &&
      bind('b', 'back to 3, compare', 'Go back to stage 3, and compare with the result before', back),
    lastEdit !== undefined && bind('u', 'undo', `Undo the last edit: ${lastEdit}`, undo),
    !job &&
      !isDone(session, 'sensitivity') &&
      bind('a', 'run all', 'Run all stages up to the export', runAll),
    !job &&
      bind('F', 'add flight', 'Add the log of another flight', () =>
        workbench.openForm(addFlightForm(workbench)),
      ),
    bind('s', atExport('start screen'), 'Back to the start screen, for another aircraft', () =>
      dispatch({ type: 'open' }),
    ),
    bind('d', atExport('folder'), `Choose the output folder, now ${shortPath(outDir)}`, () =>
      chooseFolder(workbench),
    ),
  ].filter((binding) => !!binding);
}

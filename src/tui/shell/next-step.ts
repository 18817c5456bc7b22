import { InputError } from '../../errors/input-error.js';
import { STAGES, type Stage } from '../../pipeline/stages.js';
import { CATALOGUE, stageName } from './catalogue.js';
import { firstOpen, isDone, type Session } from '../state/session.js';

/** What Enter does: it shows a stage, and may then work. */
export interface NextStep {
  /** Completes "Enter to …". */
  readonly text: string;
  readonly show: Stage;
  readonly work?: { readonly through: Stage } | 'reload' | 'export' | 'folder';
}

/** Brings the stage on show up to date, else goes on to the one after it. Nothing follows the export. */
export function nextStep(session: Session): NextStep | undefined {
  const shown = session.stage;
  const failed = session.failure?.stage;
  if (failed === 'leverArms') return { text: CATALOGUE.leverArms.action, show: failed, work: 'reload' };
  const error = session.failure?.error;
  if (error instanceof InputError && error.problem.startsWith('cannot write'))
    return { text: 'choose another output folder', show: shown, work: 'folder' };
  if (!isDone(session, shown)) {
    // Files are never written as a side effect of catching up.
    const through = shown === 'export' && !isDone(session, 'sensitivity') ? 'sensitivity' : shown;
    const { action } = CATALOGUE[through];
    if (through === 'export') return { text: action, show: shown, work: 'export' };
    const [first, last] = [firstOpen(session, through), through].map((stage) => STAGES.indexOf(stage) + 1);
    const isFirstTry = session.snapshot.state.stages[through].status === 'pending' && failed !== through;
    const text = first < last ? `run stages ${first} to ${last}` : `${action}${isFirstTry ? '' : ' again'}`;
    return { text, show: shown, work: { through } };
  }
  const after = STAGES.at(STAGES.indexOf(shown) + 1);
  if (!after) return undefined;
  if (after === 'export' || isDone(session, after))
    return { text: `go on to stage ${stageName(after)}`, show: after };
  const text = `${CATALOGUE[after].action} (stage ${stageName(after)})`;
  return { text, show: after, work: { through: after } };
}

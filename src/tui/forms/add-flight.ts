import { InputError } from '../../errors/input-error.js';
import { startJob } from '../../pipeline/job.js';
import type { FormSpec } from '../state/form.js';
import type { OpenWorkbench } from '../state/use-session.js';
import type { Change } from '../state/working-file.js';
import { typedPath } from './complete-path.js';

const ROLES = ['calibration', 'evaluation'];

export const addFlightForm = ({
  session: { workingFile },
  flights,
  waitFor,
  edit,
}: OpenWorkbench): FormSpec => ({
  title: 'Add a flight',
  layout: 'questions',
  fields: [
    {
      label: 'Flight log',
      text: '',
      isPath: true,
      help: 'Of the same aircraft. Its airborne part is found for you.',
    },
    {
      label: '  its PPK file',
      text: '',
      isPath: true,
      whenEmpty: 'none',
      help: 'An RTKLIB or Emlid .pos file.',
    },
    {
      label: 'Use it for',
      text: ROLES[0],
      help: 'c: calibration, to improve the model. e: evaluation, to test it.',
    },
  ],
  async submit(texts) {
    const [log, ppk] = texts.map(typedPath);
    const role = ROLES.find((each) => each.startsWith(texts[2].trim().toLowerCase()));
    if (!role) throw new InputError('A flight is for calibration or for evaluation.', 'Type c or e.');
    const { done, cancel, unref } = startJob('flightsToAdd', { calibrationPath: workingFile.path, log, ppk });
    unref();
    const added = await waitFor('Reading the log', done, cancel);
    if (!added) throw new InputError('Cancelled.', 'Nothing was written.');
    const paths = { log: workingFile.pathTo(log), ...(ppk && { ppk: workingFile.pathTo(ppk) }) };
    await edit(
      'Added flight',
      added.map(({ name, ...rest }, i): Change => [
        ['flights', flights.length + i],
        { name, role, ...paths, ...rest },
      ]),
    );
  },
});

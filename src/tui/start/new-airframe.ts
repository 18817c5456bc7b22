import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../errors/input-error.js';
import { writeAtomically } from '../../files/disk/atomic-write.js';
import { placeSchema } from '../../files/format/json-schema.js';
import type { DraftRequest } from '../../files/init/draft.js';
import { AIRFRAME_LIMITS } from '../../model/platform.js';
import { receivedError, startWorker } from '../../pipeline/threads/start-worker.js';
import { typedPath } from '../forms/complete-path.js';
import { numberIn, type Field, type FormSpec } from '../forms/form.js';
import type { Shell } from '../shell/shell.js';
import { findingList } from '../stages/findings.js';
import { newCursor, panel, scrolled } from '../text/layout.js';
import type { Draft, DraftMessage } from './draft-worker.js';

const path = (label: string, help: string, whenEmpty?: string): Field => ({
  label,
  help,
  whenEmpty,
  text: '',
  isPath: true,
});

const size = (
  label: string,
  unit: string,
  [min, max]: readonly [number, number],
  help: string,
  whenEmpty?: string,
): Field => ({
  label,
  unit,
  help,
  whenEmpty,
  text: '',
  number: { min, max },
});

const PPK_HELP = 'An RTKLIB or Emlid .pos file. Without one, the on-board GNSS is used.';

const FIELDS: readonly Field[] = [
  path('Flight log', 'A PX4 .ulg, ArduPilot .bin or .log, INAV .TXT or .BBL, or CSV folder.'),
  path('  its PPK file', PPK_HELP, 'none'),
  path('Second log', 'Another flight, kept out of the fit to test the result on.', 'none'),
  path('  its PPK file', PPK_HELP, 'none'),
  size('Mass', 'kg', AIRFRAME_LIMITS.massKg, 'As flown, with battery and payload.'),
  size('Wing span', 'm', AIRFRAME_LIMITS.wingSpanM, 'From tip to tip.'),
  size('Wing area', 'm²', AIRFRAME_LIMITS.wingAreaM2, 'Of the whole wing, seen from above.'),
  size(
    'Mean chord',
    'm',
    AIRFRAME_LIMITS.meanChordM,
    "The wing's mean depth from front to back.",
    'estimate',
  ),
  size(
    'Propeller',
    'm',
    AIRFRAME_LIMITS.propellerDiameterM,
    'Its diameter. An inch is 0.0254 m.',
    'estimate',
  ),
  {
    label: 'Inertia',
    unit: 'kg·m²',
    text: '',
    whenEmpty: 'estimate',
    help: 'xx yy zz, and xz if known, with spaces between. The moment coefficients scale with it.',
  },
  { ...path('Save as', 'The calibration file to write. You can edit it afterwards.'), text: 'plane.yaml' },
];

function inertiaIn(text: string): DraftRequest['inertiaKgm2'] {
  if (!text) return undefined;
  const values = text.split(/\s/.test(text) ? /,?\s+/ : ',').map(numberIn);
  const [xx, yy, zz, xz = 0] = values;
  if (values.length > 4 || ![xx, yy, zz].every((value) => value > 0) || Number.isNaN(xz))
    throw new InputError(
      'The inertia must be three positive numbers, then xz if known.',
      'For example: 0.12 0.13 0.23',
    );
  return { xx, yy, zz, xz };
}

function requestOf(texts: readonly string[]): DraftRequest {
  const [log, ppk, secondLog, secondPpk] = texts.map(typedPath);
  const [massKg, spanM, areaM2, chordM, propellerM] = texts.slice(4, 9).map(numberIn);
  return {
    logs: [log, secondLog].filter(Boolean),
    ppk: [ppk, secondPpk].filter(Boolean),
    massKg,
    spanM,
    areaM2,
    chordM: chordM || undefined,
    propellerM: propellerM || undefined,
    inertiaKgm2: inertiaIn(texts[9]),
    outPath: typedPath(texts[10]),
  };
}

function drafted(request: DraftRequest, shell: Shell): Promise<Draft> {
  const worker = startWorker(new URL('./draft-worker.js', import.meta.url), request);
  const draft = new Promise<Draft>((resolve, reject) => {
    worker.on('message', (message: DraftMessage) =>
      'draft' in message ? resolve(message.draft) : reject(receivedError(message.error)),
    );
    worker.on('error', reject);
    worker.on('exit', () => reject(new InputError('Cancelled.', 'Nothing was written.')));
  });
  // Quitting must not wait for it.
  worker.unref();
  return shell.waitFor('Reading the logs', draft, () => void worker.terminate());
}

/** Shows what the logs gave before it writes. */
function confirmDraft(draft: Draft, outPath: string, shell: Shell, onNo: () => void): void {
  const exists = existsSync(outPath);
  const cursor = newCursor();
  shell.ask({
    title: exists ? 'Overwrite?' : 'Ready',
    text: exists
      ? `${outPath} exists already. Overwrite it?`
      : `Write ${outPath}? Every guess in it is marked as one.`,
    view: panel(
      'What the logs showed',
      draft.findings.length ? scrolled(findingList(draft.findings), cursor) : () => [['Nothing to remark.']],
    ),
    answers: [exists ? 'overwrite it' : 'write it and go on', 'go back to the form'],
    cursor,
    isHarmless: !exists,
    onNo,
    onYes: async () => {
      if (!exists && existsSync(outPath)) return confirmDraft(draft, outPath, shell, onNo);
      // A refused write leads back to the form, with its answers.
      await writeAtomically(outPath, draft.text).catch((error) => {
        onNo();
        throw error;
      });
      await placeSchema('calibration', dirname(outPath));
      await shell.openFile(outPath);
    },
  });
}

/** The same draft as `vdmcal init` makes. */
export const newAirframeForm = (shell: Shell, answers: readonly string[] = []): FormSpec => ({
  title: 'New airframe',
  layout: 'questions',
  fields: FIELDS.map((field, index) => ({ ...field, text: answers[index] ?? field.text })),
  submit: async (texts) => {
    const request = requestOf(texts);
    if (!/\.ya?ml$/i.test(request.outPath))
      throw new InputError('The file name must end in .yaml.', 'For example: plane.yaml');
    confirmDraft(await drafted(request, shell), request.outPath, shell, () =>
      shell.openForm(newAirframeForm(shell, texts)),
    );
  },
});

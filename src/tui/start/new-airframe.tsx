import { existsSync } from 'node:fs';
import { InputError } from '../../errors/input-error.js';
import type { Draft, DraftRequest } from '../../files/init/draft.js';
import { checkDraftTarget, writeDraft } from '../../files/init/write-draft.js';
import { AIRFRAME_LIMITS } from '../../model/platform.js';
import { startJob } from '../../pipeline/job.js';
import { FindingList } from '../components/findings.js';
import { Panel } from '../components/layout.js';
import { Scroll } from '../components/scroll.js';
import { Say } from '../components/text.js';
import { typedPath } from '../forms/complete-path.js';
import { numberIn, type Field, type FormSpec } from '../state/form.js';
import type { Question } from '../state/reducer.js';
import type { Workbench } from '../state/use-workbench.js';

const PPK_HELP = 'An RTKLIB or Emlid .pos file. Without one, the on-board GNSS is used.';
const PATH = { text: '', isPath: true };
const GUESSED = { text: '', whenEmpty: 'estimate' };
const sized = (
  key: 'massKg' | 'wingSpanM' | 'wingAreaM2' | 'meanChordM' | 'propellerDiameterM',
  unit: string,
): Pick<Field, 'text' | 'unit' | 'number'> => ({
  text: '',
  unit,
  number: {
    min: AIRFRAME_LIMITS[key][0],
    max: AIRFRAME_LIMITS[key][1],
    orZero: key === 'propellerDiameterM',
  },
});

const FIELDS: readonly Field[] = [
  {
    label: 'Flight log',
    ...PATH,
    help: 'A PX4 .ulg, ArduPilot .bin or .log, INAV .TXT or .BBL, .tlog, or CSV folder.',
  },
  { label: '  its PPK file', ...PATH, whenEmpty: 'none', help: PPK_HELP },
  { label: 'Second log', ...PATH, whenEmpty: 'none', help: 'Another flight, to test the result on.' },
  { label: '  its PPK file', ...PATH, whenEmpty: 'none', help: PPK_HELP },
  { label: 'Mass', ...sized('massKg', 'kg'), help: 'As flown, with battery and payload.' },
  { label: 'Wing span', ...sized('wingSpanM', 'm'), help: 'From tip to tip.' },
  { label: 'Wing area', ...sized('wingAreaM2', 'm²'), help: 'Of the whole wing, seen from above.' },
  { label: 'Mean chord', ...sized('meanChordM', 'm'), ...GUESSED, help: 'Of the wing, from front to back.' },
  {
    label: 'Propeller',
    ...sized('propellerDiameterM', 'm'),
    ...GUESSED,
    help: 'Its diameter, or 0 for a glider. An inch is 0.0254 m.',
  },
  {
    label: 'Inertia',
    unit: 'kg·m²',
    ...GUESSED,
    help: 'xx yy zz, and xz if known, with spaces between. The moment coefficients scale with it.',
  },
  { label: 'Save as', ...PATH, text: 'plane.yaml', help: 'The calibration file, which you can edit later.' },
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
    propellerM: Number.isNaN(propellerM) ? undefined : propellerM,
    inertiaKgm2: inertiaIn(texts[9]),
    outPath: typedPath(texts[10]),
  };
}

async function drafted(request: DraftRequest, workbench: Workbench): Promise<Draft> {
  const { done, cancel, unref } = startJob('draftCalibration', request);
  unref();
  const draft = await workbench.waitFor('Reading the logs', done, cancel);
  if (!draft) throw new InputError('Cancelled.', 'Nothing was written.');
  return draft;
}

/** Shows what the logs gave before it writes. */
function confirmDraft(draft: Draft, request: DraftRequest, workbench: Workbench, onNo: () => void): void {
  const { outPath } = request;
  const exists = existsSync(outPath);
  const findings =
    draft.findings.length > 0 ? <FindingList findings={draft.findings} /> : <Say>Nothing to remark.</Say>;
  const question: Question = {
    title: exists ? 'Overwrite?' : 'Ready',
    text: exists
      ? `${outPath} exists already. Overwrite it?`
      : `Write ${outPath}? Every guess in it is marked as one.`,
    details: (
      <Panel title="What the logs showed">
        <Scroll name="question">{findings}</Scroll>
      </Panel>
    ),
    answers: [exists ? 'overwrite it' : 'write it and go on', 'go back to the form'],
    isHarmless: !exists,
    onNo,
    onYes: async () => {
      if (!exists && existsSync(outPath)) return confirmDraft(draft, request, workbench, onNo);
      // A refused write leads back to the form, with its answers.
      const [copy] = await writeDraft(request, draft.text, { force: exists }).catch((error) => {
        onNo();
        throw error;
      });
      await workbench.openFile(outPath);
      if (copy) workbench.show({ notice: copy.message });
    },
  };
  workbench.show({ question });
}

/** The same draft as `vdmcal init` makes. */
export const newAirframeForm = (workbench: Workbench, answers: readonly string[] = []): FormSpec => ({
  title: 'New airframe',
  layout: 'questions',
  fields: FIELDS.map((field, index) => ({ ...field, text: answers[index] ?? field.text })),
  submit: async (texts) => {
    const request = requestOf(texts);
    if (!/\.ya?ml$/i.test(request.outPath))
      throw new InputError('The file name must end in .yaml.', 'For example: plane.yaml');
    // The question that follows stands for --force.
    await checkDraftTarget(request, { force: true });
    confirmDraft(await drafted(request, workbench), request, workbench, () =>
      workbench.openForm(newAirframeForm(workbench, texts)),
    );
  },
});

import { isDeepStrictEqual } from 'node:util';
import { sort } from 'd3-array';
import { Box } from 'ink';
import { useMemo, type FC } from 'react';
import { InputError } from '../../errors/input-error.js';
import { parseYaml } from '../../files/format/yaml-source.js';
import { parsePlatform } from '../../files/platform-file.js';
import type { Coefficient } from '../../model/platform.js';
import { inFileOrder, textbookName } from '../../model/terms.js';
import { OUTPUT_FILES } from '../../pipeline/outputs.js';
import { headlineFlight } from '../../steps/headline.js';
import { decimal, figure, metres, percent } from '../../text/wording.js';
import { Centred, Panel } from '../components/layout.js';
import { figures, Table, type TableColumn } from '../components/table.js';
import { Faint, Line, Say, Strong } from '../components/text.js';
import { signed } from '../base/format.js';
import { currentResults } from '../state/session.js';
import { useSession } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';

export const COMPARE_PAGE = 'Compare';

export const NAME_COLUMNS: readonly TableColumn<{ readonly name: string }>[] = [
  { title: 'name', cell: ({ name }) => name },
  { title: 'textbook', cell: ({ name }) => textbookName(name), tone: 'faint' },
];

interface Changed extends Partial<Record<'old' | 'now', Coefficient>> {
  readonly name: string;
  readonly sigmas: number;
}

function changeText({ old, now }: Changed): string {
  if (!old || !now) return old ? 'removed' : 'added';
  return now.value === old.value
    ? 'same'
    : old.value
      ? signed(percent((now.value - old.value) / Math.abs(old.value)))
      : '';
}

const CHANGE_COLUMNS: readonly TableColumn<Changed>[] = [
  ...NAME_COLUMNS,
  figures('before', ({ old }) => (old ? figure(old.value, 4) : ''), 'faint'),
  figures('now', ({ now }) => (now ? figure(now.value, 4) : '')),
  figures('change', changeText, ({ old, now, sigmas }) =>
    !old || !now ? 'accent' : sigmas ? 'plain' : 'faint',
  ),
  {
    ...figures('in σ', ({ sigmas }) => (sigmas ? signed(decimal(sigmas, 1)) : ''), 'faint'),
    warns: ({ sigmas }) => Math.abs(sigmas) > 1,
  },
  { ...figures('σ before', ({ old }) => (old ? figure(old.sigma, 2) : ''), 'faint'), optional: true },
  { ...figures('σ now', ({ now }) => (now ? figure(now.sigma, 2) : '')), optional: true },
];

/** Two sets of coefficients side by side, the largest change in σ first. */
const ChangeTable: FC<{ readonly sets: readonly (readonly Coefficient[])[]; readonly cursor: string }> = ({
  sets,
  cursor,
}) => {
  const rows = inFileOrder(sets.flat().map(({ name }) => name)).map((name) => {
    const [old, now] = sets.map((set) => set.find((each) => each.name === name));
    return {
      name,
      old,
      now,
      sigmas: old && now ? (now.value - old.value) / (old.sigma || now.sigma) || 0 : NaN,
    };
  });
  const items = sort(rows, ({ sigmas }) => (Number.isNaN(sigmas) ? -1e9 : -Math.abs(sigmas)));
  return <Table columns={CHANGE_COLUMNS} items={items} selected={useCursor(cursor, rows.length)} />;
};

export const Comparison: FC = () => {
  const { session } = useSession();
  const [{ previous }, current] = [session, currentResults(session)];
  const [before, now] = [previous.outages, current.outages].map(headlineFlight);
  const [beforeM, nowM] = [before, now].map((flight) => (flight ? metres(flight.vdm.maxErrorM) : 'not run'));
  const isOther = before && now && String(before.outageS) !== String(now.outageS);
  if (!previous.parameters || !current.parameters)
    return (
      <Centred>
        <Say>
          {previous.parameters ? 'Run this stage again to compare.' : 'There is no earlier result yet.'}
        </Say>
        <Faint>Fix a coefficient, add a term or move a window, and run again:</Faint>
        <Faint>the two results then stand here side by side.</Faint>
      </Centred>
    );
  return (
    <>
      <Line>
        <Faint>Largest VDM outage error:</Faint> before {beforeM}, now <Strong>{nowM}</Strong>
        <Say tone="warning">{isOther && ' (another outage)'}</Say>
      </Line>
      <Line />
      <ChangeTable
        sets={[previous.parameters.coefficients, current.parameters.coefficients]}
        cursor="compare"
      />
    </>
  );
};

/** A sentence where there is nothing to tabulate. */
function differences(
  existingText: string | undefined,
  text: string,
): string | { keys: string[]; sets: (readonly Coefficient[])[] } {
  if (existingText === undefined) return 'The output folder has no platform.yaml yet.';
  if (existingText === text) return 'The exported platform.yaml is the same as the preview.';
  try {
    const sets = [existingText, text].map(
      (each) => parsePlatform(each, OUTPUT_FILES.platform).platform.coefficients,
    );
    const [before, after] = [existingText, text].map(
      (each) => parseYaml(each, OUTPUT_FILES.platform).data as Record<string, unknown>,
    );
    return {
      sets,
      keys: Object.keys({ ...after, ...before }).filter((key) => !isDeepStrictEqual(before[key], after[key])),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `The existing file cannot be compared. ${error.message}`;
  }
}

/** The existing platform file against the one that would replace it. */
export const FileChanges: FC<{ readonly cursor: string }> = ({ cursor }) => {
  const { existingText, text = '' } = useSession().session.snapshot;
  const found = useMemo(() => differences(existingText, text), [existingText, text]);
  const title = 'Changes from the existing file';
  if (typeof found === 'string')
    return (
      <Panel title={title}>
        <Centred>{found}</Centred>
      </Panel>
    );
  return (
    <Panel title={title}>
      <Box flexShrink={0}>
        <Say>
          <Faint>Differs in:</Faint> {found.keys.join(', ') || 'comments and layout only'}
        </Say>
      </Box>
      <ChangeTable sets={found.sets} cursor={cursor} />
    </Panel>
  );
};

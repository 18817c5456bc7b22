import { basename, join } from 'node:path';
import { Box } from 'ink';
import { useState, type FC, type ReactNode } from 'react';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { OUTPUT_FILES } from '../../pipeline/outputs.js';
import { fellShort } from '../../review/result.js';
import { counted } from '../../text/wording.js';
import { FindingList } from '../components/findings.js';
import { Centred, Column, Panel, Row } from '../components/layout.js';
import { Scroll } from '../components/scroll.js';
import { Faint, Line, Say, Strong } from '../components/text.js';
import { pathWithin, shortPath } from '../base/format.js';
import { bind, type Binding } from '../base/keys.js';
import { CATALOGUE, digestOf, stageName } from './catalogue.js';
import { isDone, type Session } from '../state/session.js';
import { useSession } from '../state/use-session.js';
import { Frame, NextPrompt } from './frame.js';
import { nextStep } from './next-step.js';
import { ActivityLog, ProgressLine } from './progress.js';
import { StageBar } from './stage-bar.js';
import { stageKeys } from './stage-keys.js';

export interface Page {
  readonly title: string;
  readonly body: ReactNode;
  /** The name of the cursor that the up and down keys move, in a list or in a text. */
  readonly selects?: string;
  readonly scrolls?: string;
  readonly keys?: readonly Binding[];
}

/** A page that is one panel of text. */
export const textPage = (title: string, heading: string, content: ReactNode, note?: string): Page => ({
  title,
  scrolls: heading + title,
  body: (
    <Panel title={heading} note={note}>
      <Scroll name={heading + title}>{content}</Scroll>
    </Panel>
  ),
});

/** Notes need no action, so they wait for a key unless the stage has nothing graver. */
function useFindingsPage(findings: readonly Finding[]): Page | undefined {
  const [isUnfolded, setUnfolded] = useState(false);
  const grave = findings.filter(({ severity }) => severity !== 'note');
  const notes = findings.filter(({ severity }) => severity === 'note');
  if (findings.length === 0) return undefined;
  const canFold = grave.length > 0 && notes.length > 0;
  const showsNotes = grave.length === 0 || (canFold && isUnfolded);
  const other = showsNotes ? 'warnings' : counted(notes.length, 'note');
  const page = textPage(
    grave.length > 0 ? `Findings ${grave.length}` : 'Findings',
    showsNotes ? 'Notes: what was found, corrected or left out' : 'Findings',
    <FindingList findings={showsNotes ? notes : grave} />,
    `${showsNotes ? '' : '✗ failure  ! warning  '}→ cure${canFold ? `  ·  i shows the ${other}` : ''}`,
  );
  const fold = bind('i', other, 'Turn between the warnings and the notes', () => setUnfolded(!isUnfolded));
  return { ...page, keys: canFold ? [fold] : [] };
}

function allPages(session: Session, own: readonly Page[], findingsPage?: Page): Page[] {
  const { stage, failure, job, earlyFindings } = session;
  const pages = [...own];
  if (failure?.stage === stage) {
    const [message, ...cure] = failure.error.message.split('\n');
    const trace = [
      'This is a fault in vdmcal, not in your files.',
      ...(failure.error.stack ?? '').split('\n').slice(1),
    ];
    const stop = {
      severity: 'failure',
      message,
      cure: (failure.error instanceof InputError ? cure : trace).join('\n'),
    } as const;
    pages.unshift(
      textPage('Problem', 'This stage stopped', <FindingList findings={[stop, ...earlyFindings]} />),
    );
  }
  if (findingsPage) pages.push(findingsPage);
  const idle = (
    <Panel title={stageName(stage)}>
      <Centred>Not run yet.</Centred>
    </Panel>
  );
  return pages.length > 0 ? pages : [{ title: '', body: job ? <ActivityLog job={job} /> : idle }];
}

/** Whether the result is good, and what it is. */
const Summary: FC<{ readonly text?: string }> = ({ text }) => {
  const { session, results } = useSession();
  const { stage, failure } = session;
  const { failures, warnings, isDoubtful } = digestOf(session, stage);
  const said = (tone: 'good' | 'warning' | 'bad', lead: string, rest?: ReactNode): ReactNode => (
    <Say>
      <Say tone={tone}>{lead}</Say>
      {rest}
    </Say>
  );
  if (failure?.stage === stage)
    return said('bad', '✗ Stopped. ', 'Mend the cause, then try again. Earlier results are intact.');
  if (!text) return null;
  if (stage === 'export') {
    if (fellShort(results)) return said('bad', `✗ ${text}`);
    return warnings ? said('warning', `! ${text}`) : said('good', `✓ ${text}`);
  }
  if (!isDone(session, stage)) return said('warning', 'Out of date. ', <Faint>Before: {text}</Faint>);
  if (failures) return said('bad', `✗ ${counted(failures, 'check')} failed. `, text);
  if (warnings) return said('warning', `! ${counted(warnings, 'warning')}. `, text);
  return isDoubtful ? said('warning', '! ', text) : said('good', '✓ Good. ', text);
};

const Prompt: FC = () => {
  const { session, window } = useSession();
  if (session.job) return <ProgressLine job={session.job} />;
  const next = nextStep(session);
  if (next) return <NextPrompt text={next.text} />;
  const path = pathWithin(shortPath(join(session.outDir, OUTPUT_FILES.platform)), window.width - 24);
  return (
    <Say>
      <Say tone="good">✓ Exported</Say> {path}
      <Faint>{'  q quits'}</Faint>
    </Say>
  );
};

interface StageProps {
  readonly summary?: string;
  readonly pages?: readonly Page[];
  /** A stage may have keys before it has a result. */
  readonly keys?: readonly Binding[];
}

/** What all stages share: the bar of stages, the summary, the tabs and the keys. */
export const StageFrame: FC<StageProps> = ({ summary, pages: own = [], keys = [] }) => {
  const workbench = useSession();
  const { session, calibration, results, window, dispatch, arrows } = workbench;
  const { stage, workingFile } = session;
  const pages = allPages(session, own, useFindingsPage(digestOf(session, stage).findings));
  const at = Math.max(
    0,
    pages.findIndex(({ title }) => title === session.pages[stage]),
  );
  const { title, body, selects, scrolls, keys: pageKeys = [] } = pages[at];
  const turn = (key: string): void =>
    dispatch({ type: 'go', stage, page: pages.at((at + (key === 'Tab' ? 1 : -1)) % pages.length)?.title });
  const bindings = stageKeys(workbench, [
    bind(
      'Tab Shift+Tab',
      pages.length > 1 ? 'page' : '',
      "Go to the stage's next page; with Shift, to the one before",
      turn,
    ),
    ...pageKeys,
    ...keys,
    ...(selects ? [arrows(selects, 'select')] : scrolls ? [arrows(scrolls, 'scroll')] : []),
  ]);
  const name = (
    <>
      <Strong>{calibration.name}</Strong>
      <Say tone="warning">{!!results.provenance?.simulatedFlights.length && '  simulated flights'}</Say>
      <Faint>{`  ${basename(workingFile.path)}${workingFile.isCopy ? ' (a copy)' : ''}`}</Faint>
    </>
  );
  // In the lowest window a summary of two rows pushes the purpose out, so that the page keeps its room.
  const rows = window.height > 24 ? 3 : 2;
  // One that may need a third row keeps its start, where the figures are.
  const isLong = (summary ?? '').length > 1.4 * window.width;
  return (
    <Frame title={name} top={<StageBar />} prompt={<Prompt />} bindings={bindings}>
      <Column
        size={rows}
        paddingLeft={1}
        overflowY="hidden"
        justifyContent={rows === 2 && summary && !isLong ? 'flex-end' : 'flex-start'}
      >
        {!(rows === 2 && isLong) && <Line tone="faint">{CATALOGUE[stage].purpose}</Line>}
        <Box flexShrink={0}>
          <Summary text={summary} />
        </Box>
      </Column>
      <Row size={1}>
        {pages.length > 1 &&
          pages.map((page) => (
            <Row
              key={page.title}
              size={page.title.length + 3}
              flexShrink={1}
              minWidth={page.title.length + 1}
            >
              <Row flexShrink={0} size={page.title.length + 2}>
                <Say tone={page.title === title ? 'selected' : 'plain'}>{` ${page.title} `}</Say>
              </Row>
            </Row>
          ))}
      </Row>
      <Column key={title}>{body}</Column>
    </Frame>
  );
};

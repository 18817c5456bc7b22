import { Box, Newline } from 'ink';
import type { FC } from 'react';
import { outcomeOf } from '../../pipeline/pipeline.js';
import { leadBlocks, rowsTaken } from '../../report/tables/lead-text.js';
import { describeNextFlight } from '../../review/explain-ranking.js';
import { leadOf } from '../../review/lead.js';
import type { Outcome, Review } from '../../review/result.js';
import { scrollBar } from '../charts/bars.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Painted, useSize } from '../components/picture.js';
import { Faint, Item, Paragraph, Paragraphs, Say, Strong } from '../components/text.js';
import { StageFrame, textPage } from '../shell/stage-frame.js';
import { useSession } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import { useAircraftPage } from './aircraft.js';
import { FileChanges } from '../panels/changes.js';
import { filesPage } from './files-page.js';

/** The lead is set for the smallest window. The frame and the panel take so many rows of any window. */
const [LEAD_WIDTH, FRAME_ROWS] = [73, 11];

const Verdict: FC<{ readonly outcome: Outcome }> = ({ outcome }) => {
  const { window } = useSession();
  const { summary, explanations } = outcome.review;
  const unsaid = explanations.filter(({ text }) => !summary.some((paragraph) => paragraph.includes(text)));
  const height = window.height - FRAME_ROWS;
  const blocks = leadBlocks(leadOf(outcome), LEAD_WIDTH, height);
  return (
    <Box flexDirection="column" flexShrink={0} gap={1}>
      <Box flexDirection="column" gap={rowsTaken(blocks, LEAD_WIDTH) + 2 <= height ? 1 : 0}>
        {blocks.map((rows, block) => (
          <Box key={block} flexDirection="column">
            {rows.map((text, row) => (
              <Say key={row} tone={rows === blocks.at(-1) ? 'accent' : row === 0 ? 'strong' : 'plain'}>
                {text}
              </Say>
            ))}
          </Box>
        ))}
      </Box>
      <Paragraphs
        texts={[
          ...summary,
          ...unsaid.map(({ flight, text }) => [<Strong key={flight}>{flight}: </Strong>, text]),
        ]}
      />
    </Box>
  );
};

const FlightCard: FC<Review> = ({ flightCard }) => {
  const outage = useSession().results.sensitivity?.navigationOutage;
  return (
    <Box flexDirection="column" gap={1}>
      {outage && <Paragraph>{describeNextFlight(outage)}</Paragraph>}
      {flightCard.length === 0 && <Say>All that matters is well known: another flight would add little.</Say>}
      {flightCard.map(({ title, instruction, coefficients }, index) => (
        <Item key={title} mark={`${index + 1}.`} tone="key" indent={3}>
          <Strong>{title}</Strong> <Faint> for {coefficients.join(', ')}</Faint>
          <Newline />
          {instruction}
        </Item>
      ))}
    </Box>
  );
};

/** Only the rows in view are laid out, since the file has hundreds. */
const Preview: FC<{ readonly lines: readonly string[] }> = ({ lines }) => {
  const [box, { height }] = useSize();
  const top = useCursor('preview', lines.length - Math.ceil(height / 2));
  const shown = lines.slice(top, top + height).map((line, row) => {
    const [, indent, key, rest, comment] = /^( *)((?:- )?\w+:)?(.*?)(\s?#.*)?$/.exec(line) ?? [];
    return (
      <Item key={row} indent={indent.length}>
        <Say tone="accent">{key}</Say>
        {line ? rest : ' '}
        <Faint>{comment}</Faint>
      </Item>
    );
  });
  return (
    <Box ref={box} flexGrow={1} flexBasis={0} gap={1}>
      <Column>{shown}</Column>
      <Painted rows={scrollBar(top, lines.length, height)} />
    </Box>
  );
};

export const ExportStage: FC = () => {
  const workbench = useSession();
  const { session, results, isRoomy } = workbench;
  const aircraft = useAircraftPage();
  const { text } = session.snapshot;
  const outcome = outcomeOf(results);
  if (!outcome || text === undefined) return <StageFrame />;
  const { review } = outcome;
  const more = '↓ explains more · Findings lists data dropped or corrected';
  const verdict = textPage('Verdict', 'Verdict', <Verdict outcome={outcome} />, more);
  const card = textPage('Next flight', 'Flight card: what would help most', <FlightCard {...review} />);
  const { keys, ...files } = filesPage(workbench);
  const pages = [
    {
      ...verdict,
      body: (
        <Row>
          <Row size={isRoomy ? LEAD_WIDTH + 6 : undefined}>{verdict.body}</Row>
          {isRoomy && card.body}
        </Row>
      ),
    },
    files,
    {
      title: 'Preview',
      scrolls: 'preview',
      body: (
        <Panel title="platform.yaml">
          <Preview lines={text.trimEnd().split('\n')} />
        </Panel>
      ),
    },
    { title: 'Changes', selects: 'changes', body: <FileChanges cursor="changes" /> },
    aircraft,
    card,
  ];
  const summary = `${review.verdict}${review.passed ? '' : ' The files will say so.'}`;
  return <StageFrame summary={summary} pages={pages} keys={keys} />;
};

import { Box, Newline } from 'ink';
import type { FC } from 'react';
import { describeNextFlight } from '../../review/explain-ranking.js';
import type { Review } from '../../review/result.js';
import { scrollBar } from '../charts/bars.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Painted, useSize } from '../components/picture.js';
import { Faint, Item, Paragraph, Paragraphs, Say, Strong } from '../components/text.js';
import { shortPath } from '../base/format.js';
import { StageFrame, textPage } from '../shell/stage-frame.js';
import { useSession } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import { useAircraftPage } from './aircraft.js';
import { FileChanges } from '../panels/changes.js';
import { filesPage } from './files-page.js';

const Verdict: FC<Review> = ({ summary, explanations }) => {
  const unsaid = explanations.filter(({ text }) => !summary.some((paragraph) => paragraph.includes(text)));
  return (
    <Paragraphs
      texts={[
        ...summary,
        ...unsaid.map(({ flight, text }) => [<Strong key={flight}>{flight}: </Strong>, text]),
      ]}
    />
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
  const {
    session,
    results: { review },
    isRoomy,
  } = workbench;
  const aircraft = useAircraftPage();
  const { text } = session.snapshot;
  if (!review || text === undefined) return <StageFrame />;
  const verdict = textPage('Verdict', 'Verdict', <Verdict {...review} />);
  const card = textPage('Next flight', 'Flight card: what would help most', <FlightCard {...review} />);
  const { keys, ...files } = filesPage(workbench);
  const pages = [
    {
      ...verdict,
      body: (
        <Row>
          {verdict.body}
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
  const summary = `${review.verdict}${review.passed ? '' : ' The files will say so.'} Output folder: ${shortPath(session.outDir)}`;
  return <StageFrame summary={summary} pages={pages} keys={keys} />;
};

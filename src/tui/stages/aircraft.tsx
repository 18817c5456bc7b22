import { Box } from 'ink';
import { useState, type FC, type ReactElement } from 'react';
import { InputError } from '../../errors/input-error.js';
import { analyse, CONDITION_LIMITS, usualAnalysis } from '../../handling/analyse.js';
import type { Analysis } from '../../handling/result.js';
import { stabilityText, type FigureText } from '../../handling/words.js';
import { AIRFRAME_LIMITS, type Platform } from '../../model/platform.js';
import {
  performanceCharts,
  POLE_AXES,
  poleCharts,
  type BandChart,
  type PoleChart,
} from '../../report/tables/analysis-charts.js';
import {
  balanceTable,
  conditionText,
  DERIVATIVE_COLUMNS,
  derivativeRows,
  DERIVATIVES_NOTE,
  doubtLegend,
  FIGURE_COLUMNS,
  MODE_COLUMNS,
  modeRows,
  MODES_NOTE,
  performanceTable,
  tableText,
  type FigureTable,
} from '../../report/tables/analysis-output.js';
import type { TextColumn } from '../../text/text-table.js';
import { bind } from '../base/keys.js';
import type { Curve } from '../charts/plot.js';
import { PlotPanel } from '../components/charts.js';
import { Centred, Column, Panel, Row } from '../components/layout.js';
import { Line, Paragraph, Say } from '../components/text.js';
import { textPage, type Page } from '../shell/stage-frame.js';
import { numberIn, type Field, type FormSpec } from '../state/form.js';
import { useSession } from '../state/use-session.js';

const TITLE = 'Aircraft';

/** A table at its full height, since the page scrolls. Doubts that do not fit beside their row go below it. */
function Part<Entry extends FigureText>(props: {
  title: string;
  rows: readonly Entry[];
  columns: readonly TextColumn<Entry>[];
  note: string;
}): ReactElement {
  const { title, rows, columns, note } = props;
  const lines = tableText(title, rows, columns.slice(0, -1)).split('\n');
  const width = Math.max(...lines.map((line) => line.length));
  return (
    <Box flexDirection="column" flexShrink={0}>
      <Line tone="strong">{lines[0]}</Line>
      {rows.map(({ doubts }, row) => (
        <Box key={row} flexWrap="wrap" flexShrink={0} columnGap={2}>
          <Say wrap="truncate">{lines[row + 1].padEnd(width)}</Say>
          {doubts && <Say tone="warning">{doubts}</Say>}
        </Box>
      ))}
      <Paragraph tone="faint">{note}</Paragraph>
    </Box>
  );
}

const Figures: FC<FigureTable> = (table) => <Part {...table} columns={FIGURE_COLUMNS} />;

const Tables: FC<{ readonly analysis: Analysis }> = ({ analysis }) => (
  <Box flexDirection="column" flexShrink={0} gap={1}>
    <Paragraph>{`${stabilityText(analysis)} ${conditionText(analysis)}`}</Paragraph>
    <Figures {...balanceTable(analysis)} />
    <Part title="Modes" rows={modeRows(analysis)} columns={MODE_COLUMNS} note={MODES_NOTE} />
    <Figures {...performanceTable(analysis)} />
    <Part
      title="Derivatives"
      rows={derivativeRows(analysis)}
      columns={DERIVATIVE_COLUMNS}
      note={DERIVATIVES_NOTE}
    />
    <Paragraph tone="faint">{doubtLegend(analysis).join(' ')}</Paragraph>
  </Box>
);

const MARKS: Record<string, string> = {
  'short period': 'S',
  phugoid: 'P',
  'Dutch roll': 'D',
  roll: 'R',
  spiral: 's',
};

/** With the panel's edges. */
const POLE_LEGEND_WIDTH = 60;

function polePanel({ title, modes, boundary, ...extents }: PoleChart): ReactElement {
  const poles = modes.flatMap(({ name, x, y }) =>
    x.map((real, i): Curve => ({
      x: [real],
      y: [y[i]],
      tone: real > 0 ? 'warning' : 'key',
      mark: MARKS[name],
    })),
  );
  const note = modes.map(({ name }) => `${MARKS[name]} ${name.replace('Dutch roll', 'Dutch')}`).join('  ');
  return (
    <PlotPanel
      key={title}
      {...{ title, note, ...extents, ...POLE_AXES }}
      curves={[{ ...boundary, tone: 'faint' }, ...poles]}
    />
  );
}

function bandPanel({ x, y, band, ...titles }: BandChart): ReactElement {
  const ends = band.map((end): Curve => ({ x, y: end, tone: 'faint', stroke: 'dashed' }));
  return (
    <PlotPanel
      key={titles.title}
      {...titles}
      isFunction
      note="dashed: 95% interval"
      curves={[...ends, { x, y, tone: 'accent' }]}
    />
  );
}

/** What the user has asked for in place of the mean condition flown. */
interface Asked {
  readonly platform: Platform;
  readonly texts: readonly string[];
  readonly analysis: Analysis;
}

function conditionForm(platform: Platform, texts: readonly string[], take: (asked: Asked) => void): FormSpec {
  const field = (
    label: string,
    unit: string,
    [min, max]: readonly number[],
    help: string,
    whenEmpty = 'as flown',
  ): Omit<Field, 'text'> => ({ label, unit, help, whenEmpty, number: { min, max } });
  const fields = [
    field('Airspeed', 'm/s', CONDITION_LIMITS.airspeedMps, 'True airspeed.'),
    field(
      'Density',
      'kg/m³',
      CONDITION_LIMITS.airDensityKgpm3,
      'Of the air. It is 1.225 at sea level on a standard day.',
    ),
    field('Mass', 'kg', AIRFRAME_LIMITS.massKg, 'Of the whole aircraft.'),
    field('Balance', 'm', [-1, 1], 'How far the centre of mass has moved forward. Aft is negative.'),
    ...(platform.actuators.flap
      ? [field('Flap', '', CONDITION_LIMITS.flap, 'From 0, up, to 1, fully down.', 'up')]
      : []),
  ];
  return {
    title: 'Analyse at another condition',
    fields: fields.map((each, i) => ({ ...each, text: texts[i] ?? '' })),
    submit(given) {
      const [airspeedMps, airDensityKgpm3, massKg, forwardM, flap] = given.map((text) =>
        text ? numberIn(text) : undefined,
      );
      const loading = { massKg, centreOfMassShiftM: forwardM ? ([forwardM, 0, 0] as const) : undefined };
      take({
        platform,
        texts: given,
        analysis: analyse(platform, { airspeedMps, airDensityKgpm3, flap, loading }),
      });
    },
  };
}

/** `vdmcal analyse` as a page. */
export function useAircraftPage(): Page {
  const { session, results, isRoomy, window, openForm } = useSession();
  const [latest, setAsked] = useState<Asked>();
  const [view, setView] = useState(0);
  const platform = results.parameters?.platform;
  // An analysis takes a moment, which only this page should cost.
  if (!platform || session.pages[session.stage] !== TITLE) return { title: TITLE, body: null };
  const asked = latest?.platform === platform ? latest : undefined;
  const analysis = asked?.analysis ?? usualAnalysis(platform);
  const ask = bind('c', 'condition', 'Analyse at another airspeed, density or loading', () =>
    openForm(conditionForm(platform, asked?.texts ?? [], setAsked)),
  );
  if (analysis instanceof InputError) {
    const body = (
      <Panel title={TITLE}>
        <Centred>{`There is no analysis, since ${analysis.problem}.`}</Centred>
      </Panel>
    );
    return { title: TITLE, body, keys: [ask] };
  }
  const tables = textPage(TITLE, 'Stability, handling and performance', <Tables analysis={analysis} />);
  const [poles, performance] = [
    poleCharts(analysis).map(polePanel),
    performanceCharts(analysis).map(bandPanel),
  ];
  const views = isRoomy
    ? [0, 1].map((i) => ({
        ...tables,
        body: (
          <Row>
            <Column size={Math.min(90, window.width - POLE_LEGEND_WIDTH)}>{tables.body}</Column>
            <Column>
              {poles[i]}
              {performance[i]}
            </Column>
          </Row>
        ),
      }))
    : [tables, ...[poles[0], poles[1], ...performance].map((body) => ({ title: TITLE, body }))];
  const next = bind('v', 'charts', 'Show the next chart: the poles, the drag polar and the power', () =>
    setView(view + 1),
  );
  return { ...views[view % views.length], keys: [next, ask] };
}

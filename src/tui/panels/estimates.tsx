import { shownConstants } from '../../report/tables/result-tables.js';
import { sort } from 'd3-array';
import type { FC } from 'react';
import { textbookName } from '../../model/terms.js';
import { estimatePath, PATH_TICKS } from '../../report/tables/estimate-path.js';
import { MOVED_SIGMAS, type CoefficientEstimate, type ParameterResult } from '../../steps/results.js';
import { decimal, figure, listed, withSigma } from '../../text/wording.js';
import { bar } from '../charts/bars.js';
import { HEAT_MAP_LEGEND, heatMapLines } from '../charts/heat-map.js';
import type { Curve } from '../charts/plot.js';
import { Plot } from '../components/charts.js';
import { Panel, Row } from '../components/layout.js';
import { Picture } from '../components/picture.js';
import { figures, Table, type TableColumn } from '../components/table.js';
import { Facts, Faint, Item, Line, Say, Strong } from '../components/text.js';
import { signed } from '../base/format.js';
import { useSession } from '../state/use-session.js';
import { NAME_COLUMNS } from './changes.js';

type Selection = ParameterResult & { readonly selected: number };

const STATUSES = {
  identified: ['● identified', 'good'],
  weak: ['◐ weak', 'warning'],
  prior: ['○ prior', 'faint'],
  bound: ['◑ bound', 'warning'],
  fixed: ['■ fixed', 'accent'],
  freed: ['□ freed', 'faint'],
} as const;

export const hasMoved = ({ movedSigmas = 0 }: CoefficientEstimate): boolean =>
  Math.abs(movedSigmas) > MOVED_SIGMAS;

const movedText = (row: CoefficientEstimate): string =>
  row.movedSigmas === undefined ? '' : `${signed(decimal(row.movedSigmas, 1))}σ${hasMoved(row) ? '!' : ' '}`;

export const CoefficientTable: FC<Selection> = ({ coefficients, selected }) => {
  const { calibration } = useSession();
  // From the file, so that an edit shows before the stage has run again.
  const statusOf = ({ name, status, fixed }: CoefficientEstimate): keyof typeof STATUSES =>
    calibration.coefficients[name]?.fixed ? 'fixed' : fixed ? 'freed' : status;
  const columns: TableColumn<CoefficientEstimate>[] = [
    ...NAME_COLUMNS,
    figures('start', (row) => figure(row.start), 'faint'),
    figures('estimate', (row) => figure(row.value)),
    figures('σ', (row) => figure(row.sigma, 2)),
    { ...figures('change', (row) => signed(figure(row.value - row.start, 2))), optional: true },
    ...(coefficients.some(movedText) ? [{ ...figures('moved', movedText, 'faint'), warns: hasMoved }] : []),
    { title: 'status', cell: (row) => STATUSES[statusOf(row)][0], tone: (row) => STATUSES[statusOf(row)][1] },
  ];
  return <Table columns={columns} items={coefficients} selected={selected} />;
};

/** From the regression's start, through the EKF and the refinement, to the reported value. */
export const PathPlot: FC<CoefficientEstimate> = (estimate) => {
  const { start, ekf, refinement, links, errorBar, yExtent } = estimatePath(estimate);
  const curves: Curve[] = [
    ...[...links, ...ekf.band.map((y) => ({ ...ekf, y }))].map((each): Curve => ({
      ...each,
      tone: 'faint',
      stroke: 'dashed',
    })),
    { ...start, tone: 'plain', mark: 'S' },
    { ...ekf, tone: 'accent' },
    { ...errorBar, tone: 'good' },
    { ...refinement, tone: 'good', mark: '●' },
  ];
  const yTitle = "value; dotted: the EKF's ±σ; ● reported ±σ";
  return <Plot xTitle="step 3" yTitle={yTitle} xTicks={PATH_TICKS} yExtent={yExtent} curves={curves} />;
};

function tiesOf({ coefficients, correlation, selected }: Selection): { name: string; r: number }[] {
  const ties = coefficients.map(({ name }, index) => ({ name, r: correlation[selected][index] }));
  return sort(ties.toSpliced(selected, 1), ({ r }) => -Math.abs(r));
}

function strongestTies(selection: Selection): string {
  const ties = tiesOf(selection).filter(({ r }, place) => place < 3 && Math.abs(r) >= 0.3);
  return ties.map(({ name, r }) => `${name} ${signed(decimal(r, 2))}`).join(', ') || 'no other above 0.3';
}

export const EstimateFacts: FC<Selection> = (selection) => {
  const chosen = selection.coefficients[selection.selected];
  const [status, tone] = STATUSES[chosen.status];
  const rows = [
    ['prior', withSigma(chosen.prior)],
    ['regression', figure(chosen.start)],
    ['EKF', figure(chosen.ekf)],
    [
      'final',
      <>
        <Strong>{withSigma(chosen)}</Strong> <Say tone={tone}> {status}</Say>
      </>,
    ],
    ['tied to', strongestTies(selection)],
  ] as const;
  return <Facts rows={rows} />;
};

const TIE_COLUMNS: readonly TableColumn<{ name: string; r: number }>[] = [
  { title: 'with', cell: ({ name }) => name },
  figures('r', ({ r }) => signed(decimal(r, 2))),
  { title: '', isPicture: true, cell: ({ r }) => bar(Math.abs(r), 14, r < 0 ? 'second' : 'accent') },
];

export const Correlation: FC<Selection> = (selection) => {
  const { isRoomy } = useSession();
  const { coefficients, correlation, selected } = selection;
  const names = coefficients.map(({ name }) => name);
  return (
    <Row>
      <Panel title="Correlation" note={HEAT_MAP_LEGEND}>
        <Picture draw={(size) => heatMapLines(names, correlation, selected, size)} />
        {!isRoomy && (
          <Line>
            <Strong>{names[selected]}</Strong>: {strongestTies(selection)}
          </Line>
        )}
      </Panel>
      {isRoomy && (
        <Panel title={names[selected]} size={44}>
          <Table columns={TIE_COLUMNS} items={tiesOf(selection)} />
        </Panel>
      )}
    </Row>
  );
};

const Section: FC<{
  readonly title: string;
  readonly meaning: string;
  readonly lines: readonly string[];
}> = ({ title, meaning, lines }) => (
  <>
    <Say>
      <Strong>{title}</Strong> <Faint> {meaning}</Faint>
    </Say>
    {(lines.length > 0 ? lines : ['none']).map((line) => (
      <Item key={line} indent={2}>
        {line}
      </Item>
    ))}
    <Line />
  </>
);

/** Which terms the model has, which it might gain, and what else was fitted. */
export const ModelTerms: FC<ParameterResult> = (result) => {
  const { coefficients: inFile } = useSession().calibration;
  const suggested = result.suggestions.map(
    (term) =>
      `${term.name} (${textbookName(term.name)})  ${withSigma(term)}, log-likelihood +${decimal(term.heldOutGain, 1)}${term.name in inFile ? '  (added)' : ''}`,
  );
  const dropped = [result.droppedTerms, result.droppedEffects]
    .map((names) => names.join(', '))
    .filter(Boolean);
  return (
    <>
      <Section
        title="Known only together"
        meaning="the flights fix a combination, not each one"
        lines={result.groups.map(listed)}
      />
      <Section
        title="Suggested terms"
        meaning="they would help on data left out of the fit"
        lines={suggested}
      />
      <Section title="Dropped terms" meaning="the data do not support them" lines={dropped} />
      <Strong>Other fitted constants</Strong>
      <Facts
        rows={shownConstants(result.constants, result.platform).map((each) => [
          `  ${each.name}`,
          `${withSigma(each)} ${each.unit}`,
        ])}
      />
      <Line />
      <Faint>{`Likelihood iterations: ${result.refinementIterations}.`}</Faint>
    </>
  );
};

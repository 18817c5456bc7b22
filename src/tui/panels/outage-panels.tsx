import { Text } from 'ink';
import type { FC } from 'react';
import { INNOVATION_COLUMNS } from '../../report/tables/result-tables.js';
import { describeTurbulence, explainError } from '../../review/explain-outage.js';
import type { FlightOutage, OutageRun, SignalFit, UncertaintyRatio } from '../../steps/results.js';
import { decimal, metres, percent } from '../../text/wording.js';
import { bar } from '../charts/bars.js';
import type { Curve } from '../charts/plot.js';
import { PlotPanel } from '../components/charts.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Scroll } from '../components/scroll.js';
import { figures, Table, type TableColumn } from '../components/table.js';
import { Facts, Paragraph } from '../components/text.js';
import { useSession } from '../state/use-session.js';
import { useCursor } from '../state/use-workbench.js';
import type { Tone } from '../base/tones.js';

export const filtersOf = ({ vdm, deadReckoning, ins }: FlightOutage): [string, OutageRun, Tone][] => [
  ['INS', ins, 'second'],
  ['DR', deadReckoning, 'warning'],
  ['VDM', vdm, 'accent'],
];

export const noteOf = ({ name, outageS }: FlightOutage): string =>
  `flight: ${name}, ${outageS.map((timeS) => decimal(timeS, 0)).join(' to ')} s`;

const elapsedS = ({ timeS, outageS }: FlightOutage): Float64Array => timeS.map((atS) => atS - outageS[0]);

export const ErrorPanel: FC<FlightOutage & { readonly before?: FlightOutage }> = ({ before, ...flight }) => {
  const x = elapsedS(flight);
  const curves = filtersOf(flight).flatMap(([name, { sigmaM, errorM, maxErrorM }, tone]): Curve[] => [
    ...(name === 'DR' ? [] : [{ x, y: sigmaM, tone, stroke: 'dashed', label: `${name} σ` } as const]),
    { x, y: errorM, tone, label: `${name} ${metres(maxErrorM)}` },
  ]);
  if (before)
    curves.unshift({ x: elapsedS(before), y: before.vdm.errorM, tone: 'faint', label: 'VDM before' });
  const titles = {
    xTitle: 'time without GNSS (s)',
    yTitle: 'position error (m, log scale); dotted: predicted σ; labels: largest',
  };
  return (
    <PlotPanel title="Error without GNSS" note={noteOf(flight)} kind="log" curves={curves} {...titles} />
  );
};

export const TrackPanel: FC<FlightOutage> = (flight) => {
  const curves: Curve[] = [
    { x: [0], y: [0], tone: 'good', mark: 'S', label: 'start' },
    { x: flight.referenceEastM, y: flight.referenceNorthM, tone: 'plain', mark: 'R', label: 'reference' },
    ...filtersOf(flight).map(([label, { eastM: x, northM: y }, tone]): Curve => ({
      x,
      y,
      tone,
      stroke: label === 'VDM' ? 'solid' : 'dashed',
      mark: label[0],
      label,
    })),
  ];
  return <PlotPanel title="Tracks through the outage" note={noteOf(flight)} kind="map" curves={curves} />;
};

export const BudgetPanel: FC<FlightOutage & { readonly width: number; readonly size?: number }> = ({
  width,
  size,
  ...flight
}) => {
  const { totalM, windM, headingM, remainderM } = flight.budget;
  const parts = [
    ['error', totalM, 'accent'],
    ['change of wind', windM, 'warning'],
    ['heading', headingM, 'good'],
    ['model and sensors', remainderM, 'second'],
  ] as const;
  const longestM = Math.max(totalM, windM, headingM, remainderM);
  const rows = parts.map(
    ([label, lengthM, tone]) =>
      [
        label,
        <Text>
          {metres(lengthM).padStart(7)} {bar(lengthM / longestM, width - 36, tone)}
        </Text>,
      ] as const,
  );
  return (
    <Panel title="Where the VDM's error comes from" note="horizontal, at the outage's end" size={size}>
      <Scroll name="budget">
        <Facts rows={rows} />
        <Paragraph>
          {explainError(flight)} {describeTurbulence(flight)}
        </Paragraph>
      </Scroll>
    </Panel>
  );
};

const FitPanel: FC<SignalFit> = ({ signal, unit, timeS: x, measured, predicted, rSquared }) => {
  const curves: Curve[] = [
    { x, y: measured, tone: 'warning', stroke: 'points', label: 'measured' },
    { x, y: predicted, tone: 'accent', label: 'model' },
  ];
  return <PlotPanel title={signal} note={`R² ${decimal(rSquared, 2)}`} yTitle={unit} curves={curves} />;
};

const FIT_COLUMNS: TableColumn<SignalFit>[] = [
  { title: 'signal', cell: (fit) => fit.signal },
  figures('R²', (fit) => decimal(fit.rSquared, 2)),
];

export const ModelFit: FC<FlightOutage> = ({ fits }) => {
  const selected = useCursor('fit', fits.length);
  const panels = fits.map((fit) => <FitPanel key={fit.signal} {...fit} />);
  const half = Math.ceil(fits.length / 2);
  if (useSession().isRoomy)
    return (
      <Row>
        <Column>{panels.slice(0, half)}</Column>
        <Column>{panels.slice(half)}</Column>
      </Row>
    );
  return (
    <Row>
      <Panel title="Model fit" size={Math.max(8, ...fits.map((fit) => fit.signal.length)) + 11}>
        <Table columns={FIT_COLUMNS} items={fits} selected={selected} />
      </Panel>
      {panels[selected]}
    </Row>
  );
};

const RATIO_COLUMNS: TableColumn<UncertaintyRatio>[] = [
  { title: 'state', cell: (ratio) => ratio.state },
  figures('with GNSS', (ratio) => percent(ratio.withGnss)),
  figures('in the outage', (ratio) => percent(ratio.inOutage)),
];

/** One cursor runs down the first table and on into the second. */
export const FilterChecks: FC<FlightOutage> = ({ innovations, uncertaintyRatios }) => {
  const { isRoomy } = useSession();
  const at = useCursor('filter', innovations.length + uncertaintyRatios.length);
  const isInFirst = at < innovations.length;
  const sizes = isRoomy ? [72] : isInFirst ? [undefined, 5] : [5];
  return (
    <Row flexDirection={isRoomy ? 'row' : 'column'}>
      <Panel title="Innovations" note="ideal: variance 1, autocorrelation 0" size={sizes[0]}>
        <Table columns={INNOVATION_COLUMNS} items={innovations} selected={isInFirst ? at : undefined} />
      </Panel>
      <Panel title="What the filter learns: σ after over σ before" size={sizes[1]}>
        <Table columns={RATIO_COLUMNS} items={uncertaintyRatios} selected={at - innovations.length} />
      </Panel>
    </Row>
  );
};

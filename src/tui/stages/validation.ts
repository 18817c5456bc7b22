import { INNOVATION_COLUMNS, SWEEP_COLUMNS } from '../../report/tables/result-tables.js';
import { describeTurbulence, explainError } from '../../review/explain-outage.js';
import type { FlightOutage, SignalFit, UncertaintyRatio } from '../../steps/results.js';
import { decimal, metres, percent } from '../../text/wording.js';
import { bar } from '../charts/bars.js';
import { plot } from '../charts/plot.js';
import { beside, blank, bounded, panel, stacked } from '../text/layout.js';
import { faint, fitted, wrapped, type Line, type View } from '../text/line.js';
import { facts, table } from '../text/table.js';
import type { Tone } from '../text/theme.js';
import type { Page, StageContext } from './stage.js';

export const sweepTable = ({ sweep }: FlightOutage): View =>
  sweep.length > 0 ? table(SWEEP_COLUMNS, sweep) : () => [[faint('The flight is too short for a sweep.')]];

export const budgetView =
  (flight: FlightOutage): View =>
  (size) => {
    const { totalM, windM, headingM, remainderM } = flight.budget;
    const share = (lengthM: number, tone: Tone): Line => [
      ...fitted([metres(lengthM)], 7, 'right'),
      ' ',
      ...bar(lengthM / Math.max(totalM, windM, headingM, remainderM), Math.max(0, size.width - 28), tone),
    ];
    const bars = facts([
      ['error', share(totalM, 'accent')],
      ['change of wind', share(windM, 'warning')],
      ['heading', share(headingM, 'good')],
      ['model and sensors', share(remainderM, 'second')],
    ]);
    return [...bars(size), ...wrapped([`${explainError(flight)} ${describeTurbulence(flight)}`], size.width)];
  };

const fitPlot = ({ signal, unit, timeS, measured, predicted, rSquared }: SignalFit): View =>
  panel(
    signal,
    plot({
      xTitle: 'time (s)',
      yTitle: unit,
      curves: [
        { x: timeS, y: measured, tone: 'warning', stroke: 'points', label: 'measured' },
        { x: timeS, y: predicted, tone: 'accent', label: 'model' },
      ],
    }),
    `R² ${decimal(rSquared, 2)}`,
  );

export function fitPage({ fits }: FlightOutage, context: StageContext): Page {
  const cursor = context.cursor('fit');
  const selected = bounded(cursor, fits.length - 1);
  const list = table<SignalFit>(
    [
      { title: 'signal', cell: (fit) => fit.signal },
      { title: 'R²', align: 'right', cell: (fit) => decimal(fit.rSquared, 2) },
    ],
    fits,
    selected,
  );
  const listWidth = Math.max(8, ...fits.map((fit) => fit.signal.length)) + 11;
  const half = Math.ceil(fits.length / 2);
  const title = 'Fit';
  if (context.roomy)
    return {
      title,
      view: beside(stacked(...fits.slice(0, half).map(fitPlot)), stacked(...fits.slice(half).map(fitPlot))),
    };
  return {
    title,
    arrows: [cursor, 'select'],
    view: beside([panel('Model fit', list), listWidth], fits.length ? fitPlot(fits[selected]) : blank),
  };
}

export function filterPage({ innovations, uncertaintyRatios }: FlightOutage, context: StageContext): Page {
  const cursor = context.cursor('innovation');
  // One cursor runs down the first table and on into the second.
  const at = bounded(cursor, innovations.length + uncertaintyRatios.length - 1);
  const checks = panel(
    'Innovations',
    table(INNOVATION_COLUMNS, innovations, at < innovations.length ? at : undefined),
    'ideal: variance 1, autocorrelation 0',
  );
  const ratios = panel(
    'What the filter learns: σ after over σ before',
    table<UncertaintyRatio>(
      [
        { title: 'state', cell: (ratio) => ratio.state },
        { title: 'with GNSS', align: 'right', cell: (ratio) => percent(ratio.withGnss) },
        { title: 'in the outage', align: 'right', cell: (ratio) => percent(ratio.inOutage) },
      ],
      uncertaintyRatios,
      at < innovations.length ? undefined : at - innovations.length,
    ),
  );
  const compact = at < innovations.length ? stacked(checks, [ratios, 5]) : stacked([checks, 5], ratios);
  return {
    title: 'Filter',
    arrows: [cursor, 'select'],
    view: context.roomy ? beside([checks, 72], ratios) : compact,
  };
}

import { drawnRows } from '../../text/chart-rows.js';
import { extentOf, mapExtents, type Extent, type Scale } from '../../text/chart-scale.js';
import { markup, type Markup } from '../html/markup.js';
import { linearAxis, logAxis, rounded, type Axis } from './axis.js';
import { label, svgFigure, textWidth, widthOfOneIn, type Key, type Stroke, type Tone } from './figure.js';

export interface Curve {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly tone: Tone;
  readonly stroke?: Stroke;
  /** For the legend. */
  readonly label?: string;
  /** Written above its first point. */
  readonly tag?: string;
  readonly band?: readonly [low: ArrayLike<number>, high: ArrayLike<number>];
}

interface LineChart {
  readonly title: string;
  /** Each with its unit. */
  readonly xTitle: string;
  readonly yTitle: string;
  /** Later ones are drawn on top. */
  readonly curves: readonly Curve[];
  /** `log` is for y alone; `map` gives both axes the same scale. */
  readonly kind?: 'log' | 'log-log' | 'map';
  /** Its x is no time, so a long step in it is no gap. */
  readonly isFunction?: boolean;
  /** How many charts share its row; 2 if absent. */
  readonly columns?: number;
  readonly height?: number;
  readonly xExtent?: Extent;
  readonly yExtent?: Extent;
  /** In place of numbers. */
  readonly xTicks?: Scale['ticks'];
  readonly shaded?: { readonly label: string; readonly spans: readonly Extent[] };
}

const MARGIN = { top: 24, right: 14, bottom: 36 };

function axesOf(chart: LineChart, width: number, height: number): { x: Axis; y: Axis; left: number } {
  const { curves, kind } = chart;
  const isLog = kind === 'log' || kind === 'log-log';
  let xExtent = chart.xExtent ?? extentOf(curves.map(({ x }) => x));
  // A time axis that starts a moment after zero should still show that tick.
  if (!kind || kind === 'log')
    xExtent = [xExtent[0] < xExtent[1] / 10 ? Math.min(0, xExtent[0]) : xExtent[0], xExtent[1]];
  let yExtent =
    chart.yExtent ??
    extentOf(
      curves.flatMap(({ y, band = [] }) => [y, ...band]),
      isLog ? 0 : -Infinity,
    );
  const down: Extent = [height - MARGIN.bottom, MARGIN.top];
  const yCount = Math.max(3, Math.round((down[0] - down[1]) / 45));
  const yAxis = (): Axis =>
    isLog
      ? logAxis(yExtent, down, yCount)
      : linearAxis(kind || chart.yExtent ? yExtent : rounded(yExtent, 3 * yCount), down, yCount);
  const left = kind === 'map' ? 48 : 10 + textWidth(yAxis().ticks.map((tick) => tick.label));
  const across: Extent = [left, width - MARGIN.right];
  if (kind === 'map')
    [xExtent, yExtent] = mapExtents([xExtent, yExtent], [across[1] - across[0], down[0] - down[1]], 1.08);
  const xCount = Math.max(3, Math.round((across[1] - across[0]) / 80));
  const x = (kind === 'log-log' ? logAxis : linearAxis)(xExtent, across, xCount);
  const named = chart.xTicks?.map(({ share, label: text }) => ({
    at: left + share * (across[1] - left),
    label: text,
  }));
  return { x: { ...x, ticks: named ?? x.ticks }, y: yAxis(), left };
}

export function lineChart(chart: LineChart): Markup {
  const { curves, shaded, columns = 2, height = 230 } = chart;
  const width = Math.round(widthOfOneIn(columns));
  const { x, y, left } = axesOf(chart, width, height);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const xAxis =
    chart.kind === 'map' ? 'place' : chart.kind === 'log-log' || chart.isFunction ? 'other' : 'time';
  const runs = ({ x: along, stroke }: Curve, values: ArrayLike<number>): string[][] =>
    drawnRows(
      { x: along, y: values },
      stroke === 'dots' ? Infinity : width / (xAxis === 'place' ? 1 : 3),
      xAxis,
    ).map((rows) => rows.map((row) => `${x.place(along[row])},${y.place(values[row])}`));
  const drawn = (curve: Curve): Markup => {
    const { tone, stroke = 'solid', band } = curve;
    const lines = runs(curve, curve.y);
    if (lines.length === 0) return markup``;
    const [lows = [], highs = []] = band?.map((edge) => runs(curve, edge)) ?? [];
    const outline = lows
      .map((low, i) => `M${[...low, ...(highs[i] ?? []).toReversed()].join(' ')}z`)
      .join('');
    const path =
      stroke === 'dots'
        ? lines.flat().map((point) => `M${point}h0`)
        : lines.map((line) => `M${line.join(' ')}`);
    return markup`${outline && markup`<path class="${tone} band" d="${outline}"/>`}
      <path class="${tone} ${stroke}" d="${path}"/>`;
  };
  const rules = [
    ...x.ticks.map(({ at }) => `M${at},${MARGIN.top}V${bottom}`),
    ...y.ticks.map(({ at }) => `M${left},${at}H${right}`),
  ];
  const keys: Key[] = curves.flatMap(({ label: text, tone, stroke = 'solid' }) =>
    text ? [{ label: text, tone, stroke }] : [],
  );
  if (shaded?.spans.length) keys.push({ label: shaded.label, tone: 'grey', stroke: 'band' });
  return svgFigure(
    chart.title,
    keys,
    [width, height],
    [
      shaded?.spans.map(
        ([from, to]) =>
          markup`<path class="grey band" d="M${x.place(from)},${MARGIN.top}H${x.place(to)}V${bottom}H${x.place(from)}z"/>`,
      ),
      markup`<path class="rule" d="${rules.join('')}"/><path class="frame" d="M${left},${MARGIN.top}V${bottom}H${right}"/>`,
      x.ticks.map((tick) =>
        label(Math.min(tick.at, width - textWidth([tick.label]) / 2), bottom + 15, 'middle', tick.label),
      ),
      y.ticks.map((tick) => label(left - 5, tick.at + 4, 'end', tick.label)),
      label((left + right) / 2, height - 4, 'middle', chart.xTitle),
      label(0, 14, 'start', chart.yTitle),
      curves.map(drawn),
      curves.map(
        ({ tag, x: across, y: up }) =>
          tag && label(x.place(across[0]), y.place(up[0]) - 8, 'middle', tag, true),
      ),
    ],
  );
}

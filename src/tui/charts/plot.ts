import { max, range, sort } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { drawnRows } from '../../text/chart-rows.js';
import {
  extentOf,
  linearScale,
  logScale,
  mapExtents,
  type Extent,
  type Scale,
} from '../../text/chart-scale.js';
import { paint, type Tone } from '../base/tones.js';
import { Canvas, type Dot, type Size, type Stroke } from './canvas.js';

export interface Curve {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly tone: Tone;
  readonly stroke?: Stroke;
  /** Written beside the curve's end, so that curves can be told apart without colour. */
  readonly label?: string;
  /** A letter on the curve's last point; the label then goes into a legend. */
  readonly mark?: string;
}

export interface PlotSpec {
  /** Each with its unit. Unless they are named, a map has east and north, and other plots have time. */
  readonly xTitle?: string;
  readonly yTitle?: string;
  /** Later ones are drawn on top. */
  readonly curves: readonly Curve[];
  /** `map` gives both axes the same scale. */
  readonly kind?: 'log' | 'map';
  /** Its x is no time, so a long step in it is no gap. */
  readonly isFunction?: boolean;
  readonly xExtent?: Extent;
  readonly yExtent?: Extent;
  /** In place of numbers. */
  readonly xTicks?: Scale['ticks'];
  /** A stretch of the x axis, marked by a line at each end. */
  readonly band?: Extent;
}

/** A terminal has room for less than three. */
function lastDecades([low, high]: Extent): Extent {
  const top = Math.log10(Math.max(high, 1e-6));
  return [clamp(Math.floor(Math.log10(Math.max(low, 1e-9))), Math.floor(top) - 2, Math.floor(top) - 1), top];
}

function scalesFor(
  { curves, kind, xExtent, yExtent, xTicks }: PlotSpec,
  { width, height }: Size,
): [Scale, Scale] {
  let x = xExtent ?? extentOf(curves.map((curve) => curve.x));
  let y = yExtent ?? extentOf(curves.map((curve) => curve.y));
  if (kind === 'map') [x, y] = mapExtents([x, y], [2 * width, 4 * height], 1.05);
  const xLabelWidth = Math.max(4, ...x.map((value) => value.toFixed(0).length));
  const yTicks = Math.min(7, Math.ceil(height / 2));
  const xScale = linearScale(x, Math.floor(width / (xLabelWidth + 4)));
  return [
    { ...xScale, ticks: xTicks ?? xScale.ticks },
    kind === 'log' ? logScale(lastDecades(y), yTicks) : linearScale(y, yTicks),
  ];
}

/** The axis line and its labels, `width` cells wide. */
export function horizontalAxis(scale: Scale, width: number): [rule: string, labels: string] {
  const rule = Array<string>(width).fill('─');
  let labels = '';
  for (const { share, label } of scale.ticks) {
    const column = Math.round(share * (2 * width - 1)) >> 1;
    const start = clamp(column - Math.floor(label.length / 2), 0, Math.max(0, width - label.length));
    if (labels && start <= labels.length) continue;
    rule[column] = '┬';
    labels = labels.padEnd(start) + label;
  }
  return [rule.join(''), labels];
}

/** Each label goes beside its curve's end, or as near as the others allow. They keep the order of the ends. */
function endLabels(ends: readonly (readonly [Curve, Dot])[], height: number): string[] {
  const rows = range(height).map(() => '');
  let row = -1;
  sort(ends, ([, [, y]]) => y || 0).forEach(([{ label, tone }, [, y]], index) => {
    row = Math.max(row + 1, Math.min(Math.round(y / 4 - 0.4) || 0, height - ends.length + index));
    rows[row] = paint(tone, ` ${label}`);
  });
  return rows;
}

export function plotLines(spec: PlotSpec, { width, height }: Size): string[] {
  const labelled = spec.curves.filter((curve) => curve.label && !curve.mark);
  const margin = max(labelled, (curve) => ` ${curve.label}`.length) ?? 0;
  const rows = height - 3;
  if (rows < 1 || width < margin + 16) return [paint('faint', 'Too small for a chart.')];

  const widestTick = (scale: Scale): number => max(scale.ticks, (tick) => tick.label.length) ?? 0;
  // A map's scale depends on its width, and so on the labels: leave a cell for a longer one.
  const gutter =
    widestTick(scalesFor(spec, { width: width - margin - 6, height: rows })[1]) +
    (spec.kind === 'map' ? 1 : 0);
  const area = { width: Math.max(1, width - gutter - 1 - margin), height: rows };
  const [xScale, yScale] = scalesFor(spec, area);
  const canvas = new Canvas(area);
  const dotOf = ({ x, y }: Curve, row: number): Dot => [
    xScale.share(x[row]) * (canvas.dotsWide - 1),
    (1 - yScale.share(y[row])) * (canvas.dotsHigh - 1),
  ];
  const endOf = (curve: Curve): Dot => dotOf(curve, curve.x.length - 1);
  const bandDots = spec.band?.map((x) => xScale.share(x) * (canvas.dotsWide - 1)) ?? [];
  for (const x of bandDots)
    canvas.path(
      [0, canvas.dotsHigh].map((y) => [x, y]),
      'plain',
    );
  const xAxis = spec.kind === 'map' ? 'place' : spec.isFunction ? 'other' : 'time';
  for (const curve of spec.curves) {
    for (const rows of drawnRows(curve, 8 * canvas.dotsWide, xAxis))
      canvas.path(
        rows.map((row) => dotOf(curve, row)),
        curve.tone,
        curve.stroke,
      );
    if (curve.mark) canvas.label(endOf(curve), curve.mark, curve.tone);
  }

  const tickAt = new Map(
    yScale.ticks.map(({ share, label }) => [Math.round((1 - share) * (canvas.dotsHigh - 1)) >> 2, label]),
  );
  const labels = endLabels(
    labelled.map((curve) => [curve, endOf(curve)]),
    rows,
  );
  const { xTitle = spec.kind === 'map' ? 'east (m)' : 'time (s)', yTitle = 'north (m)' } = spec;
  const marked = spec.curves.filter(({ mark, label }) => mark && label);
  const legend = marked.map(({ mark, label }) => `  ${mark} ${label}`);
  const spare = width - yTitle.length - legend.join('').length;
  const keys =
    spare < 0 ? '' : ' '.repeat(spare) + legend.map((key, i) => paint(marked[i].tone, key)).join('');
  const [rule, xLabels] = horizontalAxis(xScale, area.width);
  const titled = `${rule.slice(0, Math.max(0, area.width + margin - xTitle.length - 1))} ${xTitle}`;
  return [
    paint('faint', yTitle.slice(0, width)) + keys,
    ...canvas.lines().map((line, row) => {
      const tick = (tickAt.has(row) ? `${tickAt.get(row)}┤` : '│').padStart(gutter + 1).slice(-gutter - 1);
      return paint('faint', tick) + line + labels[row];
    }),
    paint('faint', `${' '.repeat(gutter)}└${titled}`),
    paint('faint', ' '.repeat(gutter + 1) + xLabels),
  ];
}

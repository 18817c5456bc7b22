import type { Columns3, Span } from '../../flight/flight.js';
import type { WindHistory } from '../../steps/results.js';
import { plot, type Curve } from '../charts/plot.js';
import type { View } from '../text/line.js';

const AXIS_TONES = ['accent', 'second', 'warning'] as const;

export const axisCurves = (
  timeS: Float64Array,
  columns: Columns3,
  factor = 1,
  labels: readonly string[] = ['x', 'y', 'z'],
): Curve[] =>
  columns.map((column, axis) => ({
    x: timeS,
    y: column.map((value) => value * factor),
    tone: AXIS_TONES[axis],
    label: labels[axis],
  }));

export const windPlot = ({ timeS, windNedMps }: WindHistory, band?: Span): View =>
  plot({
    xTitle: 'time (s)',
    yTitle: 'air moving towards (m/s)',
    curves: axisCurves(timeS, windNedMps, 1, ['north', 'east', 'down']),
    band,
  });

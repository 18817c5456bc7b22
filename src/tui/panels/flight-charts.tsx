import type { FC } from 'react';
import type { Columns3, Span } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import type { FlightReference, WindHistory } from '../../steps/results.js';
import { decimal } from '../../text/wording.js';
import type { Curve } from '../charts/plot.js';
import { Plot, PlotPanel } from '../components/charts.js';

const AXIS_TONES = ['accent', 'second', 'warning'] as const;

export const axisCurves = (
  x: Float64Array,
  columns: Columns3,
  factor = 1,
  labels = ['x', 'y', 'z'],
): Curve[] =>
  columns.map((column, axis) => ({
    x,
    y: column.map((value) => value * factor),
    tone: AXIS_TONES[axis],
    label: labels[axis],
  }));

export const WindPanel: FC<{ readonly wind: WindHistory; readonly note: string; readonly band?: Span }> = ({
  wind,
  ...props
}) => {
  const curves = axisCurves(wind.timeS, wind.windNedMps, 1, ['north', 'east', 'down']);
  return <PlotPanel title="Wind" yTitle="air moving towards (m/s)" curves={curves} {...props} />;
};

/** A flight's altitude over `wholeS`, with the part that is being chosen marked on it. */
export const SpanPreview: FC<Pick<FlightReference, 'track'> & Readonly<Record<'wholeS' | 'partS', Span>>> = ({
  track,
  wholeS,
  partS,
}) => {
  const rows = rowsIn(track, partS);
  const [start, end, length] = [...partS, partS[1] - partS[0]].map((timeS) => decimal(timeS, 0));
  const curves: Curve[] = [
    { x: track.timeS, y: track.heightM, tone: 'faint', stroke: 'dashed' },
    { x: track.timeS.subarray(...rows), y: track.heightM.subarray(...rows), tone: 'accent' },
  ];
  const yTitle = `altitude (m); chosen: ${start} to ${end} s, ${length} s long`;
  return <Plot yTitle={yTitle} xExtent={wholeS} band={partS} curves={curves} />;
};

import type { Span } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import type { FlightReference } from '../../steps/results.js';
import { decimal } from '../../text/wording.js';
import { plot } from '../charts/plot.js';
import type { View } from '../text/line.js';

/** A flight's altitude over `wholeS`, with the part that is being chosen marked on it. */
export function spanPreview({ track }: FlightReference, wholeS: Span, partS: Span): View {
  const rows = rowsIn(track, partS);
  const [start, end, length] = [...partS, partS[1] - partS[0]].map((timeS) => decimal(timeS, 0));
  return plot({
    xTitle: 'time (s)',
    yTitle: `altitude (m); chosen: ${start} to ${end} s, ${length} s long`,
    xExtent: wholeS,
    band: partS,
    curves: [
      { x: track.timeS, y: track.heightM, tone: 'faint', stroke: 'dashed' },
      { x: track.timeS.subarray(...rows), y: track.heightM.subarray(...rows), tone: 'accent' },
    ],
  });
}

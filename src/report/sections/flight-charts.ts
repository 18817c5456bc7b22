import type { Columns3 } from '../../flight/flight.js';
import type { Provenance } from '../../review/result.js';
import type { FlightReference, WindHistory } from '../../steps/results.js';
import type { Extent } from '../../text/chart-scale.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import type { Markup } from '../html/markup.js';

// What the sections on single flights share.

/** All that they need to know of the flights. An `Outcome` has it. */
export interface Flights {
  readonly provenance: Provenance;
  readonly references: {
    readonly flights: readonly Pick<FlightReference, 'name' | 'role' | 'windowS' | 'logSpanS'>[];
  };
}

export const FLIGHT_TIME = 'time in the flight (s)';
const AXIS_TONES = ['first', 'second', 'third'] as const;

export const since = (startS: number, timeS: Float64Array): Float64Array => timeS.map((atS) => atS - startS);

/** Where a flight's time axes start: GPS seconds of the week would make poor labels. */
export const startOf = ({ references }: Flights, flight: string): number =>
  references.flights.find(({ name }) => name === flight)?.windowS[0] ?? 0;

export const flightTitle = ({ provenance }: Flights, name: string): string =>
  `Flight "${name}"${provenance.simulatedFlights.includes(name) ? ' (simulated)' : ''}`;

export const threeCurves = (
  x: Float64Array,
  columns: Columns3,
  labels: readonly string[],
  factor = 1,
): Curve[] =>
  columns.map((column, axis) => ({
    x,
    y: column.map((value) => value * factor),
    tone: AXIS_TONES[axis],
    label: labels[axis],
  }));

export const windChart = (title: string, wind: WindHistory, startS: number, outageS?: Extent): Markup =>
  lineChart({
    title,
    xTitle: FLIGHT_TIME,
    yTitle: 'wind (m/s)',
    curves: threeCurves(since(startS, wind.timeS), wind.windNedMps, ['northwards', 'eastwards', 'downwards']),
    shaded: outageS && { label: 'outage', spans: [[outageS[0] - startS, outageS[1] - startS]] },
  });

import {
  describeIndependence,
  describeOutage,
  describeTurbulence,
  explainError,
} from '../../review/explain-outage.js';
import type { FlightOutage, OutageResult, OutageRun } from '../../steps/results.js';
import { extentOf } from '../../text/chart-scale.js';
import { metres } from '../../text/wording.js';
import { barChart } from '../charts/bar-chart.js';
import type { Tone } from '../charts/figure.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, grid, table } from '../html/page.js';
import { SWEEP_COLUMNS } from '../tables/result-tables.js';
import { evidencePart } from './evidence.js';
import { flightTitle, since, startOf, windChart, type Flights } from './flight-charts.js';

const FILTERS = [
  { key: 'ins', name: 'INS', tone: 'second' },
  { key: 'deadReckoning', name: 'dead reckoning', tone: 'third' },
  { key: 'vdm', name: 'VDM', tone: 'first' },
] as const;

function errorChart(flight: FlightOutage): Markup {
  const x = since(flight.outageS[0], flight.timeS);
  const curves = FILTERS.flatMap(({ key, name, tone }): Curve[] => [
    { x, y: flight[key].errorM, tone, label: name },
    { x, y: flight[key].sigmaM, tone, stroke: 'dashed', label: key === 'vdm' ? 'σ of each' : undefined },
  ]);
  const [lowM, highM] = extentOf(
    curves.map(({ y }) => y),
    0,
  );
  return lineChart({
    title: 'Position error against the reference',
    xTitle: 'time without GNSS (s)',
    yTitle: 'error (m)',
    kind: 'log',
    height: 330,
    yExtent: [Math.max(lowM, Math.min(1, highM / 100)), highM],
    curves,
  });
}

function trackChart(flight: FlightOutage): Markup {
  const track = (
    { eastM, northM }: Pick<OutageRun, 'eastM' | 'northM'>,
    tone: Tone,
    label: string,
  ): Curve[] => [
    { x: eastM, y: northM, tone, label, stroke: tone === 'second' || tone === 'third' ? 'thin' : 'solid' },
    { x: eastM.slice(-1), y: northM.slice(-1), tone, stroke: 'dots' },
  ];
  return lineChart({
    title: 'Tracks in the outage, each ending at a dot',
    xTitle: 'east (m)',
    yTitle: 'north (m)',
    kind: 'map',
    height: 330,
    curves: [
      ...track({ eastM: flight.referenceEastM, northM: flight.referenceNorthM }, 'grey', 'reference'),
      ...FILTERS.flatMap(({ key, name, tone }) => track(flight[key], tone, name)),
    ],
  });
}

function budgetChart({ budget }: FlightOutage): Markup {
  const parts = [
    ['all of it', budget.totalM, 'first'],
    ['change of wind', budget.windM, 'grey'],
    ['heading', budget.headingM, 'grey'],
    ['model and sensors', budget.remainderM, 'grey'],
  ] as const;
  return barChart({
    title: "The VDM's horizontal error at the outage's end",
    xTitle: 'error (m)',
    keys: [],
    noteTitles: [''],
    extent: [0, Math.max(1, ...parts.map(([, value]) => value))],
    rows: parts.map(([label, value, tone]) => ({ label, bars: [{ value, tone }], notes: [metres(value)] })),
  });
}

function flightPart(outcome: Flights, flight: FlightOutage): Markup {
  const { name, sweep, wind, outageS } = flight;
  return markup`<h3>${flightTitle(outcome, name)}</h3><p>${describeOutage(flight)} ${describeIndependence(flight)}</p>
    ${grid(2, [errorChart(flight), trackChart(flight)])}
    ${sweep.length > 0 && table(sweep, SWEEP_COLUMNS)}
    ${grid(2, [
      windChart('The wind, as found afterwards with GNSS', wind, startOf(outcome, name), outageS),
      markup`<div>${budgetChart(flight)}<p>${explainError(flight)} ${describeTurbulence(flight)}</p></div>`,
    ])}`;
}

export function outageSection(outcome: Flights & { readonly outages: OutageResult }): Content {
  const { flights, headline } = outcome.outages;
  const headlineFirst = flights.toSorted((a, b) => Number(b.name === headline) - Number(a.name === headline));
  return [
    evidencePart(outcome.outages),
    flights.length > 0 &&
      footnote(
        'Below is one outage of each flight, with errors in three dimensions. The three filters run on the same on-board sensors until GNSS is cut, and are compared with the smoothed solution that kept it. Dead reckoning (DR) is the INS with airspeed and the last wind, as autopilots fly. The tables give the largest errors of outages all along the flight, and err/σ is the median at their ends: near 1, the predicted σ can be trusted.',
      ),
    headlineFirst.map((flight) => flightPart(outcome, flight)),
  ];
}

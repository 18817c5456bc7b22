import type { Platform } from '../../model/platform.js';
import type { Outcome } from '../../review/result.js';
import { headlineFlight } from '../../steps/headline.js';
import type { FlightOutage, OutageResult, SignalFit } from '../../steps/results.js';
import { extentOf } from '../../text/chart-scale.js';
import { decimal, figure } from '../../text/wording.js';
import { barChart } from '../charts/bar-chart.js';
import { legend } from '../charts/figure.js';
import { heatMap } from '../charts/heat-map.js';
import { lineChart } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, grid, numeric, table } from '../html/page.js';
import { INNOVATION_COLUMNS } from '../tables/result-tables.js';
import { FLIGHT_TIME, flightTitle, since, startOf, type Flights } from './flight-charts.js';

function fitChart({ signal, unit, rSquared, timeS, measured, predicted }: SignalFit, startS: number): Markup {
  const x = since(startS, timeS);
  return lineChart({
    title: `${signal}, R² = ${decimal(rSquared, 2)}`,
    xTitle: FLIGHT_TIME,
    yTitle: unit,
    height: 180,
    curves: [
      { x, y: measured, tone: 'grey' },
      { x, y: predicted, tone: 'first', stroke: 'thin' },
    ],
  });
}

const innovationTable = (flights: readonly FlightOutage[]): Markup =>
  table(
    flights.flatMap(({ name, innovations }) =>
      innovations.map((check, i) => ({ ...check, flight: i === 0 && name })),
    ),
    [{ title: 'flight', cell: ({ flight }) => flight }, ...INNOVATION_COLUMNS],
  );

function noiseTable({ sensors: { imu }, processNoise: noise }: Platform): Markup {
  const rows: [string, readonly number[], string][] = [
    ['Accelerometer white noise x, y, z', imu.accelerometer.whiteDensity, 'm/s² per √Hz'],
    ['Gyro white noise x, y, z', imu.gyro.whiteDensity, 'rad/s per √Hz'],
    [
      'Wind drift, horizontal and vertical',
      [noise.windDriftHorizontal, noise.windDriftVertical],
      'm/s per √s',
    ],
    ['Gusts, horizontal and vertical', [noise.gustHorizontalMps, noise.gustVerticalMps], 'm/s'],
    [
      'Fast gusts, horizontal and vertical',
      [noise.fastGustHorizontalMps ?? 0, noise.fastGustVerticalMps ?? 0],
      'm/s',
    ],
    ['Slow gusts, horizontal', [noise.slowGustMps ?? 0], 'm/s'],
    ['Time of slow gusts', [noise.slowGustTimeS ?? 0], 's'],
    ['Shear', [noise.windShearPerS ?? 0], 'm/s per m'],
    ['Gust time and roll-off', [noise.gustTimeS, noise.gustRollOffS], 's'],
    ['Model error in force x, y, z', noise.forceBodyMps2, 'm/s²'],
    ['Model error in moment x, y, z', noise.momentBodyRadps2, 'rad/s²'],
    ['Time of model error, force and moment', [noise.forceTimeS, noise.momentTimeS], 's'],
    ['White model error in moment x, y, z', noise.momentWhiteDensity, 'rad/s² per √Hz'],
    ["Jitter of the surfaces' timing", [noise.surfaceJitterS], 's'],
  ];
  return table(rows, [
    { title: 'Source', cell: ([source]) => source },
    numeric('Level', ([, values]) => values.map((value) => figure(value, 2)).join(', ')),
    { title: 'Unit', cell: ([, , unit]) => unit },
  ]);
}

/** How well the model predicts the flights. It needs no calibration. */
export function modelFitPart(source: Flights & { readonly outages: OutageResult }): Content {
  const flight = headlineFlight(source.outages);
  if (!flight) return undefined;
  return markup`<h3>Measured against predicted</h3>
    ${footnote(`${flightTitle(source, flight.name)}, with the model flown on the commands alone for a second at a time, from the filter's state. Each chart shows the liveliest half minute. Gusts and vibration are not predicted, so R² is low on an axis that the flight hardly excited.`)}
    ${legend([
      { label: 'measured', tone: 'grey', stroke: 'solid' },
      { label: 'predicted', tone: 'first', stroke: 'thin' },
    ])}
    ${grid(
      2,
      flight.fits.map((fit) => fitChart(fit, startOf(source, flight.name))),
    )}
    <h3>Consistency of the innovations</h3>${innovationTable(source.outages.flights)}
    ${footnote('Where the noise model is right, the normalised variance is 1 and the autocorrelation 0.')}`;
}

export const validationSection = (outcome: Outcome): Markup =>
  markup`${modelFitPart(outcome)}<h3>Noise in flight</h3>${noiseTable(outcome.parameters.platform)}`;

export function observabilitySection(outcome: Flights & { readonly outages: OutageResult }): Content {
  const flight = headlineFlight(outcome.outages);
  if (!flight) return markup`<p>This needs a flight that is long enough for an outage.</p>`;
  const ratios = flight.uncertaintyRatios;
  const chart = (title: string, key: 'withGnss' | 'inOutage'): Markup => {
    const [low, high] = extentOf([[0.5, 2], ratios.map((ratio) => ratio[key])], 0);
    return barChart({
      title,
      xTitle: 'σ at the end / σ at the start',
      keys: [],
      ratios: true,
      extent: [Math.max(low, 1e-4), high],
      rows: ratios.map((ratio) => ({
        label: ratio.state,
        bars: [{ value: ratio[key], tone: ratio[key] > 1 ? 'second' : 'first' }],
      })),
    });
  };
  return [
    footnote(
      `${flightTitle(outcome, flight.name)}. A state whose uncertainty shrinks, to the left, is observed; one whose uncertainty grows is not.`,
    ),
    grid(2, [
      chart('Uncertainty ratios with GNSS', 'withGnss'),
      chart('Uncertainty ratios in the outage', 'inOutage'),
    ]),
    heatMap(
      "Correlation of the filter's states at the outage's end",
      ratios.map(({ state }) => state),
      flight.stateCorrelation,
    ),
  ];
}

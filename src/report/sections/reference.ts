import { isWithin } from '../../flight/spans.js';
import { groundTrackM } from '../../flight/track.js';
import { DEGREE } from '../../math/vector.js';
import { XYZ } from '../../model/navigation-space.js';
import type { Outcome } from '../../review/result.js';
import type { FlightReference } from '../../steps/results.js';
import { decimal, figure, withSigma } from '../../text/wording.js';
import { lineChart } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, grid, numeric, table } from '../html/page.js';
import { compassFacts, gnssDelayText } from '../tables/result-tables.js';
import { FLIGHT_TIME, flightTitle, since, startOf, threeCurves } from './flight-charts.js';

const SMALL = { columns: 3, height: 190, xTitle: FLIGHT_TIME };

function flightCharts({ track, history, gnss, windowS: [startS] }: FlightReference): Markup[] {
  const shaded = {
    label: 'no fixes',
    spans: gnss.gapsS.map(([fromS, toS]) => [fromS - startS, toS - startS] as const),
  };
  const ground = groundTrackM(track);
  const where = (hasFixes: boolean): Float64Array =>
    ground.y.map((northM, row) => (isWithin(gnss.gapsS, track.timeS[row]) === hasFixes ? NaN : northM));
  const [trackS, historyS] = [since(startS, track.timeS), since(startS, history.timeS)];
  const leverArm = threeCurves(historyS, history.gnssLeverArmBodyM, XYZ).map((curve, axis) => {
    const edge = (side: number): Float64Array =>
      history.gnssLeverArmBodyM[axis].map((armM, row) => armM + side * history.gnssLeverArmSigmaM[axis][row]);
    return { ...curve, band: [edge(-1), edge(1)] as const };
  });
  return [
    grid(2, [
      lineChart({
        title: 'Ground track',
        xTitle: 'east (m)',
        yTitle: 'north (m)',
        kind: 'map',
        height: 260,
        curves: [
          { ...ground, y: where(false), tone: 'grey', label: gnss.gapsS.length > 0 ? 'no fixes' : undefined },
          { ...ground, y: where(true), tone: 'first' },
        ],
      }),
      lineChart({
        title: 'Height',
        xTitle: FLIGHT_TIME,
        yTitle: 'above the ellipsoid (m)',
        height: 260,
        shaded,
        curves: [{ x: trackS, y: track.heightM, tone: 'first' }],
      }),
    ]),
    grid(3, [
      lineChart({
        ...SMALL,
        title: 'Accelerometer bias',
        yTitle: 'm/s²',
        curves: threeCurves(historyS, history.accelerometerBiasMps2, XYZ),
      }),
      lineChart({
        ...SMALL,
        title: 'Gyro bias',
        yTitle: '°/s',
        curves: threeCurves(historyS, history.gyroBiasRadps, XYZ, 1 / DEGREE),
      }),
      lineChart({ ...SMALL, title: 'GNSS lever-arm, ±1σ', yTitle: 'm', curves: leverArm }),
    ]),
  ];
}

const qualityTable = (flights: readonly FlightReference[], latencyS?: number): Markup =>
  table(flights, [
    { title: 'Flight', cell: ({ name }) => name },
    {
      title: 'GNSS',
      cell: ({ gnss }) => `${gnss.source === 'ppk' ? 'PPK' : gnss.source}, ${figure(gnss.rateHz, 2)}\u00a0Hz`,
    },
    numeric('Rejected fixes', ({ gnss }) => `${gnss.rejectedS.length} of ${gnss.fixes}`),
    numeric('Longest gap (s)', ({ gnss }) => decimal(gnss.longestGapS, 1)),
    numeric(
      'Residual, horizontal, vertical (m)',
      ({ gnss }) => `${figure(gnss.residualHorizontalM, 2)}, ${figure(gnss.residualVerticalM, 2)}`,
    ),
    numeric('Delay (ms)', ({ gnss }) => gnssDelayText(gnss, latencyS)),
    numeric('Barometer bias (m)', ({ baro }) => baro && withSigma(baro.biasM)),
    numeric('Barometer scale', ({ baro }) => baro && withSigma(baro.scale)),
  ]);

function compassPart(outcome: Outcome): Content {
  const { compass, platform } = outcome.references;
  if (!compass) return undefined;
  const x = since(startOf(outcome, compass.flight), compass.timeS);
  const degrees = (anglesRad: Float64Array): Float64Array => anglesRad.map((each) => each / DEGREE);
  const chart = lineChart({
    title: "The compass's heading against the reference",
    xTitle: FLIGHT_TIME,
    yTitle: 'error (°)',
    height: 290,
    curves: [
      { x, y: degrees(compass.loggedErrorRad), tone: 'second', stroke: 'thin', label: 'as logged' },
      { x, y: degrees(compass.errorRad), tone: 'first', stroke: 'thin', label: 'calibrated' },
    ],
  });
  const facts = table(compassFacts(compass, platform.sensors.mag), [
    { title: 'Compass', cell: ([name]) => name },
    { title: 'Fit', cell: ([, value]) => value },
  ]);
  return markup`<h3>Compass</h3>${grid(2, [chart, facts])}`;
}

export const referenceSection = (outcome: Outcome): Content => [
  footnote(
    'The INS with GNSS, smoothed, is the reference for all of the above. Biases and lever-arm are shown as the forward filter converged on them. The delay is that of each flight alone; step 3 fits it again.',
  ),
  qualityTable(outcome.references.flights, outcome.parameters.platform.loggedWith?.gnssLatencyS),
  compassPart(outcome),
  outcome.references.flights.map(
    (flight) => markup`<h3>${flightTitle(outcome, flight.name)}</h3>${flightCharts(flight)}`,
  ),
];

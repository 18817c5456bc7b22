import { max } from 'd3-array';
import { InputError } from '../../errors/input-error.js';
import { groundTrackM } from '../../flight/track.js';
import { DEGREE } from '../../math/vector.js';
import { compassFacts } from '../../report/tables/result-tables.js';
import type { FlightReference, ReferenceResult } from '../../steps/results.js';
import { decimal, figure, withSigma } from '../../text/wording.js';
import { plot, type Curve } from '../charts/plot.js';
import { numberIn, type Field, type FormSpec } from '../forms/form.js';
import { beside, panel, stacked } from '../text/layout.js';
import type { View } from '../text/line.js';
import { facts } from '../text/table.js';
import { axisCurves } from './axis-curves.js';
import { spanPreview } from './span-preview.js';
import { chosenFlight, type Page, type StageContext, type StageScreen } from './stage.js';

const sourceOf = ({ gnss }: FlightReference): string => (gnss.source === 'ppk' ? 'PPK' : 'on-board GNSS');

const groundTrack =
  ({ track }: FlightReference): View =>
  (size) => {
    const { x, y } = groundTrackM(track);
    return plot({
      kind: 'map',
      xTitle: 'east (m)',
      yTitle: 'north (m)',
      curves: [
        { x: [0], y: [0], tone: 'good', mark: 'S', label: 'start' },
        { x, y, tone: 'accent' },
        { x: x.slice(-1), y: y.slice(-1), tone: 'warning', mark: 'E', label: 'end' },
      ],
    })(size);
  };

function gnssFacts(flight: FlightReference, { platform }: ReferenceResult): View {
  const { gnss, baro } = flight;
  const { leverArmBodyM, leverArmSigmaM } = platform.sensors.gnss;
  return facts([
    ['source', `${sourceOf(flight)}, ${figure(gnss.rateHz, 2)} Hz`],
    ['fixes', `${gnss.fixes}, ${gnss.rejectedS.length} rejected`],
    ['longest gap', `${figure(gnss.longestGapS, 2)} s`],
    ['horizontal', `${figure(gnss.residualHorizontalM, 2)} m residual`],
    ['vertical', `${figure(gnss.residualVerticalM, 2)} m residual`],
    ['delay', `${withSigma({ value: 1000 * gnss.delayS.value, sigma: 1000 * gnss.delayS.sigma })} ms`],
    ...['x', 'y', 'z'].map(
      (axis, index) =>
        [
          `antenna ${axis}`,
          `${withSigma({ value: leverArmBodyM[index], sigma: leverArmSigmaM[index] })} m`,
        ] as const,
    ),
    ['baro bias', baro ? `${withSigma(baro.biasM)} m` : 'no barometer'],
    ...(baro ? [['baro scale', withSigma(baro.scale)] as const] : []),
  ]);
}

function compassPages({ compass, platform }: ReferenceResult): Page[] {
  if (!compass) return [];
  const curve = (anglesRad: Float64Array): Pick<Curve, 'x' | 'y'> => ({
    x: compass.timeS,
    y: anglesRad.map((each) => each / DEGREE),
  });
  const errors = plot({
    xTitle: 'time (s)',
    yTitle: 'error of heading (°)',
    curves: [
      { ...curve(compass.loggedErrorRad), tone: 'second', stroke: 'points', label: 'as logged' },
      { ...curve(compass.errorRad), tone: 'accent', label: 'calibrated' },
    ],
  });
  const fit = panel('Its calibration', facts(compassFacts(compass, platform.sensors.mag)));
  return [
    { title: 'Compass', view: beside(panel('Compass', errors, `flight: ${compass.flight}`), [fit, 39]) },
  ];
}

function pagesOf(flight: FlightReference, result: ReferenceResult, roomy: boolean): Page[] {
  const { track, history } = flight;
  const note = `flight: ${flight.name}`;
  const converging = (
    title: string,
    yTitle: string,
    columns: typeof history.gyroBiasRadps,
    factor = 1,
  ): View =>
    panel(
      title,
      plot({ xTitle: 'time (s)', yTitle, curves: axisCurves(history.timeS, columns, factor) }),
      note,
    );
  const map = panel('Ground track', groundTrack(flight), note);
  const height = panel(
    'Altitude',
    plot({
      xTitle: 'time (s)',
      yTitle: 'above the ellipsoid (m)',
      curves: [{ x: track.timeS, y: track.heightM, tone: 'accent' }],
    }),
    `window ${flight.windowS.map((timeS) => decimal(timeS, 0)).join(' to ')} s`,
  );
  const accelerometer = converging('Accelerometer bias', 'bias (m/s²)', history.accelerometerBiasMps2);
  const gyro = converging('Gyro bias', 'bias (°/s)', history.gyroBiasRadps, 1 / DEGREE);
  const antenna = converging('GNSS lever-arm', 'from the centre of mass (m)', history.gnssLeverArmBodyM);
  const antennaSigma = converging('Its uncertainty', 'σ (m)', history.gnssLeverArmSigmaM);
  const quality = panel('GNSS quality', gnssFacts(flight, result));
  return [
    {
      title: 'Track',
      view: roomy
        ? stacked(beside(map, stacked(height, [quality, 13])), [beside(accelerometer, gyro, antenna), 14])
        : beside(map, height),
    },
    { title: 'IMU errors', view: (roomy ? stacked : beside)(accelerometer, gyro) },
    { title: 'GNSS', view: beside(roomy ? stacked(antenna, antennaSigma) : antenna, [quality, 39]) },
    ...compassPages(result),
  ];
}

function windowForm(context: StageContext, index: number, reference: FlightReference | undefined): FormSpec {
  const { name, windowS } = context.flights[index];
  const [firstS, lastS] = reference
    ? [Math.floor(reference.logSpanS[0]), Math.ceil(reference.logSpanS[1])]
    : [-1e10, 1e10];
  const fields = ['Start', 'End'].map((label, end): Field => ({
    label,
    unit: 's',
    text: String(windowS?.[end] ?? (reference ? [Math.ceil, Math.floor][end](reference.windowS[end]) : '')),
    whenEmpty: 'detect',
    number: { min: firstS, max: lastS, step: 5 },
    help: "In the log's own time. Clear both to have the airborne part detected.",
  }));
  return {
    title: `Window of the flight "${name}"`,
    fields,
    preview:
      reference &&
      ((texts) =>
        spanPreview(reference, reference.logSpanS, [
          texts[0] ? numberIn(texts[0]) : reference.windowS[0],
          texts[1] ? numberIn(texts[1]) : reference.windowS[1],
        ])),
    submit: (texts) => {
      const [startS, endS] = texts.map(numberIn);
      const isDetected = texts.every((text) => text === '');
      if (!isDetected && !(endS > startS))
        throw new InputError('The end must come after the start.', 'Give both times, or clear both.');
      return context.edit(`Window of "${name}"`, [
        [['flights', index, 'window_s'], isDetected ? undefined : [startS, endS]],
      ]);
    },
  };
}

export function referenceScreen(context: StageContext): StageScreen {
  const result = context.results.references;
  const [chosen, flightKeys] = chosenFlight(context.cursor('reference flight'), context.flights);
  const flight = result?.flights.find(({ name }) => name === chosen.name);
  const bindings = [
    {
      keys: ['w'],
      hint: 'window',
      help: 'Choose the part of this flight that is used',
      run: () => context.openForm(windowForm(context, context.flights.indexOf(chosen), flight)),
    },
    ...flightKeys,
  ];
  if (!result || !flight) return { bindings };
  const { gnss, windowS } = flight;
  return {
    summary:
      `Over ${decimal(windowS[1] - windowS[0], 0)} s of "${flight.name}", the trajectory fits ${sourceOf(flight)} to ` +
      `${figure(gnss.residualHorizontalM, 2)} m; ${gnss.rejectedS.length} of ${gnss.fixes} fixes rejected.`,
    headline: `fits to ${figure(max(result.flights, (each) => each.gnss.residualHorizontalM) ?? 0, 2)} m`,
    findings: [...(context.results.logFindings ?? []), ...result.findings],
    pages: pagesOf(flight, result, context.roomy),
    bindings,
  };
}

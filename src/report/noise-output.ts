import { Document, visit } from 'yaml';
import { z } from 'zod';
import { sensorsSchema } from '../files/format/sensors.js';
import { significant } from '../math/rounding.js';
import type { AxisNoise, Bounded, ImuNoise } from '../noise/analyse.js';
import { effectiveWhiteDensity, filterErrors, WHITE_TIME_S } from '../noise/filter-errors.js';
import { textTable } from '../text/text-table.js';
import { figure, percent } from '../text/wording.js';
import { legend } from './charts/figure.js';
import { lineChart } from './charts/line-chart.js';
import { markup, type Markup } from './html/markup.js';
import { footnote, grid, page, table } from './html/page.js';
import { findingsTable } from './sections/verdict.js';

const MODEL_NOTE = `The misfit is the error at each scale that the model leaves beyond chance. A process faster than ${WHITE_TIME_S} s is the sensor's own filtering or vibration: the effective white noise includes it.`;

/** Keys to paste into a calibration file. */
export function noiseYaml(noise: ImuNoise): string {
  const imu = filterErrors(noise);
  const hasMarkov = [imu.accelerometer, imu.gyro].some((triad) => triad?.markovSigma !== undefined);
  const document = new Document({
    sensors: z.encode(sensorsSchema, { imu }),
    ...(hasMarkov && { states: { imu_gauss_markov: 'estimate' } }),
  });
  visit(document, {
    Seq: (_, list) => void (list.flow = true),
    Scalar(_, scalar) {
      if (typeof scalar.value === 'number') scalar.value = significant(scalar.value, 3);
    },
  });
  document.commentBefore = ' Measured at rest. In flight, vibration can raise the noise tenfold or more.';
  return document.toString({ flowCollectionPadding: false });
}

/** JSON writes an open end, which is infinite, as null. */
const boundedJson = ({ value, low, high }: Bounded): object => ({ value, interval: [low, high] });

const axisJson = (
  { unit, scalesS, waveletVariance, modelVariance, model }: AxisNoise,
  periodS: number,
): object => ({
  unit,
  scales_s: scalesS,
  wavelet_variance: waveletVariance.map(({ value }) => value),
  wavelet_variance_interval: waveletVariance.map(({ low, high }) => [low, high]),
  model_variance: modelVariance,
  allan_times_s: scalesS.map((scaleS) => scaleS / 2),
  allan_variance: waveletVariance.map(({ value }) => 2 * value),
  model: {
    white_per_sqrt_hz: boundedJson(model.whiteDensity),
    random_walk_per_sqrt_s: boundedJson(model.randomWalkDensity),
    gauss_markov: model.markov.map(({ sigma, timeS }) => ({
      sigma: boundedJson(sigma),
      time_s: boundedJson(timeS),
    })),
    effective_white_per_sqrt_hz: effectiveWhiteDensity(model, periodS),
    misfit: model.misfit,
  },
});

export const noiseJson = (noise: ImuNoise): object => ({
  version: 1,
  samples: noise.samples,
  rate_hz: 1 / noise.periodS,
  axes: Object.fromEntries(noise.axes.map((axis) => [axis.name, axisJson(axis, noise.periodS)])),
  yaml: noiseYaml(noise),
  warnings: noise.findings,
});

const MODEL_TITLES = ['Axis', 'Process', 'Estimate', '95% interval', 'Unit'];

function modelRows({ name, unit, model }: AxisNoise, periodS: number): string[][] {
  const digits = (value: number): string =>
    value > 0 && value < 0.01 ? value.toExponential(2) : figure(value);
  const row = (process: string, { value, low, high }: Bounded, itsUnit: string): string[] => [
    process,
    digits(value),
    Number.isFinite(high) ? `${digits(low)} to ${digits(high)}` : `${digits(low)} or more`,
    itsUnit,
  ];
  const effective = effectiveWhiteDensity(model, periodS);
  return [
    row('white noise', model.whiteDensity, `${unit} per √Hz`),
    row('random walk', model.randomWalkDensity, `${unit} per √s`),
    ...model.markov.flatMap(({ sigma, timeS }, i) => [
      row(`Gauss-Markov ${i + 1}, σ`, sigma, unit),
      row(`Gauss-Markov ${i + 1}, time`, timeS, 's'),
    ]),
    ...(effective > model.whiteDensity.value
      ? [['effective white noise', digits(effective), '', `${unit} per √Hz`]]
      : []),
    ...(model.misfit > 0 ? [['misfit', percent(model.misfit), '', '']] : []),
  ].map((cells, i) => [i === 0 ? name : '', ...cells]);
}

const recordingText = ({ samples, periodS }: ImuNoise): string =>
  `${samples} samples at ${figure(1 / periodS)} Hz, over ${figure((samples * periodS) / 3600)} h.`;

export const noiseParagraphs = (noise: ImuNoise): { recording: string; table: string; note: string } => ({
  recording: recordingText(noise),
  table: textTable([MODEL_TITLES, ...noise.axes.flatMap((axis) => modelRows(axis, noise.periodS))]),
  note: MODEL_NOTE,
});

export const allanDeviation = (waveletVariance: number): number => Math.sqrt(2 * waveletVariance);

function allanChart({ name, unit, scalesS, waveletVariance, modelVariance }: AxisNoise): Markup {
  const x = scalesS.map((scaleS) => scaleS / 2);
  const [y, low, high] = (['value', 'low', 'high'] as const).map((end) =>
    waveletVariance.map((variance) => allanDeviation(variance[end])),
  );
  return lineChart({
    title: name,
    xTitle: 'averaging time (s)',
    yTitle: `Allan deviation (${unit})`,
    kind: 'log-log',
    height: 250,
    curves: [
      { x, y, band: [low, high], tone: 'first', stroke: 'dots' },
      { x, y: modelVariance.map(allanDeviation), tone: 'second' },
    ],
  });
}

export const noisePage = (noise: ImuNoise, file: string): string =>
  page(`${file}: sensor noise`, [
    markup`<p class="faint">Sensor noise at rest</p><h1>${file}</h1><p>${recordingText(noise)}</p>`,
    noise.findings.length > 0 && findingsTable(noise.findings),
    legend([
      { label: 'measured', tone: 'first', stroke: 'dots' },
      { label: '95% interval', tone: 'first', stroke: 'band' },
      { label: 'fitted model', tone: 'second', stroke: 'solid' },
    ]),
    grid(
      2,
      [0, 3, 1, 4, 2, 5].map((axis) => allanChart(noise.axes[axis])),
    ),
    footnote(
      'The Haar wavelet variance at twice the averaging time is half the square of the Allan deviation.',
    ),
    table(
      noise.axes.flatMap((axis) => modelRows(axis, noise.periodS)),
      MODEL_TITLES.map((title, i) => ({ title, cell: (row: string[]) => row[i] })),
    ),
    footnote(MODEL_NOTE),
    markup`<h3>For a calibration file</h3><pre>${noiseYaml(noise)}</pre>`,
  ]);

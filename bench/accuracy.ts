// `npx tsx bench/accuracy.ts`: the errors of single coefficients and of attitude, on the reference flights in ../shared/data.
import { greatest, median } from 'd3-array';
import { navigate } from '../src/replay/navigate.js';
import { evaluateOutages } from '../src/steps/4-outage/outage.js';
import { calibrateCase, MAIN_TERMS, MAIN_WING_TERMS } from '../test/support/calibrate-case.js';
import { referenceCase } from '../test/support/reference-flights.js';
import { largestErrorM, rmsEulerErrorsDeg } from '../test/support/track-errors.js';

const show = (label: string, value: unknown): void =>
  console.log(
    `  ${label}:`,
    JSON.stringify(value, (_, each) => (typeof each === 'number' ? Number(each.toPrecision(3)) : each)),
  );

const folders =
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['simulated/topo', 'simulated/trainer', 'simulated/wing', 'real/thor75'];
for (const folder of folders) {
  const made = await referenceCase(folder);
  const { references, parameters, coefficients } = calibrateCase(made);
  const { platform } = parameters;
  const outages = evaluateOutages(platform, made.calibration.outage, references, made.flights);
  const outage = outages.flights.find(({ name }) => name === 'evaluation');
  if (!outage) throw new Error(`${folder} has no outage`);
  console.log(folder);
  for (const filter of ['vdm', 'ins'] as const) {
    const { maxErrorM, maxHorizontalErrorM, maxSigmaM } = outage[filter];
    show(`${filter} against the reference`, { maxErrorM, maxHorizontalErrorM, maxSigmaM });
    show(
      `${filter} sweep`,
      outage.sweep.map((row) => ({ durationS: row.durationS, outages: row.outages, ...row[filter] })),
    );
  }
  show('error budget', outage.budget);
  if (!made.truth) {
    show(
      'coefficients',
      parameters.coefficients.map(({ name, value, sigma, status }) => [name, value, sigma, status]),
    );
    continue;
  }

  const { truth, tracks, flights } = made;
  const { outageS } = outage;
  for (const filter of ['vdm', 'ins'] as const) {
    show(
      `${filter} against the truth, m`,
      largestErrorM(navigate(platform, flights[1].flight, { filter, outageS }), tracks[1], outageS),
    );
  }
  const main = platform.airframe.layout === 'flying-wing' ? MAIN_WING_TERMS : MAIN_TERMS;
  const errorOf = (key: 'value' | 'ekf') => (name: string) =>
    Math.abs(coefficients[name][key] / truth.coefficients[name] - 1);
  for (const key of ['value', 'ekf'] as const) {
    const worst = greatest(main, errorOf(key)) as string;
    show(`worst main term (${key})`, [worst, errorOf(key)(worst)]);
  }
  show(
    'median σ of the main terms',
    median(main, (name) => Math.abs(coefficients[name].sigma / coefficients[name].value)),
  );
  const names = Object.keys(truth.coefficients);
  const worstOfAll = greatest(names, errorOf('value')) as string;
  show('worst of all terms', [worstOfAll, errorOf('value')(worstOfAll)]);
  const within = names.filter(
    (name) => Math.abs(coefficients[name].value - truth.coefficients[name]) < 3 * coefficients[name].sigma,
  );
  show('within 3σ', [within.length, names.length]);
  show(
    'antenna error, m',
    platform.sensors.gnss.leverArmBodyM.map((m, axis) => m - truth.gnss_lever_arm_m[axis]),
  );
  show(
    'smoothed attitude, RMS °',
    references.flights.map(({ track }, i) => rmsEulerErrorsDeg(track, tracks[i])),
  );
  const withoutImu = navigate(platform, flights[1].flight, { without: ['imu'] });
  show(
    'attitude without the IMU, RMS °',
    rmsEulerErrorsDeg(withoutImu, tracks[1], [tracks[1].timeS[0] + 60, Infinity]),
  );
}

// `npx tsx bench/coverage.ts [FIRST_SEED] [COUNT]`: is the stated σ honest, over simulated airframes drawn at random?
import { groups, median, range } from 'd3-array';
import { calibrateCase, MAIN_TERMS, MAIN_WING_TERMS, valuesOf } from '../test/support/calibrate-case.js';
import { handlingErrors } from '../test/support/handling-errors.js';
import { randomCase } from '../test/support/random-airframe.js';

interface Row {
  readonly name: string;
  readonly main: boolean;
  readonly sigmas: number;
  readonly errorShare: number;
  readonly sigmaShare: number;
}

const percent = (share = NaN): string => `${(100 * share).toFixed(1)}%`;

function summary(rows: readonly Row[]): string {
  const main = rows.filter((row) => row.main);
  const within = rows.filter(({ sigmas }) => sigmas < 3).length;
  return (
    `${within} of ${rows.length} within 3σ (${percent(within / rows.length)}); main terms: median error ` +
    `${percent(median(main, (row) => row.errorShare))}, median σ ${percent(median(main, (row) => row.sigmaShare))}`
  );
}

const [first = 1, count = 24] = process.argv.slice(2).map(Number);
const figures: ReturnType<typeof handlingErrors> = [];
const all = range(first, first + count).flatMap((seed) => {
  const made = randomCase(seed, { evaluation: false });
  const { layout } = made.platform.airframe;
  const truth = valuesOf(made.platform);
  const { parameters } = calibrateCase(made);
  figures.push(...handlingErrors(parameters.platform, made.platform));
  const rows = parameters.coefficients.map(({ name, value, sigma }): Row => {
    const error = Math.abs(value - (truth[name] ?? 0));
    const main = (layout === 'flying-wing' ? MAIN_WING_TERMS : MAIN_TERMS).includes(name);
    return {
      name,
      main,
      sigmas: error / sigma,
      errorShare: error / Math.abs(truth[name]),
      sigmaShare: sigma / Math.abs(value),
    };
  });
  const outside = rows
    .filter(({ sigmas }) => sigmas >= 3)
    .map(({ name, sigmas }) => `${name} ${sigmas.toFixed(1)}σ`);
  const lacking = Object.keys(truth).length - rows.filter(({ name }) => name in truth).length;
  console.log(
    `${seed} ${layout}, ${lacking} true terms not in the model: ${summary(rows)} ${outside.join(', ')}`,
  );
  return rows;
});
console.log(`All: ${summary(all)}`);
for (const [name, some] of [
  ...groups(figures, (each) => each.name),
  ['all of vdmcal analyse', figures] as const,
])
  console.log(
    `${name}: ${some.filter(({ holds }) => holds).length} of ${some.length} 95% intervals hold the truth`,
  );

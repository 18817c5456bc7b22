// `npx tsx bench/mishaps.ts [FIRST_SEED] [COUNT]`: is the verdict true, on simulated airframes that are flown as users fly?
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { group, median, range, sum } from 'd3-array';
import { usableCores } from '../src/pipeline/threads/cores.js';
import { durationS } from '../src/flight/spans.js';
import { MAIN_TERMS, MAIN_WING_TERMS, reviewCase, valuesOf } from '../test/support/calibrate-case.js';
import { mishapCase } from '../test/support/field-mishaps.js';

interface Row {
  readonly seed: number;
  readonly mishap: string;
  readonly outcome: 'right' | 'stopped' | 'false failure' | 'true failure' | 'wrong model passed';
  readonly errorShare?: number;
  readonly errorOverSigma?: number;
  /** For each fitted coefficient, whether the truth is within 3σ. */
  readonly covered?: readonly boolean[];
  readonly details: string;
}

/** A model is wrong if a main derivative is off by both of these, or the held-out outage by more than 3σ. */
const WRONG = { sigmas: 4, share: 0.1 };

function study(seed: number): Row {
  const made = mishapCase(seed);
  const { mishap, platform } = made;
  try {
    const { review, coefficients, parameters, outages } = reviewCase(made);
    const truth = valuesOf(platform);
    const terms = (platform.airframe.layout === 'flying-wing' ? MAIN_WING_TERMS : MAIN_TERMS).map((name) => {
      const error = Math.abs(coefficients[name].value - truth[name]);
      return { name, sigmas: error / coefficients[name].sigma, share: error / Math.abs(truth[name]) };
    });
    const off = terms.filter(({ sigmas, share }) => sigmas > WRONG.sigmas && share > WRONG.share);
    const { vdm } = outages.flights.at(-1);
    const errorOverSigma = vdm.maxErrorM / vdm.maxSigmaM;
    const isWrong = off.length > 0 || errorOverSigma > 3;
    const failed = isWrong ? 'true failure' : 'false failure';
    const details = [
      `outage ${vdm.maxErrorM.toFixed(0)} m, ${errorOverSigma.toFixed(1)}σ`,
      `${durationS(parameters.leftOut.map(({ spanS }) => spanS)).toFixed(0)} s left out`,
      ...off.map(
        ({ name, sigmas, share }) => `${name} ${(100 * share).toFixed(0)}% and ${sigmas.toFixed(1)}σ off`,
      ),
      [
        ...new Set(review.findings.filter(({ severity }) => severity !== 'note').map(({ code }) => code)),
      ].join(' '),
    ].join('; ');
    const outcome = review.passed ? (isWrong ? 'wrong model passed' : 'right') : failed;
    return {
      seed,
      mishap,
      outcome,
      errorShare: median(terms, ({ share }) => share),
      errorOverSigma,
      covered: parameters.coefficients.map(
        ({ name, value, sigma }) => Math.abs(value - (truth[name] ?? 0)) < 3 * sigma,
      ),
      details,
    };
  } catch (error) {
    return { seed, mishap, outcome: 'stopped', details: (error as Error).message };
  }
}

async function main(first: number, count: number): Promise<void> {
  const rows: Row[] = [];
  const seeds = range(first, first + count).values();
  async function work(): Promise<void> {
    for (const seed of seeds) {
      const words = [...process.execArgv, process.argv[1], '--one', String(seed)];
      const row = JSON.parse((await promisify(execFile)(process.execPath, words)).stdout) as Row;
      console.log(
        `${seed}, ${row.mishap}: ${row.outcome}; ${(100 * (row.errorShare ?? NaN)).toFixed(1)}%; ${row.details}`,
      );
      rows.push(row);
    }
  }
  await Promise.all(range(usableCores()).map(work));
  for (const [mishap, members] of [...group(rows, (row) => row.mishap), ['all', rows] as const]) {
    const outcomes = [...group(members, ({ outcome }) => outcome)].map(
      ([outcome, { length }]) => `${length} ${outcome}`,
    );
    const error = (100 * (median(members, ({ errorShare }) => errorShare) ?? NaN)).toFixed(1);
    const ratio = median(members, ({ errorOverSigma }) => errorOverSigma)?.toFixed(2);
    const covered = members.flatMap((row) => row.covered ?? []);
    console.log(
      `${mishap}: ${outcomes.join(', ')}; median error of the main derivatives ${error}%, of the outage ${ratio}σ; ${sum(covered, Number)} of ${covered.length} coefficients within 3σ`,
    );
  }
}

const [first = '1', count = '60'] = process.argv.slice(2);
if (first === '--one') console.log(JSON.stringify(study(Number(count))));
else await main(Number(first), Number(count));

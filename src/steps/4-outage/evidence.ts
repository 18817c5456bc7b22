import { max, median, range, sort, sum, tickStep } from 'd3-array';
import { clamp } from '../../math/vector.js';
import type { Requirement } from '../../model/calibration.js';
import type {
  BandRow,
  ByFilter,
  Evidence,
  FlownOutage,
  PooledErrors,
  RequirementVerdict,
  Spread,
} from '../results.js';
import { BOUND_MISSED_ONCE_IN, LEAST_POOLED, SAME_LENGTH, SIGMA_WORTH_OUTAGES } from './thresholds.js';

const BAND_ROWS = 60;
const ROUND_LENGTH_S = 10;

/** A series has a value after each second. */
const after = (series: Float64Array, timeS: number): number =>
  series[clamp(Math.ceil(timeS), 1, series.length) - 1];

const lasts = ({ durationS }: FlownOutage, timeS: number): boolean => durationS > timeS - 1;

/** The VDM's largest error until then. Inside a real gap nobody saw it, so it is taken to have grown as its σ did. */
const errorAfterM = ({ largestM, errorM, sigmaM }: FlownOutage, timeS: number): number =>
  largestM ? after(largestM.vdm, timeS) : (errorM.vdm * after(sigmaM, timeS)) / after(sigmaM, Infinity);

/** Outages that overlap met the same wind. So those that cover one stretch of a flight count as one together. */
function weightsOf(outages: readonly FlownOutage[], timeS: number): number[] {
  const shared = (a: FlownOutage, b: FlownOutage): number =>
    a.flight === b.flight ? Math.max(0, 1 - Math.abs(a.startS - b.startS) / timeS) : 0;
  return outages.map((outage) => 1 / sum(outages, (other) => shared(outage, other)));
}

/** The least of the values that leaves no more than this share of the weight above it. */
function exceededBy(share: number, values: readonly number[], weights: readonly number[]): number {
  // An even number of like weights ties at the median, and rounding must not decide that anew at each time.
  let left = share * sum(weights) * (1 + 1e-9);
  return values[
    sort(range(values.length), (i) => -values[i]).find((i) => (left -= weights[i]) < 0) as number
  ];
}

/**
 * The error is taken to be Rayleigh, with the filter's σ times an unknown factor. That σ is right counts as a few
 * outages, which is an inverse gamma prior on the factor's square. With m outages in all, whose squared errors over σ
 * sum to S, the next square exceeds x with probability (1 + x / S)^-m. So few outages give a wider bound.
 */
function bandRow(all: readonly FlownOutage[], timeS: number): BandRow {
  const outages = all.filter((outage) => lasts(outage, timeS));
  const weights = weightsOf(outages, timeS);
  const independent = sum(weights);
  const errorsM = outages.map((outage) => errorAfterM(outage, timeS));
  const sigmasM = outages.map(({ sigmaM }) => after(sigmaM, timeS));
  const sigmaM = Math.sqrt(sum(weights, (weight, i) => weight * sigmasM[i] ** 2) / independent);
  const squares = SIGMA_WORTH_OUTAGES + sum(weights, (weight, i) => weight * (errorsM[i] / sigmasM[i]) ** 2);
  const factor = Math.sqrt(squares * (BOUND_MISSED_ONCE_IN ** (1 / (SIGMA_WORTH_OUTAGES + independent)) - 1));
  // Real errors may have a longer tail than that.
  const boundM = Math.max(factor * sigmaM, exceededBy(1 / BOUND_MISSED_ONCE_IN, errorsM, weights));
  return {
    timeS,
    outages: outages.length,
    independent,
    medianM: exceededBy(0.5, errorsM, weights),
    sigmaM,
    boundM,
  };
}

/** It never narrows with time, although the outages that last may be the better ones. */
function bandOf(outages: readonly FlownOutage[], wantedS: readonly number[]): BandRow[] {
  const longestS = Math.round(max(outages, ({ durationS }) => durationS) as number);
  const stepS = Math.max(1, tickStep(0, longestS, BAND_ROWS));
  const timesS = sort(new Set([...range(stepS, longestS, stepS), longestS, ...wantedS]));
  let boundM = 0;
  return timesS
    .filter((timeS) => outages.some((outage) => lasts(outage, timeS)))
    .map((timeS) => bandRow(outages, timeS))
    .map((row) => ({ ...row, boundM: (boundM = Math.max(boundM, row.boundM)) }));
}

/** A cut counts until then, and a real gap with the error at its end. */
function pooled(outages: readonly FlownOutage[], untilS: number): PooledErrors {
  const spreadOf = (key: keyof FlownOutage['errorM']): Spread | undefined => {
    const errorsM = outages.flatMap(({ largestM, errorM }) => {
      const series = largestM?.[key as keyof ByFilter<never>];
      return (series ? after(series, untilS) : errorM[key]) ?? [];
    });
    return errorsM.length > 0
      ? { medianM: median(errorsM) as number, worstM: max(errorsM) as number }
      : undefined;
  };
  const lengthsS = sort(outages.map(({ real, durationS }) => (real ? durationS : untilS)));
  return {
    outages: outages.length,
    real: outages.filter(({ real }) => real).length,
    lengthsS: [lengthsS[0], lengthsS[lengthsS.length - 1]],
    vdm: spreadOf('vdm') as Spread,
    deadReckoning: spreadOf('deadReckoning'),
    ins: spreadOf('ins'),
    autopilot: spreadOf('autopilot'),
  };
}

/** The length asked for, or else the longest round one that several outages reach. */
function headlineLengthS(outages: readonly FlownOutage[], wantedS: number): number {
  const longest = sort(outages, ({ durationS }) => -durationS).slice(0, LEAST_POOLED);
  const last = longest[longest.length - 1];
  if (lasts(last, wantedS)) return wantedS;
  const wholeS = Math.round(last.durationS);
  return wholeS - (wholeS > ROUND_LENGTH_S ? wholeS % ROUND_LENGTH_S : 0);
}

function judged(
  { errorM, outageS }: Requirement,
  outages: readonly FlownOutage[],
  { band, basis }: Pick<Evidence, 'band' | 'basis'>,
): RequirementVerdict {
  const row = band.find(({ timeS }) => timeS === outageS);
  // A much longer gap may have strayed only afterwards.
  const seenM = outages
    .filter(({ real, durationS }) => !real || durationS <= SAME_LENGTH * outageS)
    .map((outage) => (outage.real ? outage.errorM.vdm : errorAfterM(outage, outageS)));
  const missed = seenM.filter((each) => each > errorM).length;
  const isMissed = basis !== 'faulty' && (missed > 0 || (row?.medianM ?? 0) > errorM);
  const isShown = basis === 'held-out' && row !== undefined && row.boundM <= errorM;
  return {
    errorM,
    outageS,
    met: isMissed ? false : isShown || null,
    missed,
    worstM: max(seenM),
    boundM: row?.boundM,
    heldForS: band.findLast(({ boundM }) => boundM <= errorM)?.timeS ?? 0,
  };
}

const BASES: readonly (readonly [Evidence['basis'], (outage: FlownOutage) => boolean])[] = [
  ['held-out', ({ faulty, usedToCalibrate }) => !faulty && !usedToCalibrate],
  ['calibration', ({ faulty }) => !faulty],
  ['faulty', () => true],
];

/** The fairest test among the outages. The others do not count. */
export function countedOutages(all: readonly FlownOutage[]): {
  basis: Evidence['basis'];
  outages: FlownOutage[];
} {
  const [basis, counts] = BASES.find(([, test]) => all.some(test)) ?? BASES[0];
  return { basis, outages: all.filter(counts) };
}

/** What the outages show together, for one of `wantedS` and against a requirement. Undefined without any. */
export function weighOutages(
  all: readonly FlownOutage[],
  wantedS: number,
  requirement?: Requirement,
): Evidence | undefined {
  if (all.length === 0) return undefined;
  const { basis, outages } = countedOutages(all);
  const durationS = headlineLengthS(outages, wantedS);
  const band = bandOf(outages, requirement ? [durationS, requirement.outageS] : [durationS]);
  const { boundM, sigmaM, independent } = band.find(({ timeS }) => timeS === durationS) as BandRow;
  const gaps = outages.filter(({ real }) => real);
  return {
    basis,
    counted: outages.length,
    durationS,
    headline: pooled(
      outages.filter((outage) => lasts(outage, durationS)),
      durationS,
    ),
    gaps: gaps.length > 0 ? pooled(gaps, durationS) : undefined,
    ...{ independent, sigmaM, boundM, band },
    requirement: requirement && judged(requirement, outages, { band, basis }),
  };
}

import { median } from 'd3-array';
import type { Matrix } from 'ml-matrix';
import { QuadraticFit, type Pinned } from '../../fit/fit-uncertainty.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { CHANCE_SIGMAS, MODEL_SHARE, OVERCONFIDENT, STILL_OVERCONFIDENT } from './thresholds.js';

/** Two ways in which the flights were flown, as a division of the fit's blocks. */
export interface Split {
  /** Such as `slow and fast flight`. */
  readonly between: string;
  readonly isInside: (block: number) => boolean;
}

/** What the filter's steps may do to a coefficient. One that happens to be near zero is not spared. */
export const steppingSigma = (value: number, priorSigma: number): number =>
  MODEL_SHARE * Math.max(Math.abs(value), priorSigma);

/** Only noise levels that rest on a bound are taken as known. A coefficient there is no less uncertain for it. */
const noiseAtBounds = (fit: LikelihoodFit): Pinned =>
  new Map(fit.atBounds().flatMap((i) => (fit.parameters[i].scale === 'linear' ? [] : [[i, 0] as const])));

/**
 * Real air is not the noise model, and then the likelihood is too sure of itself. This is the weight that makes it
 * claim the scatter that its blocks show, for a typical well-determined parameter. It follows from the residuals alone.
 */
export function dataWeight(
  fit: LikelihoodFit,
  linearisation: Linearisation,
  absent: readonly number[],
): number {
  const weight = fit.weight;
  fit.weight = 1;
  const quadratic = new QuadraticFit(fit, linearisation);
  const pinned = new Map([...fit.atBounds(), ...absent].map((i) => [i, 0]));
  const claimed = quadratic.optimum(pinned).covariance.diag();
  const seen = quadratic.empiricalCovariance(pinned).diag();
  fit.weight = weight;
  const informed = linearisation.free.filter((i) => {
    const { scale, prior } = fit.parameters[i];
    return scale === 'linear' && claimed[i] > 0 && claimed[i] < 0.25 * prior.sigma ** 2;
  });
  const excess = median(informed, (i) => seen[i] / claimed[i]) ?? 1;
  return excess < (weight < 1 ? STILL_OVERCONFIDENT : OVERCONFIDENT) ? 1 : 1 / excess;
}

export interface Uncertainty {
  /** Of all parameters, with noise, timing and absent terms marginalised. */
  readonly covariance: Matrix;
  /** For each parameter, the jackknife's σ over Fisher's, and at least 1. */
  readonly widening: readonly number[];
}

function waryFit(fit: LikelihoodFit, linearisation: Linearisation): QuadraticFit {
  const priorWeights = fit.parameters.map(({ nuisance }) => (nuisance ? 0.01 : 1));
  return new QuadraticFit(
    fit,
    linearisation,
    fit.priorInformation(linearisation.point).mulRowVector(priorWeights),
  );
}

/** Each σ is the larger of Fisher's and the jackknife's, which shows how much one manoeuvre disagrees with another. */
export function uncertaintyOf(fit: LikelihoodFit, linearisation: Linearisation): Uncertainty {
  const [quadratic, pinned] = [waryFit(fit, linearisation), noiseAtBounds(fit)];
  const [fisher, empirical] = [quadratic.optimum(pinned).covariance, quadratic.empiricalCovariance(pinned)];
  const widening = fit.point.map((_, i) =>
    Math.sqrt(Math.max(1, empirical.get(i, i) / fisher.get(i, i) || 1)),
  );
  return { covariance: fisher.mulRowVector(widening).mulColumnVector(widening), widening };
}

/**
 * For each parameter, the variance that its worst split adds, and that split. Where two halves disagree beyond
 * chance, no one value holds for both, and σ grows until it is half their distance.
 */
export function disagreements(
  fit: LikelihoodFit,
  linearisation: Linearisation,
  { widening }: Uncertainty,
  splits: readonly Split[],
  absent: readonly number[],
): { variance: number; between?: string }[] {
  const quadratic = waryFit(fit, linearisation);
  const staying = fit.parameters.flatMap(({ scale }, i) =>
    scale !== 'linear' || absent.includes(i) ? [i] : [],
  );
  const worst: { variance: number; between?: string }[] = fit.point.map(() => ({ variance: 0 }));
  for (const { between, isInside } of splits) {
    quadratic
      .disagreement(new Map(staying.map((i) => [i, 0])), isInside)
      .forEach(({ difference, variance }, i) => {
        const excess = (difference ** 2 - (CHANCE_SIGMAS * widening[i]) ** 2 * Math.max(0, variance)) / 4;
        if (excess > worst[i].variance) worst[i] = { variance: excess, between };
      });
  }
  return worst;
}

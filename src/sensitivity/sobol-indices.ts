import { seededRandom } from '../math/random.js';
import type { Interval, SobolIndex } from './result.js';
import { sobolPoints } from './sobol-points.js';

/** A function of independent inputs, each uniform from 0 to 1. */
export interface SobolModel {
  readonly inputs: number;
  /** The first inputs are ranked; the others only add their variance. */
  readonly ranked: number;
  /**
   * `pair` holds a point A, then a point B. Writes the output at A with input i taken from B, for each ranked
   * input, then the outputs at A and at B. One call for all lets a model share work between them.
   */
  evaluate(pair: Float64Array, outputs: Float64Array): void;
}

// The points of one net are not independent, so resampling them would overstate the error many times over.
// The samples are split among independently scrambled nets, and the bootstrap resamples whole nets.
const NETS = 32;
const RESAMPLES = 1000;
/** 2.5%, widened as Student's t would for so few nets (Hesterberg's expanded percentile interval). */
const TAIL_RESAMPLES = 19;

/** Means over one net: of f and of f², then for each input those of d, f(B)·d and d², with d = f(A_B) - f(A). */
function momentsOfNet(model: SobolModel, power: number, seed: number, net: number): Float64Array {
  const { inputs, ranked } = model;
  const next = sobolPoints(2 * inputs, power, seededRandom(seed, net));
  const outputs = new Float64Array(ranked + 2);
  const sums = new Float64Array(2 + 3 * ranked);
  const points = 2 ** power;
  for (let point = 0; point < points; point++) {
    model.evaluate(next(), outputs);
    const atA = outputs[ranked];
    const atB = outputs[ranked + 1];
    sums[0] += (atA + atB) / 2;
    sums[1] += (atA * atA + atB * atB) / 2;
    for (let input = 0; input < ranked; input++) {
      const change = outputs[input] - atA;
      sums[2 + 3 * input] += change;
      sums[3 + 3 * input] += atB * change;
      sums[4 + 3 * input] += change * change;
    }
  }
  return sums.map((sum) => sum / points);
}

function pooled(nets: readonly Float64Array[]): Float64Array {
  const means = new Float64Array(nets[0].length);
  for (const net of nets) for (let i = 0; i < means.length; i++) means[i] += net[i] / NETS;
  return means;
}

type Estimator = (moments: Float64Array, input: number) => number;

function shareOfVariance(part: number, moments: Float64Array): number {
  const variance = moments[1] - moments[0] ** 2;
  return variance > 0 ? part / variance : 0;
}

/** Saltelli et al. (2010), Table 2 (b), on the centred output. */
const firstOrder: Estimator = (moments, input) =>
  shareOfVariance(moments[3 + 3 * input] - moments[0] * moments[2 + 3 * input], moments);

/** Jansen (1999). */
const total: Estimator = (moments, input) => shareOfVariance(moments[4 + 3 * input] / 2, moments);

/** The indices of the ranked inputs. `samples` is a power of two, and 64 or more. */
export function sobolIndices(
  model: SobolModel,
  samples: number,
  seed: number,
  progress?: (share: number) => void,
): SobolIndex[] {
  const nets = Array.from({ length: NETS }, (_, net) => {
    progress?.(net / NETS);
    return momentsOfNet(model, Math.round(Math.log2(samples / NETS)), seed, net);
  });
  const moments = pooled(nets);
  const random = seededRandom(seed, NETS);
  const resamples = Array.from({ length: RESAMPLES }, () =>
    pooled(nets.map(() => nets[Math.floor(random.uniform() * NETS)])),
  );
  const estimates = new Float64Array(RESAMPLES);
  const interval = (estimator: Estimator, input: number): Interval => {
    for (let i = 0; i < RESAMPLES; i++) estimates[i] = estimator(resamples[i], input);
    estimates.sort();
    return [estimates[TAIL_RESAMPLES - 1], estimates[RESAMPLES - TAIL_RESAMPLES]];
  };
  return Array.from({ length: model.ranked }, (_, input) => ({
    firstOrder: firstOrder(moments, input),
    total: total(moments, input),
    firstOrderInterval: interval(firstOrder, input),
    totalInterval: interval(total, input),
  }));
}

import { seededRandom, type Random } from '../math/random.js';
import type { Interval, SobolIndex } from './result.js';
import { sobolPoints } from './sobol-points.js';

/** Functions of the same independent inputs, each uniform from 0 to 1. */
export interface SobolModel {
  readonly inputs: number;
  /** For each function, how many of the first inputs are ranked; the others only add their variance. */
  readonly ranked: readonly number[];
  /**
   * `pair` holds a point A, then a point B. For each function, writes its value at A with input i taken from B,
   * for each ranked input, then its values at A and at B. One call for all lets a model share their work.
   */
  evaluate(pair: Float64Array, outputs: readonly Float64Array[]): void;
}

// The points of one net are not independent, so resampling them would overstate the error many times over.
// The samples are split among independently scrambled nets, and the bootstrap resamples whole nets.
const NETS = 32;
const RESAMPLES = 1000;
/** 2.5%, widened as Student's t would for so few nets (Hesterberg's expanded percentile interval). */
const TAIL_RESAMPLES = 19;

/** Sums f and f², then for each input d, f(B)·d and d², with d = f(A_B) - f(A). */
function accumulate(values: Float64Array, sums: Float64Array): void {
  const ranked = values.length - 2;
  const atA = values[ranked];
  const atB = values[ranked + 1];
  sums[0] += (atA + atB) / 2;
  sums[1] += (atA * atA + atB * atB) / 2;
  for (let input = 0, at = 2; input < ranked; input++, at += 3) {
    const change = values[input] - atA;
    sums[at] += change;
    sums[at + 1] += atB * change;
    sums[at + 2] += change * change;
  }
}

/** The means of those over one net, for each function. */
function momentsOfNet(model: SobolModel, power: number, random: Random): Float64Array[] {
  const next = sobolPoints(2 * model.inputs, power, random);
  const outputs = model.ranked.map((ranked) => new Float64Array(ranked + 2));
  const sums = model.ranked.map((ranked) => new Float64Array(2 + 3 * ranked));
  const points = 2 ** power;
  for (let point = 0; point < points; point++) {
    model.evaluate(next(), outputs);
    for (let i = 0; i < outputs.length; i++) accumulate(outputs[i], sums[i]);
  }
  return sums.map((ofOne) => ofOne.map((sum) => sum / points));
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

function indicesOf(nets: readonly Float64Array[], ranked: number, random: Random): SobolIndex[] {
  const moments = pooled(nets);
  const resamples = Array.from({ length: RESAMPLES }, () =>
    pooled(nets.map(() => nets[Math.floor(random.uniform() * NETS)])),
  );
  const estimates = new Float64Array(RESAMPLES);
  const interval = (estimator: Estimator, input: number): Interval => {
    for (let i = 0; i < RESAMPLES; i++) estimates[i] = estimator(resamples[i], input);
    estimates.sort();
    return [estimates[TAIL_RESAMPLES - 1], estimates[RESAMPLES - TAIL_RESAMPLES]];
  };
  return Array.from({ length: ranked }, (_, input) => ({
    firstOrder: firstOrder(moments, input),
    total: total(moments, input),
    firstOrderInterval: interval(firstOrder, input),
    totalInterval: interval(total, input),
  }));
}

/** For each function, the indices of its ranked inputs. `samples` is a power of two, and 64 or more. */
export function sobolIndices(
  model: SobolModel,
  samples: number,
  seed: number,
  progress?: (share: number) => void,
): SobolIndex[][] {
  const nets = Array.from({ length: NETS }, (_, net) => {
    progress?.(net / NETS);
    return momentsOfNet(model, Math.round(Math.log2(samples / NETS)), seededRandom(seed, net));
  });
  return model.ranked.map((ranked, i) =>
    indicesOf(
      nets.map((net) => net[i]),
      ranked,
      seededRandom(seed, NETS),
    ),
  );
}

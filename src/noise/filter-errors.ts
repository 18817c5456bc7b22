import { mean, sum } from 'd3-array';
import { triple } from '../math/vector.js';
import type { Given } from '../model/given.js';
import type { Imu, TriadErrors } from '../model/platform.js';
import type { ImuNoise, NoiseModel } from './analyse.js';

/** To a navigation filter, a process that is faster than this is white noise. */
export const WHITE_TIME_S = 1;

/** The white noise together with the fast processes, per √Hz. */
export function effectiveWhiteDensity({ whiteDensity, markov }: NoiseModel, periodS: number): number {
  const fast = markov.filter(({ timeS }) => timeS.value < WHITE_TIME_S);
  // A sampled process's spectral density at zero frequency; 2σ²T where T spans many samples.
  const densities = fast.map(
    ({ sigma, timeS }) => (sigma.value ** 2 * periodS) / Math.tanh(periodS / (2 * timeS.value)),
  );
  return Math.sqrt(whiteDensity.value ** 2 + sum(densities));
}

function triadErrors(models: readonly NoiseModel[], periodS: number): Given<TriadErrors> {
  const whiteDensity = triple((axis) => effectiveWhiteDensity(models[axis], periodS));
  // A walk too small to be seen may still be there, and a filter that is told zero stops learning the bias.
  const randomWalkDensity = Math.sqrt(mean(models, (model) => model.randomWalkDensity.high ** 2) ?? 0);
  const slow = models.flatMap(({ markov }) => markov.filter(({ timeS }) => timeS.value >= WHITE_TIME_S));
  if (slow.length === 0) return { whiteDensity, randomWalkDensity };
  const variance = sum(slow, ({ sigma }) => sigma.value ** 2);
  return {
    whiteDensity,
    randomWalkDensity,
    markovSigma: Math.sqrt(variance / models.length),
    markovTimeS: Math.exp(
      sum(slow, ({ sigma, timeS }) => sigma.value ** 2 * Math.log(timeS.value)) / variance,
    ),
  };
}

/** The fitted models in the filters' simpler form: a triad's axes share one random walk and one Gauss-Markov process. */
export function filterErrors({ axes, periodS }: ImuNoise): Given<Imu> {
  const modelsOf = (wanted: string): NoiseModel[] =>
    axes.filter(({ sensor }) => sensor === wanted).map(({ model }) => model);
  return {
    accelerometer: triadErrors(modelsOf('accel'), periodS),
    gyro: triadErrors(modelsOf('gyro'), periodS),
  };
}

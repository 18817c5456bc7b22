import { cross, max, sum } from 'd3-array';
import { SLOW_GUST_TIME_S } from '../model/defaults.js';
import type { ProcessNoise } from '../model/platform.js';

/** The horizontal wind's changes, for each axis, on its three time scales. */
export interface Turbulence {
  readonly gustMps: number;
  readonly slowGustMps: number;
  readonly slowGustTimeS: number;
  readonly driftMpsPerSqrtS: number;
}

export const turbulenceOf = (noise: ProcessNoise): Turbulence => ({
  gustMps: noise.gustHorizontalMps,
  slowGustMps: noise.slowGustMps ?? noise.gustHorizontalMps,
  slowGustTimeS: noise.slowGustTimeS ?? SLOW_GUST_TIME_S,
  driftMpsPerSqrtS: noise.windDriftHorizontal,
});

/** Never less than the platform's: its gusts also stand for what the model does not know of fast ones. */
const GUST_FACTORS = [1, 1.4, 2, 3, 5];
// The candidates run from still air to a day on which few would fly.
const SLOW_GUSTS_MPS = [0.07, 0.2, 0.4, 0.7, 1.2, 2];
const SLOW_TIME_FACTORS = [0.5, 1, 2];
const DRIFTS_MPS_PER_SQRT_S = [0.005, 0.015, 0.04, 0.08, 0.16];
const LOG_SIGMAS = { gust: 0.7, slow: 1, drift: 1 };
const SAMPLE_PERIOD_S = 0.9;
/** What a filter's estimate of the wind scatters by, from one second to the next. */
const ESTIMATE_SIGMA_MPS = 0.1;
const UNKNOWN_WIND_MPS = 10;
/** Weather changes: what was met this long ago counts less by a factor of e. */
const MEMORY_S = 1200;

/** A Kalman filter of the wind alone, with the states mean, slow eddy and gust, for one guess at the turbulence. */
class Candidate {
  logLikelihood = 0;
  /** North and east have one covariance. */
  private readonly states = [new Float64Array(3), new Float64Array(3)];
  private readonly covariance = new Float64Array(9);

  constructor(
    readonly turbulence: Turbulence,
    readonly logPrior: number,
    private readonly gustTimeS: number,
    private readonly noiseMps: number,
  ) {
    this.covariance[0] = UNKNOWN_WIND_MPS ** 2;
    this.covariance[4] = turbulence.slowGustMps ** 2;
    this.covariance[8] = turbulence.gustMps ** 2;
  }

  predict(stepS: number, correctionVariance: number): void {
    const { covariance, turbulence } = this;
    const decays = [1, Math.exp(-stepS / turbulence.slowGustTimeS), Math.exp(-stepS / this.gustTimeS)];
    for (let i = 0; i < 3; i++) {
      for (const state of this.states) state[i] *= decays[i];
      for (let j = 0; j < 3; j++) covariance[3 * i + j] *= decays[i] * decays[j];
    }
    covariance[0] += turbulence.driftMpsPerSqrtS ** 2 * stepS + correctionVariance;
    covariance[4] += turbulence.slowGustMps ** 2 * (1 - decays[1] ** 2);
    covariance[8] += turbulence.gustMps ** 2 * (1 - decays[2] ** 2);
    this.logLikelihood *= Math.exp(-stepS / MEMORY_S);
  }

  update(windNedMps: readonly number[]): void {
    const { covariance } = this;
    const shared = [0, 3, 6].map((row) => covariance[row] + covariance[row + 1] + covariance[row + 2]);
    const variance = shared[0] + shared[1] + shared[2] + this.noiseMps ** 2;
    this.states.forEach((state, axis) => {
      const innovation = windNedMps[axis] - state[0] - state[1] - state[2];
      for (let i = 0; i < 3; i++) state[i] += (shared[i] * innovation) / variance;
      this.logLikelihood -= 0.5 * (Math.log(variance) + innovation ** 2 / variance);
    });
    for (let i = 0; i < 9; i++) covariance[i] -= (shared[Math.floor(i / 3)] * shared[i % 3]) / variance;
  }
}

/**
 * Learns the day's turbulence from the wind that a filter finds while it has GNSS. Many guesses each predict that wind,
 * and are weighted by how well they do (multiple-model adaptive estimation: Magill, 1965).
 */
export class TurbulenceEstimator {
  private readonly candidates: readonly Candidate[];
  private lastS = -Infinity;
  private lastVariance = 0;

  constructor(noise: ProcessNoise) {
    const usual = turbulenceOf(noise);
    const logPrior = (ratio: number, sigma: number): number => -0.5 * (Math.log(ratio) / sigma) ** 2;
    const noiseMps = Math.hypot(ESTIMATE_SIGMA_MPS, noise.fastGustHorizontalMps ?? 0);
    this.candidates = cross(
      cross(GUST_FACTORS, SLOW_GUSTS_MPS),
      cross(SLOW_TIME_FACTORS, DRIFTS_MPS_PER_SQRT_S),
    ).map(
      ([[gustFactor, slowGustMps], [timeFactor, driftMpsPerSqrtS]]) =>
        new Candidate(
          {
            gustMps: gustFactor * usual.gustMps,
            slowGustMps,
            slowGustTimeS: timeFactor * usual.slowGustTimeS,
            driftMpsPerSqrtS,
          },
          logPrior(gustFactor, LOG_SIGMAS.gust) +
            logPrior(slowGustMps / usual.slowGustMps, LOG_SIGMAS.slow) +
            logPrior(driftMpsPerSqrtS / usual.driftMpsPerSqrtS, LOG_SIGMAS.drift),
          noise.gustTimeS,
          noiseMps,
        ),
    );
  }

  /**
   * False if it is too soon for another sample. An estimate also moves as its own error shrinks, above all in the first
   * turn. That is no turbulence, so a fall of its `variance` is allowed for.
   */
  observe(timeS: number, windNedMps: readonly number[], variance = 0): boolean {
    if (timeS - this.lastS < SAMPLE_PERIOD_S) return false;
    const correctionVariance = Math.max(0, this.lastVariance - variance);
    for (const candidate of this.candidates) {
      if (this.lastS > -Infinity) candidate.predict(timeS - this.lastS, correctionVariance);
      candidate.update(windNedMps);
    }
    [this.lastS, this.lastVariance] = [timeS, variance];
    return true;
  }

  /**
   * The gusts' variances are averaged, so that what the data leave open goes into an outage's σ. Minutes of data cannot
   * rule out a fast drift, and its variance would swamp such a mean, so the drift is averaged by its logarithm.
   */
  estimate(): Turbulence {
    const { candidates } = this;
    const logPosterior = ({ logLikelihood, logPrior }: Candidate): number => logLikelihood + logPrior;
    const best = max(candidates, logPosterior) as number;
    const weights = candidates.map((candidate) => Math.exp(logPosterior(candidate) - best));
    const total = sum(weights);
    const expected = (read: (turbulence: Turbulence) => number): number =>
      sum(candidates, ({ turbulence }, i) => weights[i] * read(turbulence)) / total;
    const slowVariance = expected(({ slowGustMps }) => slowGustMps ** 2);
    return {
      gustMps: Math.sqrt(expected(({ gustMps }) => gustMps ** 2)),
      slowGustMps: Math.sqrt(slowVariance),
      slowGustTimeS:
        expected(({ slowGustMps, slowGustTimeS }) => slowGustMps ** 2 * slowGustTimeS) / slowVariance,
      driftMpsPerSqrtS: Math.exp(expected(({ driftMpsPerSqrtS }) => Math.log(driftMpsPerSqrtS))),
    };
  }
}

import { cross, max } from 'd3-array';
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

/** What is left of the mean, the slow eddy and the gust after a step. Candidates with the same times share one. */
class Decay {
  readonly shares = [1, 0, 0];

  constructor(
    readonly slowGustTimeS: number,
    private readonly gustTimeS: number,
  ) {}

  step(stepS: number): void {
    this.shares[1] = Math.exp(-stepS / this.slowGustTimeS);
    this.shares[2] = Math.exp(-stepS / this.gustTimeS);
  }
}

/** A Kalman filter of the wind alone, with the states mean, slow eddy and gust, for one guess at the turbulence. */
class Candidate {
  logLikelihood = 0;
  private readonly north = [0, 0, 0];
  private readonly east = [0, 0, 0];
  /** North and east have one covariance. */
  private readonly covariance = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  // Kept, because hundreds of candidates take a step each second.
  private readonly shared = [0, 0, 0];
  readonly logDrift: number;

  constructor(
    readonly turbulence: Turbulence,
    readonly logPrior: number,
    private readonly decay: Decay,
    private readonly noiseMps: number,
  ) {
    this.logDrift = Math.log(turbulence.driftMpsPerSqrtS);
    this.covariance[0] = UNKNOWN_WIND_MPS ** 2;
    this.covariance[4] = turbulence.slowGustMps ** 2;
    this.covariance[8] = turbulence.gustMps ** 2;
  }

  predict(stepS: number, correctionVariance: number): void {
    const { covariance, turbulence, north, east } = this;
    const decays = this.decay.shares;
    for (let i = 0; i < 3; i++) {
      north[i] *= decays[i];
      east[i] *= decays[i];
      for (let j = 0; j < 3; j++) covariance[3 * i + j] *= decays[i] * decays[j];
    }
    covariance[0] += turbulence.driftMpsPerSqrtS ** 2 * stepS + correctionVariance;
    covariance[4] += turbulence.slowGustMps ** 2 * (1 - decays[1] ** 2);
    covariance[8] += turbulence.gustMps ** 2 * (1 - decays[2] ** 2);
  }

  update(windNedMps: readonly number[]): void {
    const { covariance, shared, north, east } = this;
    for (let i = 0; i < 3; i++) shared[i] = covariance[3 * i] + covariance[3 * i + 1] + covariance[3 * i + 2];
    const variance = shared[0] + shared[1] + shared[2] + this.noiseMps ** 2;
    const northMps = windNedMps[0] - north[0] - north[1] - north[2];
    const eastMps = windNedMps[1] - east[0] - east[1] - east[2];
    for (let i = 0; i < 3; i++) {
      const gain = shared[i] / variance;
      north[i] += gain * northMps;
      east[i] += gain * eastMps;
      for (let j = 0; j < 3; j++) covariance[3 * i + j] -= gain * shared[j];
    }
    this.logLikelihood -= Math.log(variance) + (0.5 * (northMps ** 2 + eastMps ** 2)) / variance;
  }
}

/**
 * Learns the day's turbulence from the wind that a filter finds while it has GNSS. Many guesses each predict that wind,
 * and are weighted by how well they do (multiple-model adaptive estimation: Magill, 1965).
 */
export class TurbulenceEstimator {
  private readonly decays: readonly Decay[];
  private readonly candidates: readonly Candidate[];
  private lastS = -Infinity;
  private lastVariance = 0;

  constructor(noise: ProcessNoise) {
    const usual = turbulenceOf(noise);
    const logPrior = (ratio: number, sigma: number): number => -0.5 * (Math.log(ratio) / sigma) ** 2;
    const noiseMps = Math.hypot(ESTIMATE_SIGMA_MPS, noise.fastGustHorizontalMps ?? 0);
    this.decays = SLOW_TIME_FACTORS.map((factor) => new Decay(factor * usual.slowGustTimeS, noise.gustTimeS));
    this.candidates = cross(
      cross(GUST_FACTORS, SLOW_GUSTS_MPS),
      cross(this.decays, DRIFTS_MPS_PER_SQRT_S),
    ).map(
      ([[gustFactor, slowGustMps], [decay, driftMpsPerSqrtS]]) =>
        new Candidate(
          {
            gustMps: gustFactor * usual.gustMps,
            slowGustMps,
            slowGustTimeS: decay.slowGustTimeS,
            driftMpsPerSqrtS,
          },
          logPrior(gustFactor, LOG_SIGMAS.gust) +
            logPrior(slowGustMps / usual.slowGustMps, LOG_SIGMAS.slow) +
            logPrior(driftMpsPerSqrtS / usual.driftMpsPerSqrtS, LOG_SIGMAS.drift),
          decay,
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
    const remembered = Math.exp((this.lastS - timeS) / MEMORY_S);
    for (const decay of this.decays) decay.step(timeS - this.lastS);
    for (const candidate of this.candidates) {
      candidate.logLikelihood *= remembered;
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
    const best = max(candidates, ({ logLikelihood, logPrior }) => logLikelihood + logPrior) as number;
    let [total, gustVariance, slowVariance, slowTimes, logDrifts] = [0, 0, 0, 0, 0];
    for (const { logLikelihood, logPrior, turbulence, logDrift } of candidates) {
      const weight = Math.exp(logLikelihood + logPrior - best);
      total += weight;
      gustVariance += weight * turbulence.gustMps ** 2;
      slowVariance += weight * turbulence.slowGustMps ** 2;
      slowTimes += weight * turbulence.slowGustMps ** 2 * turbulence.slowGustTimeS;
      logDrifts += weight * logDrift;
    }
    return {
      gustMps: Math.sqrt(gustVariance / total),
      slowGustMps: Math.sqrt(slowVariance / total),
      slowGustTimeS: slowTimes / slowVariance,
      driftMpsPerSqrtS: Math.exp(logDrifts / total),
    };
  }
}

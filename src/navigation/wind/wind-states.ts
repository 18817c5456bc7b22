import type { KalmanFilter } from '../../kalman/filter.js';
import { triple, type Vec3 } from '../../math/vector.js';
import { NED, type Node3 } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import { USUAL_AIR, type Wind } from './wind-model.js';

/** The horizontal wind's changes, for each axis. */
export interface Turbulence {
  readonly gustMps: number;
  readonly slowGustMps: number;
  readonly slowGustTimeS: number;
  readonly driftMpsPerSqrtS: number;
}

const VERTICAL_WIND_SIGMA_MPS = 0.3;
const PARTS = ['mean wind', 'slow gust', 'gust'];

/** The wind's part of a filter, which the VDM filter and the dead reckoning share. */
export class WindStates {
  constructor(
    private readonly kalman: KalmanFilter<Platform>,
    private readonly wind: Wind,
  ) {}

  private read(nodes: Node3): Vec3 {
    return triple((axis) => this.kalman.get(nodes[axis]));
  }

  meanNedMps(): Vec3 {
    return this.read(this.wind.meanNedMps);
  }

  totalNedMps(): Vec3 {
    return this.read(this.wind.totalNedMps);
  }

  /** Its rows of the covariance must be zero. */
  startMean(windNedMps: Vec3, horizontalSigmaMps: number): void {
    NED.forEach((axis, i) => {
      this.kalman.set(this.wind.meanNedMps[i], windNedMps[i]);
      const sigmaMps = axis === 'down' ? VERTICAL_WIND_SIGMA_MPS : horizontalSigmaMps;
      this.kalman.addVariance(this.kalman.indexOf(`mean wind ${axis}`), sigmaMps ** 2);
    });
  }

  /** The total wind is the sum of the mean and the gusts, and has the errors of all. */
  startTotal(): void {
    const { kalman } = this;
    NED.forEach((axis, i) => {
      const total = kalman.indexOf(`wind ${axis}`);
      const parts = PARTS.map((part) => kalman.indexOf(`${part} ${axis}`)).filter((index) => index >= 0);
      const sumOf = (read: (part: number) => number): number =>
        parts.reduce((sum, part) => sum + read(part), 0);
      const sumWith = (other: number): number => sumOf((part) => kalman.covariance(part, other));
      kalman.set(
        this.wind.totalNedMps[i],
        sumOf((part) => kalman.valueAt(part)),
      );
      kalman.compiled.states.forEach((_, other) => kalman.setCovariance(total, other, sumWith(other)));
      kalman.setCovariance(total, total, sumWith(total));
    });
  }

  /** Finds the horizontal wind afresh. */
  reopen(sigmaMps: number): void {
    const { kalman } = this;
    for (const axis of ['north', 'east']) {
      const [mean, total] = ['mean wind', 'wind'].map((part) => kalman.indexOf(`${part} ${axis}`));
      for (const [row, column] of [
        [mean, mean],
        [mean, total],
        [total, total],
      ])
        kalman.setCovariance(row, column, kalman.covariance(row, column) + sigmaMps ** 2);
    }
  }

  turbulence(): Turbulence {
    const { gust, slow, drift } = this.wind.levels;
    const [gustMps, slowShare, driftShare] = [gust, slow, drift].map(([{ variance }]) =>
      Math.sqrt(this.kalman.get(variance)),
    );
    return {
      gustMps,
      slowGustMps: slowShare * Math.sqrt(gustMps),
      slowGustTimeS: USUAL_AIR.slowGustTimeS,
      driftMpsPerSqrtS: driftShare * Math.sqrt(gustMps),
    };
  }
}

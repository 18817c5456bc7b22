import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import type { KalmanFilter } from '../../kalman/filter.js';
import { rotate, type Quaternion } from '../../math/rotation.js';
import { apply, cross, scaled, triple } from '../../math/vector.js';
import { bodyFromReading, TRIADS } from '../../model/imu-axes.js';
import { NED, XYZ } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import type { Epoch } from '../input/epochs.js';
import type { Source } from '../common/events.js';
import type { Health } from './health.js';
import { biasName } from '../sensors/imu.js';

/** In the order of `Epoch.imu`. */
export const IMU_AXES = TRIADS.flatMap((triad) =>
  XYZ.map((_, axis) => ({ triad, axis, source: `${triad} ${XYZ[axis]}` as Source })),
);

/** A step of a bias shows within about this time. */
const WINDOW_S = 4;
/** How old a step is when it is found: as a rule, and at the most. */
const AGE_S = { usual: 4, most: 6 };
/** Squared, and over the flight's usual. The sound flights of the score reach 41. */
const STEP_SURPRISE = 45;
const USUAL_TIME_S = 60;
/** No step is believed until the filter has settled. */
const SETTLING_S = 20;

/**
 * Finds steps in an IMU's biases, as when an autopilot changes to another. The model and every other sensor then
 * keep correcting a bias in one direction, by more than chance would.
 */
export class BiasWatch {
  /** For each axis: the sum of recent corrections, its variance, and the usual square of their ratio. Then the time watched. */
  readonly sums = new Float64Array(3 * IMU_AXES.length + 1);
  private readonly rows: readonly number[];
  private readonly predicted = new Float64Array(2 * IMU_AXES.length);
  private readonly surprises = IMU_AXES.map(() => 0);

  constructor(private readonly kalman: KalmanFilter<Platform>) {
    this.rows = IMU_AXES.map(({ triad, axis }) => kalman.indexOf(biasName(triad, axis))).filter(
      (row) => row >= 0,
    );
  }

  /** To be called before the step's updates. */
  notePrediction(): void {
    this.rows.forEach((row, i) => {
      this.predicted[2 * i] = this.kalman.valueAt(row);
      this.predicted[2 * i + 1] = this.kalman.covariance(row, row);
    });
  }

  /** To be called after them. Gives the axis that has most clearly stepped, if any has. */
  stepped(stepS: number): Source | undefined {
    const { kalman, sums, predicted, surprises } = this;
    const kept = WINDOW_S / (WINDOW_S + stepS);
    const watchedS = (sums[sums.length - 1] += stepS);
    let largest = 0;
    this.rows.forEach((row, i) => {
      const sum = (sums[3 * i] = kept * sums[3 * i] + kalman.valueAt(row) - predicted[2 * i]);
      const variance = (sums[3 * i + 1] =
        kept ** 2 * sums[3 * i + 1] + predicted[2 * i + 1] - kalman.covariance(row, row));
      const square = variance > 0 ? sum ** 2 / variance : 0;
      surprises[i] = square / Math.max(1, sums[3 * i + 2]);
      sums[3 * i + 2] +=
        ((Math.min(square, 4 * Math.max(1, sums[3 * i + 2])) - sums[3 * i + 2]) * stepS) /
        Math.min(USUAL_TIME_S, watchedS);
      largest = Math.max(largest, surprises[i]);
    });
    return watchedS >= SETTLING_S && largest > STEP_SURPRISE
      ? IMU_AXES[surprises.indexOf(largest)].source
      : undefined;
  }

  /** Opens all biases again, each with the errors that its step has left in attitude, velocity and position. */
  reopen({ sensors: { imu } }: Platform, nedFromBody: Quaternion): void {
    const { kalman } = this;
    this.rows.forEach((row, i) => {
      this.sums.fill(0, 3 * i, 3 * i + 2);
      const { triad, axis } = IMU_AXES[i];
      const { biasSigma } = imu[triad];
      const readNed = rotate(
        nedFromBody,
        apply(
          bodyFromReading(imu, triad),
          triple((j) => (j === axis ? -biasSigma : 0)),
        ),
      );
      const shiftsAfter = (ageS: number): (readonly [number, number])[] => {
        const isGyro = triad === 'gyro';
        const accelerationNed = isGyro
          ? scaled(cross(readNed, [0, 0, -STANDARD_GRAVITY_MPS2]), ageS / 2)
          : readNed;
        const velocity = scaled(accelerationNed, ageS);
        // The velocity through the air was known all along, so the wind has taken up the same error.
        const errors = {
          attitude: scaled(readNed, isGyro ? ageS : 0),
          position: scaled(velocity, ageS / 2),
          ...{ velocity, wind: velocity, 'slow gust': velocity },
        };
        return Object.entries(errors)
          .flatMap(([group, error]) =>
            NED.map((name, j) => [kalman.indexOf(`${group} ${name}`), error[j]] as const),
          )
          .filter(([other]) => other >= 0);
      };
      kalman.addCommonError([[row, biasSigma], ...shiftsAfter(AGE_S.usual)]);
      kalman.addCommonError(shiftsAfter(AGE_S.most));
    });
  }
}

/** In m/s³ and rad/s². No airframe's motion departs from a model so abruptly, time after time. */
const ROUGHEST = { accelerometer: 40, gyro: 8 };
/** Rough air and hard manoeuvres move both triads, by far more than this share of what they do to either. */
const SHARED = 0.03;
const [SHAKING_S, STEADY_S] = [0.25, 0.6];

/**
 * Sets aside each axis whose readings jump about the model's prediction while the other triad's do not, as when
 * vibration clips them. `residuals` are of this reading, and `before` of the last. True if an axis has just been set aside.
 */
export function judgeShaking(
  health: Health,
  { timeS, imuSpanS }: Epoch,
  residuals: readonly number[],
  before: readonly number[],
): boolean {
  const jumps = IMU_AXES.map(
    ({ triad }, i) =>
      Math.min(residuals[i] ** 2, (residuals[i] - before[i]) ** 2 / 2) / (ROUGHEST[triad] * imuSpanS) ** 2,
  );
  const fresh = IMU_AXES.filter(({ source }, i) => {
    const other = i < 3 ? 3 : 0;
    const shared = (jumps[other] + jumps[other + 1] + jumps[other + 2]) / SHARED;
    const wasAside = health.isAside(source);
    return health.judge(source, timeS, jumps[i] / (1 + shared), wasAside ? STEADY_S : SHAKING_S) && !wasAside;
  });
  return fresh.length > 0;
}

import type { CompiledObservation } from '../../kalman/compile-filter.js';
import { rotate } from '../../math/rotation.js';
import { norm, triple } from '../../math/vector.js';
import { NED, XYZ } from '../../model/navigation-space.js';
import { FAILING_S, IMPOSSIBLE_MPS2, IMPOSSIBLE_RADPS2 } from '../common/thresholds.js';
import type { Epoch } from '../input/epochs.js';
import { IMU_GATE } from '../sensors/imu.js';
import { IMU_AXES, judgeShaking } from './imu-watch.js';
import { LASTING_ERROR_STATES, MODEL_ERROR_STATES } from './model-errors.js';
import { ModelWatch } from './model-watch.js';
import type { NavigationFilter } from './navigation-filter.js';
import type { vdmModel } from './vdm-model.js';

/** In m/s² or rad/s: it takes all weight from a reading. */
const SET_ASIDE_SIGMA = 100;
/** A model whose errors have grown this many times in σ since the flight began is set aside. */
const FAILED_GROWTH = 6;

/** Updates the VDM filter with the IMU. Where the two disagree, an axis that shakes is set aside, or else the model is wrong. */
export class ImuUpdate {
  /** Of the last reading from the model's prediction. */
  distanceSquared = 0;
  /** Of the last reading that was judged. */
  judgedResiduals: readonly number[] = IMU_AXES.map(() => 0);
  readonly watch: ModelWatch;
  private readonly observation: CompiledObservation;

  constructor(private readonly filter: NavigationFilter<ReturnType<typeof vdmModel>>) {
    this.watch = new ModelWatch(filter.kalman, filter.model.modelErrors);
    this.observation = filter.model.compiled.observations.get('imu') as CompiledObservation;
  }

  private residual(i: number): number {
    return this.filter.kalman.memory[this.observation.residuals + i];
  }

  get isSurprised(): boolean {
    return this.distanceSquared > IMU_GATE.outlier;
  }

  /** Whether the model's last prediction was beyond anything that an aircraft does. */
  get hasLostLock(): boolean {
    const { kalman, model, isSound } = this.filter;
    const size = (first: number): number => norm(triple((axis) => this.residual(first + axis)));
    return !(
      size(0) < IMPOSSIBLE_MPS2 &&
      size(3) * kalman.get(model.imuRateHz) < IMPOSSIBLE_RADPS2 &&
      isSound
    );
  }

  /** What the IMU should have read, where it read this. */
  predicted(reading: readonly number[]): number[] {
    this.filter.kalman.innovate(this.observation, reading);
    return reading.map((measured, i) => measured - this.residual(i));
  }

  /** A model that is `unsettled` is used, and neither judges nor is judged. Only if `reopens` does a surprise change its errors. */
  use(epoch: Epoch, standing: 'suspended' | 'unsettled' | 'settled', reopens: boolean): void {
    const { kalman, model, health, holding } = this.filter;
    kalman.set(model.imuRateHz, 1 / epoch.imuSpanS);
    // Without the model, nothing could stand in for an axis.
    model.imuDoubts.forEach((doubt, i) =>
      kalman.set(
        doubt,
        standing !== 'suspended' && health?.isAside(IMU_AXES[i].source) ? SET_ASIDE_SIGMA ** 2 : 0,
      ),
    );
    this.distanceSquared = kalman.innovate(this.observation, epoch.imu);
    if (health && standing === 'settled') {
      const before = this.judgedResiduals;
      this.judgedResiduals = before.map((_, i) => this.residual(i));
      if (judgeShaking(health, epoch, this.judgedResiduals, before)) return this.forgetModelErrors();
      const growth = this.watch.growth(health.isAside('model')) / FAILED_GROWTH;
      health.judge(
        'model',
        epoch.timeS,
        Math.max(growth, this.distanceSquared / IMU_GATE.tolerance),
        FAILING_S,
      );
    }
    if (reopens && this.isSurprised) this.reopenModelErrors(epoch.stepS);
    kalman.update(this.observation, holding);
  }

  /** What was learnt from a failing model or a false reading says nothing of the model from now on. */
  forgetModelErrors(): void {
    this.filter.forget([...MODEL_ERROR_STATES, ...LASTING_ERROR_STATES]);
    this.watch.forgive();
  }

  /** A stall or a bump is the model's error, not the IMU's: it must not be put down to wind or attitude. */
  private reopenModelErrors(stepS: number): void {
    const { kalman } = this.filter;
    const { innovations, sigmas } = this.observation;
    const [forceMps2, rateRadps] = [0, 3].map((first) =>
      norm(triple((i) => kalman.memory[innovations + first + i] * kalman.memory[sigmas + first + i])),
    );
    const nedFromBody = this.filter.nedFromBody();
    XYZ.forEach((axis, i) => {
      // What the step has missed by its end, it has also left out of its integrals.
      const halfStepNedS = rotate(
        nedFromBody,
        triple((j) => (i === j ? stepS / 2 : 0)),
      );
      for (const [state, integral, size] of [
        [`force error ${axis}`, 'velocity', forceMps2],
        [`rate ${axis}`, 'attitude', rateRadps],
      ] as const)
        kalman.addCommonError([
          [kalman.indexOf(state), size],
          ...NED.map((name, j) => [kalman.indexOf(`${integral} ${name}`), size * halfStepNedS[j]] as const),
        ]);
    });
    kalman.reinnovate(this.observation);
  }
}

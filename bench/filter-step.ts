import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Matrix, solve } from 'ml-matrix';
import { compileFilter, type CompiledObservation } from '../src/kalman/compile-filter.js';
import { KalmanFilter } from '../src/kalman/filter.js';
import { wasmBackend } from '../src/math/wasm-backend.js';
import type { Platform } from '../src/model/platform.js';
import { EpochNavigator } from '../src/navigation/epoch-navigator.js';
import { epochsOf, type Epoch } from '../src/navigation/input/epochs.js';
import { VdmFilter } from '../src/navigation/filters/vdm-filter.js';
import { DEMO_PLATFORM, demoFlight } from '../src/simulate/demo.js';
import { covarianceOf, denseRows } from '../test/support/dense-filter.js';
import { fastestS, outputOf, type Comparison } from './measure.js';

const STEPS = 200;
const EIGEN_FOLDERS = ['/usr/include/eigen3', '/usr/local/include/eigen3', '/opt/homebrew/include/eigen3'];

const estimating: Platform = {
  ...DEMO_PLATFORM,
  coefficientMode: 'estimate',
  coefficients: DEMO_PLATFORM.coefficients.map((each) => ({ ...each, sigma: 0.1 * Math.abs(each.value) })),
};
const fiveMinutes = (): Epoch[] => {
  const flight = demoFlight('evaluation');
  return epochsOf(DEMO_PLATFORM, flight, [flight.imu.timeS[0], flight.imu.timeS[0] + 300]);
};

function flown(platform: Platform, filter: 'vdm' | 'ins', epochs: readonly Epoch[]): EpochNavigator {
  const navigator = new EpochNavigator(platform, { filter }, () => {});
  for (const epoch of epochs) navigator.step(epoch);
  return navigator;
}

/** One step in mid-flight, and its matrices in dense form. */
class Step {
  readonly filter: VdmFilter;
  readonly epoch: Epoch;
  readonly snapshot: Float64Array;
  readonly dense: Record<'start' | 'transition' | 'noise' | 'jacobian' | 'variance' | 'end', Matrix>;

  constructor() {
    const epochs = fiveMinutes();
    this.filter = flown(estimating, 'vdm', epochs.slice(0, 5000)).active as VdmFilter;
    this.epoch = epochs[5000];
    const { kalman } = this.filter;
    this.snapshot = kalman.snapshot();
    const start = covarianceOf(kalman);
    kalman.memory.fill(0, kalman.compiled.covariance, kalman.compiled.correction);
    kalman.predict(this.epoch.stepS);
    const noise = covarianceOf(kalman);
    // With no uncertainty in the state, the innovations' σ are the sensor's own.
    kalman.memory.fill(0, kalman.compiled.covariance, kalman.compiled.correction);
    const imu = kalman.compiled.observations.get('imu') as CompiledObservation;
    kalman.innovate(imu, this.epoch.imu);
    const variance = Matrix.diag(
      [...kalman.memory.subarray(imu.sigmas, imu.sigmas + 6)].map((sigma) => sigma ** 2),
    );
    this.run(kalman, 1);
    const [transition, jacobian] = [
      denseRows(kalman, kalman.compiled.transition.rows, true),
      denseRows(kalman, imu.jacobian),
    ];
    this.dense = { start, transition, noise, jacobian, variance, end: covarianceOf(kalman) };
  }

  run(kalman: KalmanFilter<Platform>, steps: number, from = this.snapshot): void {
    const imu = kalman.compiled.observations.get('imu') as CompiledObservation;
    kalman.memory.set(from);
    for (let step = 0; step < steps; step++) {
      kalman.predict(this.epoch.stepS);
      kalman.innovate(imu, this.epoch.imu);
      kalman.update(imu);
    }
  }

  agrees(covariance: Matrix): boolean {
    const sigmas = this.dense.end.diag().map((variance) => Math.sqrt(variance) || 1);
    return (
      Matrix.sub(covariance, this.dense.end).divRowVector(sigmas).divColumnVector(sigmas).abs().max() < 1e-6
    );
  }

  get note(): string {
    return `${this.filter.kalman.compiled.states.filter(({ name }) => name).length} states`;
  }
}

/** Ours includes the model and its Jacobians; the baseline is given them. */
export function benchStep(): Comparison {
  const step = new Step();
  const { start, transition, noise, jacobian, variance } = step.dense;
  const denseStep = (covariance: Matrix): Matrix => {
    const predicted = transition.mmul(covariance).mmul(transition.transpose()).add(noise);
    const cross = jacobian.mmul(predicted);
    return predicted.sub(
      cross.transpose().mmul(solve(cross.mmul(jacobian.transpose()).add(variance), cross)),
    );
  };
  return {
    oursS: fastestS(() => step.run(step.filter.kalman, STEPS), 200) / STEPS,
    baselineS: fastestS(() => denseStep(start), 2000),
    agree: step.agrees(denseStep(start)),
    note: step.note,
  };
}

/** Both sides are given the Jacobians. */
export function benchCovariance(): Comparison {
  const eigen = EIGEN_FOLDERS.find((folder) => existsSync(folder));
  if (!eigen || spawnSync('g++', ['--version']).status !== 0) return { skipped: 'needs g++ and Eigen 3' };
  const step = new Step();
  const { kalman, model } = step.filter;
  // Programs that evaluate the model do so before their first combination.
  const algebra = new KalmanFilter(
    compileFilter(model.space, (programs, slots) =>
      wasmBackend(
        programs.map((program) =>
          program.slice(program.findIndex((instruction) => 'combine' in instruction)),
        ),
        slots,
      ),
    ),
  );
  const prepared = kalman.memory.slice();
  prepared.set(step.snapshot);
  step.run(algebra, 1, prepared);
  const oursAgrees = step.agrees(covarianceOf(algebra));

  const folder = mkdtempSync(join(tmpdir(), 'vdmcal-bench-'));
  try {
    const { start, transition, noise, jacobian, variance } = step.dense;
    const [source, program] = [
      fileURLToPath(new URL('covariance-eigen.cpp', import.meta.url)),
      join(folder, 'eigen'),
    ];
    outputOf('g++', [
      '-O3',
      '-march=native',
      '-DNDEBUG',
      `-DSTATES=${start.rows}`,
      `-I${eigen}`,
      source,
      '-o',
      program,
    ]);
    const input = [start, transition, noise, jacobian, variance]
      .flatMap((matrix) => matrix.to1DArray())
      .join(' ');
    const [baselineS, ...end] = outputOf(program, [], { input }).trim().split(/\s+/).map(Number);
    return {
      oursS: fastestS(() => step.run(algebra, STEPS, prepared), 200) / STEPS,
      baselineS,
      agree: oursAgrees && step.agrees(Matrix.from1DArray(start.rows, start.rows, end)),
      note: step.note,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Five minutes of flight through each filter, as in Table 6.7 of the thesis. */
export function filterCosts(): { name: string; states: number; seconds: number }[] {
  const epochs = fiveMinutes();
  const filters = [
    ['INS', DEMO_PLATFORM, 'ins'],
    ['VDM, coefficients fixed', { ...estimating, coefficientMode: 'fixed' }, 'vdm'],
    ['VDM, coefficients estimated', estimating, 'vdm'],
  ] as const;
  return filters.map(([name, platform, filter]) => ({
    name,
    states:
      flown(platform, filter, epochs).active?.kalman.compiled.states.filter((state) => state.name).length ??
      0,
    seconds: fastestS(() => flown(platform, filter, epochs), 20),
  }));
}

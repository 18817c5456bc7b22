import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { earthRateNedRadps, gravityMps2, offsetNedM } from '../../../src/earth/wgs84.js';
import { compileFilter } from '../../../src/kalman/compile-filter.js';
import { KalmanFilter } from '../../../src/kalman/filter.js';
import { plainBackend } from '../../../src/math/program.js';
import { compose, fromEuler, inverse, rotate, toRotationVector } from '../../../src/math/rotation.js';
import { norm } from '../../../src/math/vector.js';
import { overlaid } from '../../../src/model/given.js';
import { DeadReckoningFilter } from '../../../src/navigation/filters/dead-reckoning-filter.js';
import { InsFilter } from '../../../src/navigation/filters/ins-filter.js';
import { VdmFilter } from '../../../src/navigation/filters/vdm-filter.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { covarianceOf, denseRows } from '../../support/dense-filter.js';

const platform = overlaid(DEMO_PLATFORM, {
  coefficients: DEMO_PLATFORM.coefficients.map((coefficient) => ({ ...coefficient, sigma: 0.01 })),
  coefficientMode: 'estimate',
  processNoise: { slowGustMps: 0.5, windShearPerS: 0.01 },
  states: { imuGaussMarkov: 'estimate', baroLeverArm: 'estimate' },
  sensors: { imu: { boresightRad: [0.1, -0.2, 0.3] }, airspeed: { leverArmBodyM: [0.4, 0.1, 0] } },
});
const SIGMAS = [0.1, 0.1, 0.1];
const START = {
  timeS: 0,
  position: { latitudeRad: 0.8, longitudeRad: 0.1, heightM: 500 },
  velocityNedMps: [12, 11, -1],
  nedFromBody: fromEuler([0.5, 0.15, 0.8]),
  positionSigmaNedM: SIGMAS,
  velocitySigmaNedMps: SIGMAS,
  attitudeSigmaNedRad: SIGMAS,
};

function inField(filter) {
  Object.entries({ north: 20, east: 3, down: 43 }).forEach(([axis, ut]) =>
    filter.setValue(`mag field ${axis}`, ut),
  );
  return filter;
}

function startedVdm() {
  const filter = new VdmFilter(platform);
  const actuation = [600, 0.1, -0.05, 0.08];
  filter.start(
    platform,
    { ...START, rateBodyRadps: [0.2, 0.15, 0.25], windNedMps: [-2, 1, 0.2], horizontalWindSigmaMps: 1 },
    actuation.flatMap((state) => [state, state]),
  );
  filter.kalman.set(filter.model.imuRateHz, 50);
  return inField(filter);
}

function startedIns() {
  const filter = new InsFilter(platform, true);
  filter.start(platform, START, { imu: [1, 0.3, -11, 0.2, 0.15, 0.25] });
  return inField(filter);
}

function startedDeadReckoning() {
  const filter = new DeadReckoningFilter(platform);
  filter.start(platform, START, { imu: [1, 0.3, -11, 0.2, 0.15, 0.25] });
  filter.startWind([-2, 1, 0.2]);
  return inField(filter);
}

/** Central differences of `read` by each error state. */
function differences({ kalman }, read) {
  const snapshot = kalman.snapshot();
  const { states, stride } = kalman.compiled;
  const columns = states.map((_, j) => {
    const [up, down] = [1e-5, -1e-5].map((step) => {
      kalman.memory.set(snapshot);
      kalman.correct(new Float64Array(stride).fill(step, j, j + 1));
      return read();
    });
    return up.map((value, i) => (value - down[i]) / 2e-5);
  });
  kalman.memory.set(snapshot);
  return new Matrix(columns).transpose();
}

describe.each([
  ['VDM', startedVdm],
  ['INS', startedIns],
  ['dead-reckoning', startedDeadReckoning],
])('the %s model', (_, started) => {
  it('has the transition matrix that finite differences of a step give', () => {
    const STEP_S = 0.004;
    const filter = started();
    const { kalman } = filter;
    const snapshot = kalman.snapshot();
    kalman.predict(STEP_S);
    const [transition, { nedFromBody }] = [
      denseRows(kalman, kalman.compiled.transition.rows, true),
      filter.pose(),
    ];
    kalman.memory.set(snapshot);
    const numeric = differences(filter, () => {
      kalman.predict(STEP_S);
      const turn = toRotationVector(compose(filter.pose().nedFromBody, inverse(nedFromBody)));
      const attitude = ['attitude north', 'attitude east', 'attitude down'];
      return kalman.compiled.states.map(({ name }, i) =>
        name ? (turn[attitude.indexOf(name)] ?? kalman.valueAt(i)) : 0,
      );
    });
    kalman.compiled.states.forEach(({ name, coarse }, i) => {
      // The field's errors are folded into it at once, and keep no value.
      if (!name || /^mag (declination|field horizontal)/.test(name)) return;
      const change = numeric.getRow(i).map((value, j) => value - (i === j ? 1 : 0));
      const errors = transition.getRow(i).map((value, j) => Math.abs(value - numeric.get(i, j)));
      // Position leaves out what acceleration adds within one step.
      expect(Math.max(...errors), name).toBeLessThan(
        (coarse ? 0.2 : 0.005) * Math.max(...change.map(Math.abs)) + 1e-7,
      );
    });
  });

  it('has the observation Jacobians that finite differences give', () => {
    const filter = started();
    const { kalman } = filter;
    for (const [name, observation] of kalman.compiled.observations) {
      // The attitude error that these observe is zero at every estimate.
      if (name === 'solution' || name === 'heading') continue;
      const predicted = () => {
        kalman.innovate(observation, new Array(observation.size).fill(0));
        return [
          ...kalman.memory.subarray(observation.residuals, observation.residuals + observation.size),
        ].map((residual) => -residual);
      };
      const numeric = differences(filter, predicted);
      predicted();
      const errors = denseRows(kalman, observation.jacobian).sub(numeric).abs();
      // The antenna's swing about the IMU is taken as known.
      const frozen = (j) => name === 'velocity' && /^(rate|gyro)/.test(kalman.compiled.states[j].name);
      const worst = Math.max(...errors.to2DArray().flatMap((row) => row.filter((_error, j) => !frozen(j))));
      // So is the speed that makes an angle of the flow from the side.
      expect(worst, name).toBeLessThan((name === 'sideslip' ? 5e-3 : 1e-5) * (1 + numeric.abs().max()));
    }
  });

  it('propagates the covariance as Φ P Φᵀ + Q, and the same without WebAssembly', () => {
    const { kalman, model } = started();
    const plain = new KalmanFilter(compileFilter(model.space, plainBackend));
    const withoutCovariance = kalman.snapshot().fill(0, kalman.compiled.covariance);
    for (let step = 0; step < 3; step++) kalman.predict(0.02);
    const snapshot = kalman.snapshot();
    withoutCovariance.set(snapshot.subarray(0, kalman.compiled.covariance));
    const before = covarianceOf(kalman);
    const [noise, after] = [withoutCovariance, snapshot].map((memory) => {
      kalman.memory.set(memory);
      kalman.predict(0.02);
      return covarianceOf(kalman);
    });
    const transition = denseRows(kalman, kalman.compiled.transition.rows, true);
    expect(
      transition.mmul(before).mmul(transition.transpose()).add(noise).sub(after).abs().max(),
    ).toBeLessThan(1e-9);

    // Compiling again pads the states afresh, so only the covariance and the model's own slots line up.
    expect(plain.compiled.stride).toBe(kalman.compiled.stride);
    plain.memory.set(snapshot.subarray(0, kalman.compiled.covariance));
    before.to2DArray().forEach((row, i) => row.forEach((value, j) => plain.setCovariance(i, j, value)));
    plain.predict(0.02);
    expect(covarianceOf(plain).to2DArray()).toEqual(after.to2DArray());
  });
});

describe('the strapdown equations', () => {
  it('keep a perfect IMU at rest on the rotating Earth', () => {
    const level = overlaid(platform, { sensors: { imu: { boresightRad: [0, 0, 0] } } });
    const { latitudeRad, heightM } = START.position;
    const bodyFromNed = inverse(START.nedFromBody);
    const imu = [
      ...rotate(bodyFromNed, [0, 0, -gravityMps2(latitudeRad, heightM)]),
      ...rotate(bodyFromNed, earthRateNedRadps(latitudeRad)),
    ];
    const filter = new InsFilter(level);
    filter.start(level, { ...START, velocityNedMps: [0, 0, 0] }, { imu });
    for (let step = 1; step <= 15000; step++) filter.step({ timeS: step * 0.02, stepS: 0.02, imu, aids: [] });
    expect(norm(offsetNedM(START.position, filter.pose().position))).toBeLessThan(1e-3);
  });
});

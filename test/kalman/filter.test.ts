import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { compileFilter } from '../../src/kalman/compile-filter.js';
import { KalmanFilter } from '../../src/kalman/filter.js';
import { Smoother } from '../../src/kalman/smoother.js';
import { StateSpace } from '../../src/kalman/state-space.js';
import { add, mul, sub } from '../../src/math/expression.js';
import { plainBackend } from '../../src/math/program.js';
import { seededRandom } from '../../src/math/random.js';
import { wasmBackend } from '../../src/math/wasm-backend.js';
import { covarianceOf, denseRows } from '../support/dense-filter.js';

const STEP_S = 0.1;
const VARIANCES = [0.04, 0.01];

/** A damped cart, pushed by a Gauss-Markov force and an unknown constant one, seen by a drifting sensor. */
function cart(backend = wasmBackend) {
  const space = new StateSpace();
  const start = () => ({ value: 0, sigma: 1 });
  const push = space.state('push', { start, holdable: true });
  const drift = space.state('drift', { start, walkVariance: 0.01 });
  const [force, speed, place] = ['force', 'speed', 'place'].map((name) => space.state(name, { start }));
  space.setRate(force, sub(space.noise(0.5), force));
  space.setRate(speed, sub(add(force, push), mul(0.3, speed)));
  space.setRate(place, speed);
  space.observe('sensor', [add(place, drift), add(speed, mul(0.5, force))], VARIANCES);
  const filter = new KalmanFilter(compileFilter(space, backend));
  filter.reset(undefined);
  return { filter, sensor: filter.compiled.observations.get('sensor') };
}

const stateOf = (filter) => Matrix.columnVector(filter.compiled.states.map((_, i) => filter.valueAt(i)));
const apart = (a, b) => Matrix.sub(a, b).abs().max();
const random = seededRandom(1);
const readings = Array.from({ length: 30 }, (_, i) => [
  0.1 * i + 0.2 * random.normal(),
  1 + 0.1 * random.normal(),
]);

describe('the compiled Kalman filter', () => {
  it('discretises a Gauss-Markov process to its known decay and steady variance', () => {
    const { filter } = cart();
    const force = filter.indexOf('force');
    filter.set(filter.compiled.states[force].node, 1);
    for (let step = 0; step < 100; step++) filter.predict(STEP_S);
    expect(filter.valueAt(force) / Math.exp(-10)).toBeCloseTo(1, 4);
    expect(filter.covariance(force, force)).toBeCloseTo(0.5 / 2, 6);
    expect(filter.covariance(filter.indexOf('drift'), filter.indexOf('drift'))).toBeCloseTo(1.1, 12);
  });

  it('adds both the random walk and the driving noise of a state that has the two', () => {
    const space = new StateSpace();
    space.setRate(space.state('both', { walkVariance: 0.3 }), space.noise(0.5));
    const filter = new KalmanFilter(compileFilter(space, wasmBackend));
    filter.reset(undefined);
    filter.predict(STEP_S);
    expect(filter.covariance(0, 0)).toBeCloseTo(0.8 * STEP_S, 12);
  });

  it.each([plainBackend, wasmBackend])('updates as the dense equations do', (backend) => {
    const { filter, sensor } = cart(backend);
    for (const reading of readings) {
      filter.predict(STEP_S);
      const [x, p] = [stateOf(filter), covarianceOf(filter)];
      const distanceSquared = filter.innovate(sensor, reading);
      const h = denseRows(filter, sensor.jacobian);
      const residual = Matrix.columnVector(reading).sub(h.mmul(x));
      const spread = inverse(h.mmul(p).mmul(h.transpose()).add(Matrix.diag(VARIANCES)));
      const gain = p.mmul(h.transpose()).mmul(spread);
      filter.update(sensor);
      expect(distanceSquared).toBeCloseTo(residual.transpose().mmul(spread).mmul(residual).get(0, 0), 9);
      expect(apart(stateOf(filter), gain.mmul(residual).add(x))).toBeLessThan(1e-11);
      expect(apart(covarianceOf(filter), Matrix.sub(p, gain.mmul(h).mmul(p)))).toBeLessThan(1e-11);
      expect(covarianceOf(filter).isSymmetric()).toBe(true);
    }
  });

  it('holds holdable states, and treats the others as a full update would', () => {
    const [full, held] = [false, true].map((hold) => {
      const { filter, sensor } = cart();
      for (let step = 0; step < 5; step++) filter.predict(STEP_S);
      filter.innovate(sensor, [1, 2]);
      filter.update(sensor, hold);
      return filter;
    });
    const push = held.indexOf('push');
    expect([held.valueAt(push), held.sigma(push)]).toEqual([0, 1]);
    expect(full.sigma(push)).toBeLessThan(0.99);
    expect(held.valueAt(held.indexOf('speed'))).toBe(full.valueAt(full.indexOf('speed')));
    expect(covarianceOf(held).getRow(0)).toEqual(covarianceOf(full).getRow(0));
  });

  it('smooths as Rauch, Tung and Striebel do', () => {
    const { filter, sensor } = cart();
    const smoother = (filter.listener = new Smoother(filter));
    const real = filter.compiled.states.flatMap(({ name }, i) => (name ? [i] : []));
    const part = (matrix) => matrix.selection(real, matrix.columns > 1 ? real : [0]);
    const steps = readings.map((reading, k) => {
      filter.predict(STEP_S);
      const predicted = { x: part(stateOf(filter)), p: part(covarianceOf(filter)) };
      const transition = part(denseRows(filter, filter.compiled.transition.rows, true));
      filter.innovate(sensor, reading);
      filter.update(sensor);
      smoother.mark(k);
      return { predicted, transition, x: part(stateOf(filter)), p: part(covarianceOf(filter)) };
    });
    let expected = steps.at(-1).x;
    const visited = [];
    smoother.sweep((k) => {
      const [now, next] = [steps[k], steps[k + 1]];
      if (next) {
        const gain = now.p.mmul(next.transition.transpose()).mmul(inverse(next.predicted.p));
        expected = gain.mmul(Matrix.sub(expected, next.predicted.x)).add(now.x);
      }
      visited.push(k);
      expect(apart(part(stateOf(filter)), expected)).toBeLessThan(1e-8);
    });
    expect(visited).toHaveLength(readings.length);
  });
});

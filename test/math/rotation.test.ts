import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  compose,
  fromEuler,
  fromMatrix,
  fromRotationVector,
  inverse,
  rotate,
  toEuler,
  toMatrix,
  toRotationVector,
} from '../../src/math/rotation.js';
import { apply, DEGREE, minus, norm } from '../../src/math/vector.js';

const angle = (limit) => fc.integer({ min: -limit, max: limit }).map((degrees) => degrees * DEGREE);
const eulers = fc.tuple(angle(179), angle(89), angle(179));

describe('rotations', () => {
  it('turn the nose east at 90° of yaw, up with pitch, and the right wing down with roll', () => {
    expect(norm(minus(rotate(fromEuler([0, 0, 90 * DEGREE]), [1, 0, 0]), [0, 1, 0]))).toBeLessThan(1e-15);
    expect(rotate(fromEuler([0, 30 * DEGREE, 0]), [1, 0, 0])[2]).toBeCloseTo(-0.5, 12);
    expect(rotate(fromEuler([30 * DEGREE, 0, 0]), [0, 1, 0])[2]).toBeCloseTo(0.5, 12);
  });

  it('agree in all their forms', () => {
    const property = fc.property(eulers, (euler) => {
      const q = fromEuler(euler);
      const apart = (other) => norm(toRotationVector(compose(other, inverse(q))));
      expect(norm(minus(toEuler(q), euler))).toBeLessThan(1e-10);
      expect(apart(fromMatrix(toMatrix(q)))).toBeLessThan(1e-10);
      expect(apart(fromRotationVector(toRotationVector(q)))).toBeLessThan(1e-10);
      expect(norm(minus(rotate(q, [1, 2, 3]), apply(toMatrix(q), [1, 2, 3])))).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 3 });
  });
});

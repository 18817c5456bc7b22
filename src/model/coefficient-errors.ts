import { sum } from 'd3-array';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Random } from '../math/random.js';
import { times } from '../math/symmetric.js';
import type { Coefficient, Platform } from './platform.js';
import type { Estimate } from '../math/estimate.js';
import { termNamed } from './terms.js';

/** With the σ that hold for its inertia as it stands. An error of that scales moments and inertia alike, and cancels. */
export const givenInertia = (platform: Platform): Platform => ({
  ...platform,
  coefficients: platform.coefficients.map(({ sigmaGivenInertia = Infinity, ...coefficient }) => ({
    ...coefficient,
    sigma: Math.min(coefficient.sigma, sigmaGivenInertia),
  })),
});

export const covarianceOf = ({ coefficients, correlation }: Platform): Matrix =>
  new Matrix(
    coefficients.map((a, i) =>
      coefficients.map((b, j) => a.sigma * b.sigma * (correlation?.[i][j] ?? (i === j ? 1 : 0))),
    ),
  );

/** The drag or the lift coefficient without sideslip, rates or deflections. */
export function polarAt(
  { coefficients, correlation }: Platform,
  of: 'CFx' | 'CFz',
  alphaRad: number,
): Estimate {
  const weights = coefficients.map(({ name }) => {
    const { axis, factors } = termNamed(name);
    return axis === of && factors.every((factor) => factor === 'alpha') ? -(alphaRad ** factors.length) : 0;
  });
  const parts = coefficients.map(({ sigma }, i) => sigma * weights[i]);
  const variance = sum(parts, (a, i) =>
    sum(parts, (b, j) => a * b * (correlation?.[i][j] ?? Number(i === j))),
  );
  return {
    value: sum(coefficients, ({ value }, i) => value * weights[i]),
    sigma: Math.sqrt(Math.max(0, variance)),
  };
}

/** Independent patterns of error, in units of each coefficient's σ, whose sum has this correlation. */
export function errorPatterns(correlation: NonNullable<Platform['correlation']>): Matrix {
  // Not Cholesky: coefficients that are known only together leave the matrix singular.
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(
    new Matrix(correlation.map((row) => [...row])),
    { assumeSymmetric: true },
  );
  return eigenvectorMatrix.mulRowVector(realEigenvalues.map((variance) => Math.sqrt(Math.max(0, variance))));
}

/** Coefficients that are off by their own σ, with their own correlation. */
export function drawCoefficients({ coefficients, correlation }: Platform, random: Random): Coefficient[] {
  const normals = coefficients.map(() => random.normal());
  const sigmas = correlation ? times(errorPatterns(correlation), normals) : normals;
  return coefficients.map((each, i) => ({ ...each, value: each.value + each.sigma * sigmas[i] }));
}

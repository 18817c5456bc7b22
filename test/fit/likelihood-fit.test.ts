import { deviation, mean, range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { boundedNewton } from '../../src/fit/bounded-newton.js';
import { inTurn } from '../../src/fit/experiments.js';
import { QuadraticFit } from '../../src/fit/fit-uncertainty.js';
import { LikelihoodFit } from '../../src/fit/likelihood-fit.js';
import { seededRandom } from '../../src/math/random.js';

const COUNT = 2000;
const PARAMETERS = [
  { name: 'slope', scale: 'linear', prior: { value: 0, sigma: 10 } },
  { name: 'noise', scale: 'sigma', prior: { value: 1, sigma: 3 } },
];

/** y = 2 x + noise, fitted as if the noise were white. `memory` colours it. */
function fitLine(seed, memory) {
  const random = seededRandom(seed);
  let noise = 0;
  const x = Float64Array.from(range(COUNT), (i) => Math.sin(i / 40));
  const y = x.map(
    (value) => 2 * value + 0.3 * (noise = memory * noise + Math.sqrt(1 - memory ** 2) * random.normal()),
  );
  const run = ([slope, sigma]) => ({
    normalised: y.map((value, i) => (value - slope * x[i]) / sigma),
    sigmas: x.map(() => sigma),
  });
  const experiments = inTurn([{ blocks: 25, run }]);
  const fit = new LikelihoodFit(PARAMETERS);
  for (let iteration = 0; iteration < 6; iteration++) fit.improve(experiments, fit.linearise(experiments));
  const quadratic = new QuadraticFit(fit, fit.linearise(experiments));
  const [slope, sigma] = fit.values();
  return {
    slope,
    sigma,
    x,
    y,
    quadratic,
    fisher: Math.sqrt(quadratic.optimum().covariance.get(0, 0)),
    empirical: Math.hypot(...quadratic.blockShifts().map(([shift]) => shift)),
  };
}

describe('the likelihood fit', () => {
  it('gives the least-squares line, its noise and its σ', () => {
    const { slope, sigma, x, y, fisher } = fitLine(1, 0);
    const squares = x.reduce((total, value) => total + value ** 2, 0);
    expect(slope).toBeCloseTo(x.reduce((total, value, i) => total + value * y[i], 0) / squares, 3);
    expect(sigma).toBeCloseTo(deviation(y.map((value, i) => value - slope * x[i])), 2);
    expect(fisher / (sigma / Math.sqrt(squares))).toBeCloseTo(1, 1);
  });

  it("states the true scatter under coloured noise, where Fisher's σ is far too small", () => {
    const fits = range(40).map((seed) => fitLine(seed, 0.85));
    const scatter = deviation(fits, ({ slope }) => slope);
    expect(mean(fits, ({ fisher }) => fisher) / scatter).toBeLessThan(0.45);
    expect(mean(fits, ({ empirical }) => empirical) / scatter).toBeGreaterThan(0.75);
    expect(mean(fits, ({ empirical }) => empirical) / scatter).toBeLessThan(1.35);
  });

  it('gains on held-out data from a term that is there', () => {
    const { quadratic, slope } = fitLine(2, 0);
    const noiseOnly = new Map([[1, 0]]);
    expect(quadratic.heldOutGain(new Map([...noiseOnly, [0, -slope]]), noiseOnly)).toBeGreaterThan(1000);
    expect(quadratic.heldOutGain(new Map([...noiseOnly, [0, 0]]), noiseOnly)).toBeLessThan(0);
  });

  it('moves the others when one step meets its bound', () => {
    const evidence = {
      score: [3, 0],
      information: new Matrix([
        [2, 1],
        [1, 2],
      ]),
    };
    const open = [-Infinity, Infinity];
    expect(boundedNewton(evidence, [open, open]).map((move) => move.toFixed(9))).toEqual([
      '2.000000000',
      '-1.000000000',
    ]);
    expect(boundedNewton(evidence, [[-1, 1], open]).map((move) => move.toFixed(9))).toEqual([
      '1.000000000',
      '-0.500000000',
    ]);
  });
});

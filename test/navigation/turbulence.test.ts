import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/math/random.js';
import { DEFAULT_PROCESS_NOISE } from '../../src/model/defaults.js';
import { TurbulenceEstimator } from '../../src/navigation/turbulence.js';
import { gaussMarkov, randomWalk } from '../../src/simulate/processes.js';

const noise = {
  ...DEFAULT_PROCESS_NOISE,
  gustHorizontalMps: 0.3,
  slowGustMps: 0.4,
  windDriftHorizontal: 0.02,
};

function winds({ gustMps = 0.3, slowMps = 0, drift = 0 }, seed = 1) {
  const random = seededRandom(seed);
  const timeS = Float64Array.from({ length: 900 }, (_, row) => row);
  const windNedMps = [0, 1, 2].map(() => {
    const parts = [
      gaussMarkov(random, gustMps, 4, 1),
      gaussMarkov(random, slowMps, 30, 1),
      randomWalk(random, drift, 1),
    ];
    return timeS.map(() => parts.reduce((total, part) => total + part(), 3 + 0.1 * random.normal()));
  });
  return { timeS, windNedMps };
}

function learnt(air, seed) {
  const estimator = new TurbulenceEstimator(noise);
  const { timeS, windNedMps } = winds(air, seed);
  timeS.forEach((atS, row) =>
    estimator.observe(
      atS,
      windNedMps.map((column) => column[row]),
    ),
  );
  return estimator.estimate();
}

describe("the day's turbulence", () => {
  it.each([1, 2, 3])('is found on each of its time scales (seed %i)', (seed) => {
    expect(learnt({ gustMps: 0.9 }, seed).gustMps).toBeCloseTo(0.9, 1);
    expect(learnt({}, seed).slowGustMps).toBeLessThan(0.2);
    expect(Math.abs(Math.log(learnt({ slowMps: 1.2 }, seed).slowGustMps / 1.2))).toBeLessThan(0.5);
    expect(learnt({ drift: 0.12 }, seed).driftMpsPerSqrtS).toBeGreaterThan(
      3 * learnt({}, seed).driftMpsPerSqrtS,
    );
  });

  it('is not taken from the jump that an estimate makes when a turn shows the wind', () => {
    const estimator = new TurbulenceEstimator(noise);
    const { timeS, windNedMps } = winds({});
    for (const atS of timeS.subarray(0, 120))
      estimator.observe(
        atS,
        windNedMps.map((column) => column[atS] + (atS < 40 ? 4 : 0)),
        atS < 40 ? 20 : 0.1,
      );
    expect(estimator.estimate().slowGustMps).toBeLessThan(0.4);
  });
});

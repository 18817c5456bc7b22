import { expect, test } from 'vitest';
import { readPlatform } from '../../src/files/platform-file.js';
import { ENVELOPE_QUANTITIES } from '../../src/model/platform.js';
import { TERMS } from '../../src/model/terms.js';
import { sensitivityJson, sensitivityText } from '../../src/report/tables/sensitivity-output.js';
import { JOE_KUO } from '../../src/sensitivity/direction-numbers.js';
import { rankCoefficients } from '../../src/sensitivity/rank.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { equipped } from '../support/equipped.js';
import { describeWithData, sharedData } from '../support/shared-data.js';

const steady = (mean) => ({ mean, sigma: 0, min: mean, max: mean });
const oneCondition = {
  ...Object.fromEntries(ENVELOPE_QUANTITIES.map((quantity) => [quantity, steady(0)])),
  ...{ airspeedMps: steady(20), alphaRad: steady(0.1), airDensityKgpm3: steady(1.2), elevator: steady(0.3) },
};

describeWithData("the thesis's platform", () => {
  test('agrees with an independent calculation', async () => {
    const { forces, moments, envelope } = rankCoefficients(
      await readPlatform(sharedData('topo-nominal.yaml')),
    );
    expect([envelope, forces[0].name, forces[1].name, moments[0].name]).toEqual([
      'thesis',
      'CFz_alpha',
      'CFT1',
      'CMz_beta',
    ]);
    for (const [name, firstOrder, total] of [
      ['CFz_alpha', 0.22, 0.47],
      ['CFT1', 0.02, 0.045],
      ['CMz_beta', 0.135, 0.4],
      ['CMz_r', 0.007, 0.083],
    ] as const) {
      const entry = [...forces, ...moments].find((other) => other.name === name)!;
      expect(Math.abs(entry.firstOrder - firstOrder)).toBeLessThan(0.03);
      expect(Math.abs(entry.total - total)).toBeLessThan(0.03);
    }
  });
});

test('in one flight condition, the only coefficient that acts has all the influence', () => {
  const coefficients = [
    { name: 'CFy_beta', value: -0.4, sigma: 0.2, status: 'weak' },
    { name: 'CFz_alpha', value: -5, sigma: 1, status: 'weak' },
    { name: 'CMy_elevator', value: 0.5, sigma: 0.01, status: 'identified' },
  ];
  const result = rankCoefficients(
    { ...DEMO_PLATFORM, coefficients, envelope: oneCondition },
    { samples: 30_000 },
  );
  const [[lift, side], [elevator]] = [result.forces, result.moments];
  const dynamicForceN = 0.5 * 1.2 * 20 ** 2 * DEMO_PLATFORM.airframe.wingAreaM2;

  expect(result).toMatchObject({ envelope: 'flown', samples: 32_768 });
  expect(lift).toMatchObject({ name: 'CFz_alpha', relativeSigma: 0.2, influentialAndPoorlyKnown: true });
  expect(lift.firstOrder).toBeCloseTo(1, 1);
  expect(lift.loadSigma).toBeCloseTo(0.1 * dynamicForceN);
  expect(side).toMatchObject({ total: 0, totalIsZero: true, influentialAndPoorlyKnown: false });
  expect(elevator).toMatchObject({ totalIsZero: false, influentialAndPoorlyKnown: false });
  expect(elevator.loadSigma).toBeCloseTo(0.01 * 0.3 * dynamicForceN * DEMO_PLATFORM.airframe.meanChordM);
  expect(sensitivityText(result)).toMatch(/CFz_alpha +CL_α .* 20% +!\nCFy_beta +CY_β +~0 +~0 +50%\n/);
  expect(sensitivityJson(result)).toMatchObject({
    forces: [{ total_interval: lift.totalInterval }, { first_order: 0 }],
  });
});

test('ranks a model with every term, and one with none', () => {
  const coefficients = [...TERMS.keys()].map((name) => ({ name, value: 0.1, sigma: 0.01, status: 'prior' }));
  const around = (mean) => ({ mean, sigma: 0.2 * mean, min: 0, max: 2 * mean });
  const envelope = {
    ...Object.fromEntries([...ENVELOPE_QUANTITIES, 'flap', 'spoiler'].map((name) => [name, around(0.3)])),
    ...{ airspeedMps: around(20), propellerRadps: around(400) },
  };
  const aircraft = equipped(DEMO_PLATFORM, { twin: true, flap: 'own', spoiler: true });
  const { forces, moments } = rankCoefficients({ ...aircraft, coefficients, envelope }, { samples: 256 });
  const idle = [...forces, ...moments].filter(({ total }) => !(total > 0));
  expect([forces.length + moments.length, idle.map(({ name }) => name)]).toEqual([TERMS.size, ['CFT_onset']]);
  expect(rankCoefficients({ ...DEMO_PLATFORM, coefficients: [] }, { samples: 256 }).forces).toEqual([]);
});

test('there are direction numbers for a navigation ranking of every term', () => {
  expect(1 + JOE_KUO.length).toBeGreaterThanOrEqual(2 * TERMS.size);
});

test('the result depends on the seed alone', () => {
  const rank = (seed) => rankCoefficients(DEMO_PLATFORM, { samples: 256, seed }).forces;
  expect(rank(3)).toEqual(rank(3));
  expect(rank(3)).not.toEqual(rank(4));
});

test('refuses what it cannot do', () => {
  expect(() => rankCoefficients(DEMO_PLATFORM, { envelope: 'flown' })).toThrow(/no envelope flown/);
  expect(() => rankCoefficients(DEMO_PLATFORM, { samples: 0 })).toThrow(/256 to 16777216/);
});

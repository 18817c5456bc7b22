import { expect, test } from 'vitest';
import { alphaRateOf } from '../../src/model/aerodynamics.js';
import { compileLoads } from '../../src/model/loads-function.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { vehicleOf } from '../../src/model/vehicle.js';

const { airframe } = DEMO_PLATFORM;
const THRUST = { CFT1: 0.1, CFT2: -0.15, CFT3: -1.2 };

const loadsOf = (coefficients, { propeller = 700, ...condition } = {}) =>
  compileLoads(vehicleOf(DEMO_PLATFORM), Object.keys(coefficients))(
    {
      airVelocityBodyMps: [20, 0, 0],
      angularRateBodyRadps: [0, 0, 0],
      gravityBodyMps2: [0, 0, 9.8],
      airDensityKgpm3: 1.2,
      actuators: { propeller, aileron: 0, elevator: 0, rudder: 0 },
      ...condition,
    },
    Object.values(coefficients),
  );

test('alpha-dot is the change of the angle of attack under the equations of motion', () => {
  const [air, rate, acceleration] = [
    [18, 2, 1.5],
    [0.5, 0.3, -0.2],
    [1, -0.5, -6],
  ];
  const [u, v, w] = air;
  const [p, q, r] = rate;
  const alphaAfter = (stepS) =>
    Math.atan2(w + stepS * (acceleration[2] + q * u - p * v), u + stepS * (acceleration[0] + r * v - q * w));
  expect(alphaRateOf({ airVelocityBodyMps: air, angularRateBodyRadps: rate }, acceleration)).toBeCloseTo(
    (alphaAfter(1e-6) - alphaAfter(-1e-6)) / 2e-6,
    7,
  );
});

test('in free fall the angle of attack grows at g / V, and in level flight it stays', () => {
  const momentNm = (coefficients) => loadsOf({ CMy_adot: -5, ...coefficients }).momentBodyNm[1];
  const dynamicForceN = 0.5 * 1.2 * 400 * airframe.wingAreaM2;
  expect(momentNm({})).toBeCloseTo((-5 * dynamicForceN * airframe.meanChordM ** 2 * (9.8 / 20)) / 40, 9);
  expect(momentNm({ CFz1: (-9.8 * airframe.massKg) / dynamicForceN })).toBeCloseTo(0, 9);
});

test("the propeller's moments are its thrust times an arm in chords or spans", () => {
  const { forceBodyN, momentBodyNm } = loadsOf({ ...THRUST, CMx_thrust: -0.02, CMy_thrust: 0.2 });
  expect(momentBodyNm[0] / forceBodyN[0]).toBeCloseTo(-0.02 * airframe.wingSpanM, 9);
  expect(momentBodyNm[1] / forceBodyN[0]).toBeCloseTo(0.2 * airframe.meanChordM, 9);
});

test('a folded propeller has no drag, and its thrust under power is as before', () => {
  const folding = { ...THRUST, CFT_stopped: 0, CFT_onset: 1.5 };
  const share = (propeller) =>
    loadsOf(folding, { propeller }).forceBodyN[0] / loadsOf(THRUST, { propeller }).forceBodyN[0];
  expect(Math.abs(share(0))).toBeLessThan(0.01);
  expect(share(800)).toBeCloseTo(1, 3);
});

import { expect, test } from 'vitest';
import { minus } from '../../src/math/vector.js';
import { compileLoads } from '../../src/model/loads-function.js';
import { byRole } from '../../src/model/terms.js';
import { vehicleOf } from '../../src/model/vehicle.js';
import { withLoading } from '../../src/model/with-loading.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { equipped } from '../support/equipped.js';

const loadsOf = (platform, coefficients, actuators = {}) =>
  compileLoads(vehicleOf(platform), Object.keys(coefficients))(
    {
      airVelocityBodyMps: [20, 0, 0],
      angularRateBodyRadps: [0, 0, 0],
      alphaRateRadps: 0,
      airDensityKgpm3: 1.2,
      actuators: { ...byRole(() => 0), ...actuators },
    },
    Object.values(coefficients),
  );

test('the left motor alone yaws right by its thrust times its distance, and rolls against its rotation', () => {
  const twin = equipped(DEMO_PLATFORM, { twin: true });
  const { propellerDiameterM, wingSpanM } = twin.airframe;
  const { forceBodyN, momentBodyNm } = loadsOf(
    twin,
    { CFT1: 0.1, CMx_torque: -0.02 },
    { propeller_left: 200 * Math.PI },
  );
  const thrustN = 1.04 * 0.1 * 1.2 * 100 ** 2 * propellerDiameterM ** 4;
  expect(forceBodyN[0]).toBeCloseTo(thrustN, 9);
  expect(momentBodyNm[2]).toBeCloseTo(0.17 * wingSpanM * thrustN, 9);
  expect(momentBodyNm[0]).toBeCloseTo(-0.02 * wingSpanM * thrustN, 9);
});

test('with the centre of mass further aft, lift pitches the nose up and the sensors lie further forward', () => {
  const loading = { centreOfMassShiftM: [-0.02, 0, 0] };
  const aft = withLoading(DEMO_PLATFORM, loading);
  const { forceBodyN, momentBodyNm } = loadsOf(aft, { CFz1: -0.4 });
  expect(momentBodyNm[1]).toBeCloseTo(-0.02 * forceBodyN[2], 9);
  expect(momentBodyNm[1]).toBeGreaterThan(0);
  expect(minus(aft.sensors.gnss.leverArmBodyM, DEMO_PLATFORM.sensors.gnss.leverArmBodyM)[0]).toBeCloseTo(
    0.02,
    12,
  );
  expect(withLoading(aft, loading)).toEqual(aft);
});

test.each([
  [{ massKg: 3200 }, /3200 kg is nowhere near/],
  [{ massKg: NaN }, /nowhere near/],
  [{ centreOfMassShiftM: [-11, 0, 0] }, /shifted by -11, 0, 0 m/],
  [{ inertiaKgm2: { xx: 190, yy: 220, zz: 390 } }, /inertia is nowhere near/],
])('the loading %j is refused', (loading, message) =>
  expect(() => withLoading(DEMO_PLATFORM, loading)).toThrow(message),
);

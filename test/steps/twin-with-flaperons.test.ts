import { expect } from 'vitest';
import { knownToUser } from '../../src/simulate/known-to-user.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { calibrateCase, MAIN_TERMS, valuesOf } from '../support/calibrate-case.js';
import { equipped } from '../support/equipped.js';
import { randomPlatform } from '../support/random-airframe.js';
import { slowTest } from '../support/slow.js';

slowTest(
  'flights of two loadings recover a twin with flaperons and no rudder',
  () => {
    const platform = equipped(randomPlatform(6), { twin: true, rudder: false, flap: 'flaperons' });
    const {
      massKg,
      meanChordM,
      inertiaKgm2: { xx, yy, zz, xz },
    } = platform.airframe;
    const heavy = {
      massKg: 1.2 * massKg,
      centreOfMassShiftM: [-0.04 * meanChordM, 0, 0.005],
      inertiaKgm2: { xx: 1.03 * xx, yy: 1.12 * yy, zz: 1.07 * zz, xz },
    };
    const flights = [undefined, heavy].map((loading, i) => ({
      name: `flight-${i}`,
      role: 'calibration',
      loading,
      flight: simulateFlight(platform, {
        loading,
        durationS: 150,
        imuRateHz: 50,
        windNedMps: [2 - 4 * i, 2, 0],
        seed: 1 + i,
      }).flight,
    }));
    const { coefficients, parameters } = calibrateCase({ calibration: knownToUser(platform), flights });

    const truth = valuesOf(platform);
    const { propeller_left, propeller_right } = parameters.platform.actuators;
    for (const name of [...MAIN_TERMS, 'CMy1', 'CFz_flap', 'CMy_flap', 'CFx_flap2']) {
      const { value, sigma } = coefficients[name];
      expect.soft(Math.abs(value - truth[name]) / sigma, name).toBeLessThan(3);
      expect.soft(Math.abs(value / truth[name] - 1), name).toBeLessThan(name.includes('flap') ? 0.15 : 0.1);
    }
    expect((propeller_right.thrustScale ?? 1) / (propeller_left.thrustScale ?? 1)).toBeCloseTo(
      0.96 / 1.04,
      1.4,
    );
  },
  900_000,
);

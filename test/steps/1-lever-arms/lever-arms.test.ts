import { describe, expect, it } from 'vitest';
import { overlaid } from '../../../src/model/given.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { knownToUser } from '../../../src/simulate/known-to-user.js';
import { resolveLeverArms } from '../../../src/steps/1-lever-arms/lever-arms.js';

const resolve = (changes) => resolveLeverArms(overlaid(knownToUser(DEMO_PLATFORM), changes));
const codes = (changes) => resolve(changes).findings.map(({ code }) => code);
const bench = (points) => ({ actuators: { aileron: { bench: { channel: 'servo', points } } } });

describe('step 1', () => {
  it('measures from any datum', () => {
    const sensors = { imu: { leverArmBodyM: [-0.25, 0, 0.125] }, gnss: { leverArmBodyM: [-0.75, 0, 0] } };
    const { imu, gnss } = resolve({ centreOfMassM: [-0.5, 0, 0.125], sensors }).platform.sensors;
    expect([imu.leverArmBodyM, gnss.leverArmBodyM]).toEqual([
      [0.25, 0, 0],
      [-0.25, 0, -0.125],
    ]);
  });

  it('fits a line through bench measurements', () => {
    const { platform, benchFits, findings } = resolve(
      bench([
        [1000, -1],
        [1500, 0.1],
        [2000, 0.9],
      ]),
    );
    expect(platform.actuators.aileron.channels.servo).toBeCloseTo(0.0019, 12);
    expect(platform.actuators.aileron.shift).toBeCloseTo(-2.85, 9);
    expect(benchFits[0].rSquared).toBeCloseTo(1.805 / 1.82, 9);
    expect(findings).toEqual([]);
    expect(
      codes(
        bench([
          [1000, -1],
          [1500, 0.9],
          [2000, 0.2],
        ]),
      ),
    ).toEqual(['bench-fit']);
    expect(() =>
      resolve(
        bench([
          [1000, -1],
          [1000, 1],
        ]),
      ),
    ).toThrow(/actuators.aileron.bench: the bench measurements do not vary/);
  });

  it('refuses centimetres, and doubts the unusual', () => {
    expect(() => resolve({ sensors: { gnss: { leverArmBodyM: [-15, 0, 2] } } })).toThrow(
      /sensors.gnss.lever_arm_m.*\n.*in metres/,
    );
    expect(codes({ sensors: { imu: { leverArmBodyM: [0.7, 0, 0] } } })).toEqual(['long-lever-arm']);
    expect(codes({ airframe: { inertiaKgm2: { xx: 30, yy: 30, zz: 55 } } })).toEqual(['inertia-unusual']);
  });

  it('lets the user add, fix and leave out terms', () => {
    const coefficients = { CFy_r: {}, CMy_q: { value: -9, fixed: true }, CMx_r: { omit: true } };
    const named = new Map(resolve({ coefficients }).platform.coefficients.map((each) => [each.name, each]));
    expect([named.has('CFy_r'), named.has('CMx_r'), named.size]).toEqual([true, false, 21]);
    expect(named.get('CMy_q')).toMatchObject({ value: -9, sigma: 0 });
  });

  it('takes what is switched off out of the model', () => {
    const { sensors, actuators } = resolve({ states: { gnssLeverArm: 'off', actuatorLag: 'off' } }).platform;
    expect([sensors.gnss.leverArmBodyM, actuators.propeller.timeConstantS]).toEqual([[0, 0, 0], 0]);
  });
});

import { beforeAll, describe, expect, it } from 'vitest';
import { asFiled } from '../../../src/files/platform-file.js';
import { overlaid } from '../../../src/model/given.js';
import { inFileOrder } from '../../../src/model/terms.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { servoGroups } from '../../../src/steps/segments/servo-groups.js';
import { calibrateCase, MAIN_TERMS, valuesOf } from '../../support/calibrate-case.js';
import { randomPlatform } from '../../support/random-airframe.js';
import { shortCase } from '../../support/simulated-case.js';
import { isFullRun, slowTest } from '../../support/slow.js';
import { largestErrorM } from '../../support/track-errors.js';

function withTerms(platform, terms) {
  const values = { ...valuesOf(platform), ...terms };
  const coefficients = inFileOrder(Object.keys(values)).map((name) => ({
    name,
    value: values[name],
    sigma: 0,
    status: 'identified',
  }));
  return { ...platform, coefficients };
}

const sigmasOff = ({ value, sigma }, truth) => Math.abs(value - truth) / sigma;

it('groups the surfaces that share servos', () => {
  const names = [0, 1, 2].map((seed) => servoGroups(randomPlatform(seed).actuators).map(({ name }) => name));
  expect(names).toEqual([['aileron', 'elevator', 'rudder'], ['aileron', 'ruddervator'], ['elevon']]);
});

describe.runIf(isFullRun)('a worn aircraft on a hot day', () => {
  const TERMS = { CMy_adot: -5, CMx_thrust: -0.02, CMy_thrust: 0.15 };
  const worn = overlaid(withTerms(DEMO_PLATFORM, TERMS), {
    densityRatio: 0.92,
    sensors: { baro: { scale: 1 } },
    actuators: {
      propeller: { sag: { share: 0.1, overS: 120 } },
      aileron: { backlash: 0.05 },
      elevator: { rateLimitPerS: 1.5 },
      rudder: { timeConstantS: 0.08 },
    },
  });
  const made = shortCase({ durationS: 120 }, worn);
  let run;
  beforeAll(() => {
    const calibration = overlaid(made.calibration, { actuators: { aileron: { throwRad: Math.PI / 9 } } });
    run = calibrateCase({ ...made, calibration });
  });

  it('gives each effect within its σ, and none that it has not', () => {
    const effects = {
      'battery sag': 0.1,
      'aileron backlash': 0.05,
      'elevator rate limit': 1.5,
      'rudder extra lag': 0.045,
    };
    for (const [name, value] of Object.entries(effects)) {
      expect(sigmasOff(run.constants[name], value), name).toBeLessThan(3.5);
      // Two minutes hardly tell a sag from the terms of thrust.
      expect(run.constants[name].sigma / value, name).toBeLessThan(name === 'battery sag' ? 0.6 : 0.2);
    }
    expect(run.parameters.leftOut).toEqual([]);
    expect(run.parameters.droppedEffects).toEqual(
      expect.arrayContaining([
        'elevator backlash',
        'rudder backlash',
        'aileron rate limit',
        'rudder rate limit',
        'propeller speed exponent',
      ]),
    );
  });

  it("gives the coefficients for the day's air", () => {
    const truth = valuesOf(worn);
    expect(Math.abs(run.parameters.platform.densityRatio - 0.92)).toBeLessThan(0.02);
    for (const name of [...MAIN_TERMS, ...Object.keys(TERMS)])
      expect(sigmasOff(run.coefficients[name], truth[name]), name).toBeLessThan(3);
    expect([run.parameters.converged, run.parameters.remainingSigmas < 1]).toEqual([true, true]);
  });

  slowTest('keeps them when a flight that cannot show them updates the platform', () => {
    const { flights, calibration } = shortCase({ route: 'mapping', seed: 7 }, worn);
    const { constants } = calibrateCase({
      flights,
      calibration: { ...calibration, prior: run.parameters.platform },
    });
    expect(Math.abs(constants['elevator rate limit'].value - 1.5)).toBeLessThan(0.5);
  });

  it('tells the pilot', () => {
    const text = run.parameters.findings.map(({ message }) => message).join(' ');
    expect(text).toMatch(/The aileron has (0\.9|1\.0)\d* ± [\d.]+° of slop\./);
    expect(text).toMatch(/battery sags/);
  });

  it('navigates on its file with those effects, and worse without them', () => {
    const platform = asFiled(run.parameters.platform);
    const { flight, truth } = made.simulations[0];
    const errorM = (actuators) =>
      largestErrorM(
        navigate({ ...platform, actuators }, flight, { outageS: [80, 120], without: ['imu'] }),
        truth,
        [80, 120],
      );
    expect(platform.actuators.aileron.backlash).toBeCloseTo(run.constants['aileron backlash'].value, 5);
    expect(errorM(platform.actuators)).toBeLessThan(0.7 * errorM(DEMO_PLATFORM.actuators));
  });
});

slowTest('an airframe far outside the starter priors is believed', () => {
  const terms = {
    CMy_alpha: -3.5,
    CMy_q: -35,
    CMy_elevator: 1.6,
    CMz_beta: 0.3,
    CMz_r: -0.6,
    CMz_rudder: 0.1,
  };
  const { coefficients } = calibrateCase(
    shortCase({ gustSpectrum: 'dryden' }, withTerms(DEMO_PLATFORM, terms)),
  );
  for (const [name, value] of Object.entries(terms))
    expect(Math.abs(coefficients[name].value / value - 1), name).toBeLessThan(0.1);
});

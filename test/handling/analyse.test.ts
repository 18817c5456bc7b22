import { deviation, range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { readPlatform } from '../../src/files/platform-file.js';
import { shippedPath } from '../../src/files/program.js';
import { analyse } from '../../src/handling/analyse.js';
import { fiveFigures, speedText, stabilityText } from '../../src/handling/words.js';
import { seededRandom } from '../../src/math/random.js';
import { drawCoefficients } from '../../src/model/coefficient-errors.js';
import { flightModes } from '../../src/model/modes.js';
import { compiled, trimGlide, trimLevelFlight, withoutThrust } from '../../src/model/trim.js';
import { withLoading } from '../../src/model/with-loading.js';
import { reviewHandling } from '../../src/review/handling.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { withCoefficients } from '../support/with-coefficients.js';

const spread = (min, max) => ({ min, max, mean: (min + max) / 2, sigma: (max - min) / 6 });
const ENVELOPE = {
  ...{ airspeedMps: spread(11, 25), alphaRad: spread(-0.1, 0.2), propellerRadps: spread(0, 1100) },
  ...{ aileron: spread(-0.5, 0.5), elevator: spread(-0.5, 0.5), rudder: spread(-0.5, 0.5) },
  airDensityKgpm3: spread(1.2, 1.2),
};
const changed = (platform, change) => ({
  ...platform,
  coefficients: platform.coefficients.map((each) => ({ ...each, ...change(each) })),
});
const PLATFORM = changed({ ...DEMO_PLATFORM, envelope: ENVELOPE }, ({ value }) => ({
  sigma: 0.03 * Math.abs(value),
}));
const GLIDER = {
  ...PLATFORM,
  airframe: { ...PLATFORM.airframe, propellerDiameterM: 0 },
  actuators: { ...PLATFORM.actuators, propeller: undefined },
  coefficients: PLATFORM.coefficients.filter(({ name }) => !name.startsWith('CFT')),
};
const usual = analyse(PLATFORM);
const derivative = ({ derivatives }, wanted) => derivatives.find(({ name }) => name === wanted);

describe('balance', () => {
  test('the static margin is the ratio of the slopes, and an error that they share cancels', () => {
    expect(usual.staticMargin.value).toBeCloseTo(0.65 / 4.6, 6);
    expect(usual.staticMargin.sigma).toBeCloseTo((0.65 / 4.6) * 0.03 * Math.SQRT2, 4);
    const signs = PLATFORM.coefficients.map(({ value }) => Math.sign(value));
    const correlation = signs.map((a) => signs.map((b) => a * b));
    expect(analyse({ ...PLATFORM, correlation }).staticMargin.sigma).toBeLessThan(1e-5);
  });

  test('stability ends at the neutral point', () => {
    const [ahead, at, behind] = [0.8, 1, 1.2].map((share) =>
      analyse(PLATFORM, { loading: { centreOfMassShiftM: [-share * usual.neutralPointAftM.value, 0, 0] } }),
    );
    expect(Math.abs(at.staticMargin.value)).toBeLessThan(0.001);
    expect(Math.abs(derivative(at, 'Cm_α').value)).toBeLessThan(0.005);
    expect([ahead, behind].map(({ modes }) => modes.phugoid.stable && modes.shortPeriod.stable)).toEqual([
      true,
      false,
    ]);
    expect(stabilityText(behind)).toMatch(/unstable in pitch/);
  });

  test('the elevator runs out at the forward limit', () => {
    const loaded = withLoading(PLATFORM, { centreOfMassShiftM: [0.97 * usual.forwardLimitM.value, 0, 0] });
    const { elevator } = trimGlide(withoutThrust(loaded), usual.flownAirspeedsMps[0], 1.2).actuators;
    expect(elevator).toBeGreaterThan(0.95);
  });
});

describe('intervals', () => {
  test('are the scatter of aircraft drawn from the covariance', async () => {
    const platform = await readPlatform(shippedPath('bench/score/platforms/us25e.yaml'));
    const { modes, airspeedMps, airDensityKgpm3 } = analyse(platform);
    const [random, compiledOnce] = [seededRandom(1), compiled(platform)];
    const drawn = range(150).map(() => {
      const model = { ...compiledOnce, coefficients: drawCoefficients(platform, random) };
      return flightModes(model, trimLevelFlight(model, airspeedMps, airDensityKgpm3));
    });
    for (const [figure, pick] of [
      [modes.shortPeriod.frequencyRadps, (all) => all[0].frequencyRadps],
      [modes.roll.rootPerS, (all) => all[2].realPerS],
      [modes.dutchRoll.damping, (all) => all[3].dampingRatio],
    ])
      expect(Math.abs(deviation(drawn, pick) / figure.sigma - 1)).toBeLessThan(0.2);
  });

  test('a guessed inertia widens the moments and the margin, and cancels in the modes', () => {
    const guessed = analyse(
      changed(
        { ...PLATFORM, airframe: { ...PLATFORM.airframe, inertiaIsGuess: true } },
        ({ name, value, sigma }) =>
          name.startsWith('CM') ? { sigma: Math.hypot(sigma, 0.4 * value), sigmaGivenInertia: sigma } : {},
      ),
    );
    expect(derivative(guessed, 'Cm_q').sigma).toBeCloseTo(12.5 * Math.hypot(0.03, 0.4), 3);
    expect(guessed.staticMargin.doubts).toEqual(['guessed-inertia']);
    expect(derivative(guessed, 'CL_α').doubts).toEqual([]);
    expect(guessed.modes.shortPeriod.frequencyRadps.doubts).toEqual([]);
    expect(guessed.modes.shortPeriod.frequencyRadps.sigma).toBeCloseTo(
      usual.modes.shortPeriod.frequencyRadps.sigma,
      4,
    );
  });

  test('what rests on a prior, or on a value that is held, says so', () => {
    for (const sigma of [0.15, 0]) {
      const { modes, staticMargin } = analyse(
        changed(PLATFORM, ({ name }) => (name === 'CMx_p' ? { sigma, status: 'prior' } : {})),
      );
      expect([modes.roll.rootPerS.doubts, staticMargin.doubts]).toEqual([['not-determined'], []]);
    }
  });

  test('what was not flown says so, and such a speed is not spelt out', () => {
    expect(usual.outsideEnvelope).toEqual([]);
    const fast = analyse(PLATFORM, { airspeedMps: 27 });
    expect([fast.outsideEnvelope, fast.modes.roll.rootPerS.doubts]).toEqual([
      ['airspeed'],
      ['outside-envelope'],
    ]);
    expect(analyse(PLATFORM, { airspeedMps: 12, loading: { massKg: 5 } }).outsideEnvelope).toContain(
      'angle of attack',
    );
    expect(speedText('', usual.leastSink.airspeedMps, usual)).toMatchObject({
      value: 'under 11.0 m/s',
      doubts: 'not flown',
    });
  });
});

describe('performance', () => {
  const clean = withCoefficients(PLATFORM, { CFz1: 0, CFx_alpha: 0 });
  const [zeroLift, induced] = [0.034, 1.2 / 4.6 ** 2];

  test('a parabolic polar has the textbook glide, range and endurance', () => {
    const { bestGlide, power } = analyse(clean);
    const ratio = 1 / (2 * Math.sqrt(zeroLift * induced));
    const levelMps = Math.sqrt((2 * 3.1 * 9.80665) / (1.2 * 0.42 * Math.sqrt(zeroLift / induced)));
    expect(bestGlide.ratio.value).toBeCloseTo(ratio, 4);
    expect(bestGlide.airspeedMps.value).toBeCloseTo(levelMps * Math.sqrt(Math.cos(Math.atan(1 / ratio))), 3);
    expect(power.bestRange.airspeedMps.value).toBeCloseTo(levelMps, 3);
    expect(power.bestRange.energyWhPerKm.value).toBeCloseTo((3.1 * 9.80665) / ratio / 3.6, 4);
    expect(power.bestEndurance.airspeedMps.value).toBeCloseTo(levelMps / 3 ** 0.25, 3);
  });

  test('drag that cannot be told from the propeller leaves the glide open, and never exact', () => {
    const unsure = { CFx1: { sigma: 0.04, status: 'weak' }, CFT3: { sigma: 0.4, status: 'prior' } };
    const analysis = analyse(changed(PLATFORM, ({ name }) => unsure[name]));
    expect(analysis.bestGlide.ratio.interval[1]).toBe(Infinity);
    expect(analysis.bestGlide.ratio.doubts).toEqual(
      expect.arrayContaining(['not-determined', 'assumed-propeller']),
    );
    expect(fiveFigures(analysis)[3].value).toMatch(/^over /);
  });

  test('a stopped propeller adds its drag', () => {
    const { motorOffGlide } = analyse(withCoefficients(clean, { CFT3: -4, CFT_stopped: -0.3, CFT_onset: 4 }));
    const added = (2 * 0.3 * 0.3 ** 2) / (Math.PI ** 2 * 0.42);
    expect(motorOffGlide.ratio.value * 2 * Math.sqrt((zeroLift + added) * induced)).toBeCloseTo(1, 1);
    expect(usual.motorOffGlide).toBeUndefined();
  });

  test("the battery's power is the fit's at the level trim", () => {
    const fit = {
      propellerRadps: 600,
      airspeedMps: 18,
      airDensityKgpm3: 1.2,
      termsW: [5, 0, 0, 150, -40],
      errorsW: [[2, 0, 0, 0, 0]],
    };
    const { source, cruise } = analyse({ ...PLATFORM, power: fit }).power;
    const { powerW, energyWhPerKm } = cruise;
    const n = usual.trim.propellerRadps.value / 600;
    expect(source).toBe('battery');
    expect(powerW.value / (5 + 150 * n ** 3 - 40 * n ** 2)).toBeCloseTo(1, 2);
    expect(energyWhPerKm.value).toBeCloseTo(powerW.value / (18 * 3.6), 9);
    expect(powerW.sigma).toBeGreaterThan(2);
  });

  test('a power that falls all the way gives the slowest airspeed flown, as a limit', () => {
    const fit = {
      propellerRadps: 600,
      airspeedMps: 18,
      airDensityKgpm3: 1.2,
      termsW: [-20, 0, 150, 0, 0],
      errorsW: [],
    };
    const { source, bestEndurance, curve } = analyse({
      ...withCoefficients(PLATFORM, { CFx_alpha2: -0.05 }),
      power: fit,
    }).power;
    expect([source, bestEndurance.airspeedMps.interval]).toEqual(['battery', [0, 11]]);
    expect(bestEndurance.powerW.value).toBeCloseTo(curve[0].powerW.value, 3);
  });

  test('a glider trims in its glide, in the review too', () => {
    const { trim, polar, power, linearModel, bestGlide } = analyse(GLIDER);
    expect(trim.sinkMps.value).toBeCloseTo(
      polar.find(({ airspeedMps }) => airspeedMps === 18).sinkMps.value,
      4,
    );
    expect([power, linearModel.inputs]).toEqual([undefined, ['aileron', 'elevator', 'rudder']]);
    expect(bestGlide.ratio.value).toBeCloseTo(usual.bestGlide.ratio.value, 6);
    expect(reviewHandling(GLIDER)).toMatchObject({ findings: [], modes: { length: 5 } });
  });
});

test('derivatives have textbook signs, and are per radian where the throw is known', () => {
  expect(['CL_α', 'CD_0', 'Cm_δe', 'Cn_δr', 'Cl_δa'].map((name) => derivative(usual, name).value)).toEqual([
    4.6, 0.034, -0.4, -0.028, 0.075,
  ]);
  const actuators = { ...PLATFORM.actuators, elevator: { ...PLATFORM.actuators.elevator, throwRad: 0.25 } };
  expect(derivative(analyse({ ...PLATFORM, actuators }), 'Cm_δe')).toMatchObject({
    value: -1.6,
    unit: 'per rad',
  });
});

test.each([
  [{ CMx_beta: -0.12 }, 'spiral', 1],
  [{ CMx_beta: 0.08 }, 'spiral', 4],
  [{ CMx_p: -0.012, CMx_r: 0, CMx_beta: 0 }, 'roll', 2],
  [{ CMz_beta: -0.08 }, 'dutchRoll', 4],
])('with %j the %s is of level %i', (values, mode, level) => {
  expect(analyse(withCoefficients(PLATFORM, values)).modes[mode].level).toBe(level);
});

test.each([
  [{ airspeedMps: 4 }, /cannot fly straight and steady at 4.0 m.s\nIts flights cover 11.0 to 25.0/],
  [{ airspeedMps: NaN }, /airspeedMps is NaN/],
  [{ flap: 1 }, /has no flap/],
])('%j is refused', (options, message) => expect(() => analyse(PLATFORM, options)).toThrow(message));

import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { asFiled } from '../../src/files/platform-file.js';
import { seededRandom } from '../../src/math/random.js';
import { inner } from '../../src/math/symmetric.js';
import { powerTerms } from '../../src/model/propeller.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { fitPower } from '../../src/steps/3-parameters/power-fit.js';

const samples = range(0, 300, 0.2).map((timeS) => ({
  ...{ flight: 'one', timeS, airDensityKgpm3: 1.2 },
  propellerRadps: 600 + 250 * Math.sin(timeS / 3),
  airspeedMps: 18 + 4 * Math.sin(timeS / 7),
}));
const trueW = ({ propellerRadps: n, airspeedMps }) => 6 + 8e-7 * n ** 3 - 9e-6 * n ** 2 * airspeedMps;

function fitted(amperesOf) {
  const series = (valueOf) => ({
    timeS: Float64Array.from(samples, ({ timeS }) => timeS),
    values: Float64Array.from(samples, valueOf),
  });
  const flight = { commands: new Map(), supplyV: series(() => 12), currentA: amperesOf && series(amperesOf) };
  return fitPower(samples, [{ name: 'one', flight }]);
}

test('a known power is found within its σ, also as the platform file holds it', () => {
  const random = seededRandom(3);
  const { power } = asFiled({
    ...DEMO_PLATFORM,
    ...fitted((sample) => trueW(sample) / 12 + random.normal()),
  });
  for (const at of [samples[10], samples[70], samples[400]]) {
    const terms = powerTerms(power, at);
    const sigmaW = Math.hypot(...power.errorsW.map((errorW) => inner(errorW, terms)));
    expect(Math.abs(inner(power.termsW, terms) - trueW(at))).toBeLessThan(3 * sigmaW);
    expect(sigmaW).toBeLessThan(2);
  }
});

test('a current that is not logged gives no fit, and one that is only noise gives a note', () => {
  const random = seededRandom(4);
  expect(fitted()).toEqual({ findings: [] });
  expect(fitted(() => 0.1 + random.normal())).toMatchObject({ findings: [{ code: 'current-not-fitted' }] });
});

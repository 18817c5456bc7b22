import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../src/math/random.js';
import { DEGREE, norm } from '../../../src/math/vector.js';
import { motorLoad } from '../../../src/navigation/sensors/magnetometer.js';
import { calibrateCompass } from '../../../src/steps/2-reference/compass.js';
import { shortCase } from '../../support/simulated-case.js';

const {
  platform,
  simulations: [{ flight, truth }],
} = shortCase({ durationS: 200, compass: true });
const reference = { name: 'one', track: truth, gnss: { gapsS: [] } };
const unknown = { ...platform, sensors: { ...platform.sensors, mag: undefined } };

function calibrated(change = (fieldUt) => fieldUt) {
  const logged = { ...flight, mag: { ...flight.mag, fieldUt: change(flight.mag.fieldUt) } };
  const { platform: found, compass, findings } = calibrateCompass(unknown, [{ flight: logged, reference }]);
  return { mag: found.sensors.mag, compass, codes: findings.map(({ code }) => code) };
}

const noisy =
  (sigmaUt, kept = 1) =>
  (fieldUt) => {
    const random = seededRandom(3);
    return fieldUt.map((column) => column.map((ut) => kept * ut + sigmaUt * random.normal()));
  };

describe("the compass's calibration", () => {
  it('recovers offsets, soft iron, delay, noise and the field of the motor', () => {
    const { mag, compass, codes } = calibrated();
    const real = platform.sensors.mag;
    expect(codes).toEqual(['compass-calibrated']);
    expect(mag.delayS).toBeCloseTo(real.delayS, 2);
    expect(Math.abs(mag.noiseSigmaUt / real.noiseSigmaUt - 1)).toBeLessThan(0.2);
    expect(Math.abs(Math.log(mag.markovSigmaUt / 2 / real.markovSigmaUt))).toBeLessThan(0.7);
    for (const axis of [0, 1, 2]) {
      expect(Math.abs(mag.offsetUt[axis] - real.offsetUt[axis])).toBeLessThan(1.5);
      const [foundUt, realUt] = [mag, real].map((each) => motorLoad(each, 1700) * each.motorFieldUt[axis]);
      expect(Math.abs(foundUt - realUt)).toBeLessThan(0.4);
      expect(norm(mag.softIron[axis].map((each, i) => each - real.softIron[axis][i]))).toBeLessThan(0.03);
    }
    expect(compass.scatterRad).toBeLessThan(Math.min(1.2 * DEGREE, compass.loggedScatterRad / 4));
  });

  it('finds a compass that is mounted upside down, and says so', () => {
    const { compass, codes } = calibrated(([x, y, z]) => [y.map((ut) => ut + 30), x, z.map((ut) => -ut)]);
    expect(codes).toEqual(['compass-misaligned']);
    expect(compass.scatterRad).toBeLessThan(1.2 * DEGREE);
  });

  it('weights a noisy compass by its noise', () => {
    const { mag, codes } = calibrated(noisy(2));
    expect(codes).toEqual(['compass-noisy']);
    expect(mag.noiseSigmaUt).toBeCloseTo(2, 0);
  });

  it.each([
    ['reads only noise', noisy(10, 0)],
    ['is stuck', (fieldUt) => fieldUt.map((column) => column.map(() => column[0]))],
    ['is in gauss', noisy(0, 0.01)],
  ])('drops a compass that %s', (_, change) => {
    const { mag, codes } = calibrated(change);
    expect([mag.use, codes]).toEqual([false, ['compass-useless']]);
  });
});

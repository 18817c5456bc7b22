import { describe, expect, it } from 'vitest';
import { interpolated3, rowOf } from '../../../src/flight/series.js';
import { overlaid } from '../../../src/model/given.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { referencesOf } from '../../support/calibrate-case.js';
import { shortCase, simulatedCase } from '../../support/simulated-case.js';
import { largestErrorM, rmsEulerErrorsDeg, withoutRows } from '../../support/track-errors.js';

const ANTENNA_M = [-0.3, 0.05, -0.1];
const truth = overlaid(DEMO_PLATFORM, {
  sensors: {
    gnss: { leverArmBodyM: ANTENNA_M, delayS: 0.22 },
    baro: { bias: 25, scale: 1.03, noiseSigma: 0.2, leverArmBodyM: [0.2, 0.7, 0] },
  },
});
const within = ({ value, sigma }, actual, mostSigma) => {
  expect(Math.abs(value - actual)).toBeLessThan(3.5 * sigma);
  expect(sigma).toBeLessThan(mostSigma);
};

describe('step 2', () => {
  const made = shortCase({ durationS: 200, ppk: true }, truth);
  const sensors = {
    gnss: { leverArmBodyM: [-0.2, 0, 0] },
    baro: { leverArmBodyM: [0, 0, 0], leverArmSigmaM: [0.5, 0.5, 0.5] },
  };
  const calibration = overlaid(made.calibration, {
    sensors,
    states: { baroLeverArm: 'estimate', imuGaussMarkov: 'estimate' },
  });
  const { platform, flights, gnssDelaySigmaS } = referencesOf({ ...made, calibration });
  const [simulation] = made.simulations;

  it('follows the true track', () => {
    expect(largestErrorM(flights[0].track, simulation.truth)).toBeLessThan(0.1);
    expect(Math.max(...rmsEulerErrorsDeg(flights[0].track, simulation.truth))).toBeLessThan(0.15);
  });

  it("finds the antenna and the receiver's delay", () => {
    const { leverArmBodyM, leverArmSigmaM, delayS } = platform.sensors.gnss;
    ANTENNA_M.forEach((actual, axis) =>
      within({ value: leverArmBodyM[axis], sigma: leverArmSigmaM[axis] }, actual, 0.015),
    );
    within({ value: delayS, sigma: gnssDelaySigmaS }, 0.22, 0.01);
  });

  it("finds the barometer's bias, scale and sideways lever-arm", () => {
    const { leverArmBodyM, leverArmSigmaM } = platform.sensors.baro;
    within(flights[0].baro.scale, 1.03, 0.005);
    within(flights[0].baro.biasM, 25, 3);
    within({ value: leverArmBodyM[1], sigma: leverArmSigmaM[1] }, 0.7, 0.1);
  });

  it("finds the IMU's noise, and its random-walk and Gauss-Markov errors as a sum", () => {
    const row = flights[0].track.timeS.length >> 1;
    for (const [triad, key, tolerance] of [
      ['accelerometer', 'accelerometerBiasMps2', 0.02],
      ['gyro', 'gyroBiasRadps', 3e-4],
    ]) {
      const actual = interpolated3(
        made.flights[0].flight.imu.timeS,
        simulation[key],
        flights[0].track.timeS[row],
      );
      rowOf(flights[0][key], row).forEach((bias, axis) =>
        expect(Math.abs(bias - actual[axis])).toBeLessThan(tolerance),
      );
      expect(
        platform.sensors.imu[triad].whiteDensity[0] / truth.sensors.imu[triad].whiteDensity[0],
      ).toBeCloseTo(1, 0);
    }
  });

  it('takes nothing from an evaluation flight into the platform', () => {
    const both = simulatedCase(truth, [
      { durationS: 60, imuRateHz: 50 },
      { durationS: 60, imuRateHz: 50, seed: 9 },
    ]);
    expect(referencesOf(both).platform).toEqual(
      referencesOf({ ...both, flights: both.flights.slice(0, 1) }).platform,
    );
  });

  const changed = (input) => () => referencesOf({ ...made, flights: [{ ...made.flights[0], ...input }] });
  const { flight } = made.flights[0];
  const startS = flight.imu.timeS[0];
  it.each([
    [
      'a short window',
      { windowS: [startS, startS + 20] },
      /flight "calibration": the flight is too short: 19 s/,
    ],
    [
      'streams apart',
      {
        flight: { ...flight, gnss: { ...flight.gnss, timeS: flight.gnss.timeS.map((timeS) => timeS + 1e4) } },
      },
      /GNSS fixes .* do not overlap the IMU/,
    ],
    [
      'too few fixes',
      {
        windowS: [startS, startS + 200],
        flight: { ...flight, gnss: withoutRows(flight.gnss, (timeS) => Math.round(timeS - startS) % 20 > 0) },
      },
      /only \d+ GNSS fixes/,
    ],
    ['no calibration flight', { role: 'evaluation' }, /no flight is for calibration/],
  ])('refuses %s', (_, input, message) => expect(changed(input)).toThrow(message));
});

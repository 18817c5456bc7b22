import { expect } from 'vitest';
import { MAIN_TERMS, reviewCase, valuesOf } from '../support/calibrate-case.js';
import { airDataAs, all, gnssJumps, imuAs, mountedAt, noisyAround, stampedLate } from '../support/faults.js';
import { randomCase } from '../support/random-airframe.js';
import { shortCase } from '../support/simulated-case.js';
import { slowTest } from '../support/slow.js';

const demo = shortCase({ durationS: 70, ppk: false });

/** All four steps and the review, with how far the main coefficients end from the truth. */
function calibrateSpoilt(spoil, made = demo) {
  const { calibration } = made;
  const flights = made.flights.map((input) => ({ ...input, flight: spoil(input.flight) }));
  const {
    parameters,
    review: { passed, findings },
  } = reviewCase({ calibration, flights });
  const [found, truth] = [parameters.platform, made.platform].map(valuesOf);
  // Side force cannot be told from thrust and drag, whatever the faults.
  const shares = MAIN_TERMS.filter((term) => term !== 'CFy_beta').map((term) =>
    Math.abs(found[term] / truth[term] - 1),
  );
  return { passed, findings, codes: findings.map(({ code }) => code), worstShare: Math.max(...shares) };
}

slowTest(
  'a turned IMU, a stuck pitot, a dead barometer and GNSS jumps, all at once, still give the true model',
  () => {
    const faults = all(
      mountedAt([180, 0, 45]),
      airDataAs('airspeed', noisyAround(17, 0.6)),
      airDataAs('baro', () => 512),
      gnssJumps(3),
    );
    const { passed, codes, worstShare } = calibrateSpoilt(faults);
    expect(codes).toEqual(
      expect.arrayContaining(['imu-mounting', 'pitot-blocked', 'baro-dead', 'gnss-outliers']),
    );
    expect(passed).toBe(true);
    expect(worstShare).toBeLessThan(0.05);
  },
);

slowTest('clock offsets too small for the screen are estimated by the filters', () => {
  const { passed, worstShare } = calibrateSpoilt(
    all(stampedLate('commands', 0.28), stampedLate('gnss', 0.2)),
  );
  expect(passed).toBe(true);
  expect(worstShare).toBeLessThan(0.05);
});

slowTest(
  "a flying wing's mirrored sideways accelerometer escapes the screen, but fails the calibration",
  () => {
    const wing = randomCase(2, { evaluation: false, durationS: 70, imuRateHz: 50, ppk: false });
    const mirrored = imuAs('accelerometer', ([x, y, z]) => [x, -y, z]);
    const { passed, findings } = calibrateSpoilt(mirrored, {
      ...wing,
      calibration: { ...wing.calibration, outage: demo.calibration.outage },
    });
    expect([passed, findings[0].cure]).toEqual([false, "Check the sign of the accelerometer's y column."]);
  },
);

slowTest('a fault that the screen names fails the calibration, however good the model', () => {
  const { passed, codes } = calibrateSpoilt(airDataAs('airspeed', (mps) => 3.6 * mps));
  expect([passed, codes[0]]).toEqual([false, 'airspeed-units']);
});

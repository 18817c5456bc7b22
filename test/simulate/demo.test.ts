import { expect, test } from 'vitest';
import { readCalibration } from '../../src/files/calibration-file.js';
import { shippedPath } from '../../src/files/program.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { knownToUser } from '../../src/simulate/known-to-user.js';

test("the demo's calibration file describes the demo's aircraft, and gives no answer away", async () => {
  const { calibration } = await readCalibration(shippedPath('calibrations/demo.yaml'));
  const { airframe, actuators } = knownToUser(DEMO_PLATFORM);
  expect(calibration.airframe).toEqual(airframe);
  expect(calibration.actuators).toEqual(actuators);
  expect([calibration.coefficients, calibration.processNoise]).toEqual([{}, {}]);
});

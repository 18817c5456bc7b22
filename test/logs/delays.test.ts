import { max } from 'd3-array';
import { expect, it } from 'vitest';
import { readRecording } from '../../src/logs/read.js';
import { ardupilotLog, circlingFlight, px4Log } from './support/autopilot-logs.js';
import { blackboxLog } from './support/blackbox-writer.js';

const flight = circlingFlight({ startS: 60, imuHz: 200, durationS: 10 });
const read = (bytes) =>
  readRecording(bytes, 'a', { columns: { airspeed: { indicated_airspeed_mps: 'AirSpeed' } } });

/** The IMU as it comes out of two filters, which are run here at 20 kHz and not taken from a formula for their delay. */
function filtered(accelerometerHz, gyroHz) {
  const butterworth = (cutoffHz, truth) => {
    const [omega, stepS] = [2 * Math.PI * cutoffHz, 5e-5];
    let [atS, value, rate] = [-1, 0, 0];
    return flight.imu.timeS.map((untilS) => {
      for (; atS < untilS - 60 - stepS / 2; atS += stepS) {
        rate += stepS * (omega ** 2 * (truth(atS) - value) - Math.SQRT2 * omega * rate);
        value += stepS * rate;
      }
      return value;
    });
  };
  const { specificForceMps2, angularRateRadps } = flight.imu;
  const imu = {
    ...flight.imu,
    specificForceMps2: specificForceMps2.with(0, butterworth(accelerometerHz, motion)),
    angularRateRadps: angularRateRadps.with(0, butterworth(gyroHz, motion)),
  };
  return { ...flight, imu };
}
const motion = (atS) => 5 * Math.sin(4 * atS);
/** The motion changes by up to 20 a second, so an error in it is one of time. */
const worstLagsMs = ({ imu }) =>
  [imu.specificForceMps2[0], imu.angularRateRadps[0]].map((column) =>
    max(column.subarray(2, -10), (value, row) => 50 * Math.abs(value - motion(imu.timeS[2 + row] - 60))),
  );
const earlierMs = (log, stream) => Math.round(1000 * (flight[stream].timeS[0] - log[stream].timeS[0]));

it.each([
  [10, 60],
  [40, 15],
])(
  "ArduPilot's accelerometer at %i Hz and its gyro at %i Hz each lose their own delay",
  (accelHz, gyroHz) => {
    const parameters = { INS_ACCEL_FILTER: accelHz, INS_GYRO_FILTER: gyroHz };
    const log = read(ardupilotLog(filtered(accelHz, gyroHz), { parameters }).bytes());
    expect(max(worstLagsMs(log))).toBeLessThan(0.3);
  },
);

it("INAV's gyro loses the delay of the type of filter that it has", () => {
  const lagsMs = [1, 0].map((gyro_lpf_type) =>
    worstLagsMs(read(blackboxLog(filtered(15, 10), { settings: { gyro_lpf_type, gyro_lpf_hz: 10 } }))),
  );
  // 1.5 ms are allowed for the further filters of a real gyro, and it is logged in whole degrees a second.
  expect(max(lagsMs[0])).toBeLessThan(2.2);
  expect(lagsMs[1][1]).toBeGreaterThan(5);
});

it("INAV's pitot loses the delay of the firmware's usual filter, or of one that the header names", () => {
  const options = [{}, { firmware: 'INAV 9.0.1' }, { settings: { pitot_lpf_milli_hz: 0 } }];
  const logs = options.map((each) => read(blackboxLog(flight, each)));
  expect(logs.map((log) => earlierMs(log, 'airspeed') + 0)).toEqual([455, 53, 0]);
  expect(logs[0].findings[0].message).toContain(
    'the accelerometer by 15.0 ms, the gyro by 7.9 ms and the pitot by 454.7 ms',
  );
});

it("PX4's pitot and barometer lose the delays of its parameters", () => {
  const log = read(px4Log(flight, { parameters: { EKF2_ASP_DELAY: 100, EKF2_BARO_DELAY: 20 } }).bytes());
  expect([earlierMs(log, 'airspeed'), earlierMs(log, 'baro')]).toEqual([100, 20]);
  expect(log.findings[0].message).toContain('the barometer by 20.0 ms and the pitot by 100.0 ms');
});

it("PX4's accelerometer has its own stamp and interval, and no filter", () => {
  const late = (lagS) => Array(3).fill(flight.imu.timeS.map((atS) => motion(atS - 60 - lagS)));
  const imu = { ...flight.imu, specificForceMps2: late(0.007), angularRateRadps: late(0.002) };
  const imuFields = {
    gyro_integral_dt: 4000,
    accelerometer_integral_dt: 8000,
    accelerometer_timestamp_relative: -3000,
  };
  const log = read(px4Log({ ...flight, imu }, { imuFields, parameters: { IMU_ACCEL_CUTOFF: 10 } }).bytes());
  expect(max(worstLagsMs(log))).toBeLessThan(0.3);
});

import { expect, test } from 'vitest';
import { openUlog } from '../../src/logs/ulog/container.js';
import { fixTiming } from '../../src/logs/ulog/px4-gnss.js';
import { UlogWriter } from './support/ulog-writer.js';

test.each([
  ['delay', 110_000, { SENS_GPS0_DELAY: 110 }],
  ['delay', 0, { EKF2_GPS_DELAY: 110 }],
  ['delay', undefined, { EKF2_GPS_DELAY: 110 }],
  ['driver', 12_000, { SENS_GPS0_DELAY: 110 }],
  ['driver', 12_000, { EKF2_GPS_DELAY: 110 }],
  ['pps', 110_000, { SENS_GNSS0_DELAY: 110, PPS_CAP_ENABLE: 1 }],
])('the %s times fixes that are %s µs old under %j', (expected, ageUs, parameters) => {
  const writer = new UlogWriter().format(
    'vehicle_gps_position',
    'uint64_t timestamp;uint64_t timestamp_sample',
  );
  for (const timestamp of [1e6, 2e6, 3e6])
    writer.data('vehicle_gps_position', {
      timestamp,
      timestamp_sample: ageUs === undefined ? 0 : timestamp - ageUs,
    });
  const ulog = { ...openUlog(writer.bytes(), 'a.ulg'), parameters: new Map(Object.entries(parameters)) };
  expect(fixTiming(ulog, 0)).toBe(expected);
});

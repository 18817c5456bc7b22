import { join } from 'node:path';
import { expect, test } from 'vitest';
import { px4FixTiming } from '../../src/files/px4-fix-timing.js';
import { UlogWriter } from '../logs/support/ulog-writer.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();

test.each([
  ['delay', 110_000, { SENS_GPS0_DELAY: 110 }],
  ['delay', 0, { EKF2_GPS_DELAY: 110 }],
  ['delay', undefined, { EKF2_GPS_DELAY: 110 }],
  ['driver', 12_000, { SENS_GPS0_DELAY: 110 }],
  ['driver', 12_000, { EKF2_GPS_DELAY: 110 }],
  ['pps', 110_000, { SENS_GNSS0_DELAY: 110, PPS_CAP_ENABLE: 1 }],
])('the %s times fixes that are %s µs old under %j', async (expected, ageUs, parameters) => {
  const writer = new UlogWriter().format(
    'vehicle_gps_position',
    'uint64_t timestamp;uint64_t timestamp_sample',
  );
  for (const timestamp of [1e6, 2e6, 3e6])
    writer.data('vehicle_gps_position', {
      timestamp,
      timestamp_sample: ageUs === undefined ? 0 : timestamp - ageUs,
    });
  const path = join(newFolder({ 'a.ulg': writer.bytes() }), 'a.ulg');
  expect(await px4FixTiming(path, { parameters: new Map(Object.entries(parameters)) })).toBe(expected);
});

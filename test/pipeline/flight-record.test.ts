import { expect, test } from 'vitest';
import { flightRecord } from '../../src/pipeline/flight-record.js';

test('a flight is dated in UTC, where its log has a GPS week', () => {
  // Week 2048 began at the second rollover, 18 s before midnight UTC.
  const flight = { gpsWeek: 2048, autopilot: { system: 'px4', version: '1.14.3' } };
  expect(flightRecord({ name: 'a', flight }, 3600)).toEqual({
    name: 'a',
    startUtc: '2019-04-07T00:59:42Z',
    firmware: 'PX4 1.14.3',
  });
  expect(flightRecord({ name: 'a', flight: {} }, 3600)).toEqual({ name: 'a' });
});

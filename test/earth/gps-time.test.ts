import { expect, it } from 'vitest';
import { leapSecondsAt } from '../../src/earth/gps-time.js';

it.each([
  ['1980-06-01T00:00:00Z', 0],
  ['2005-04-02T00:00:00Z', 13],
  ['2012-07-01T00:00:00Z', 16],
  ['2016-12-31T23:59:59Z', 17],
  ['2017-01-01T00:00:00Z', 18],
])('at %s GPS time is %i s ahead of UTC', (date, aheadS) => {
  expect(leapSecondsAt(Date.parse(date) / 1000)).toBe(aheadS);
});

import { expect, it } from 'vitest';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { leftOutUnder, segmentsToFit } from '../../../src/steps/segments/left-out.js';
import { SegmentFilter } from '../../../src/steps/segments/segment-filter.js';
import { referencesOf } from '../../support/calibrate-case.js';
import { channelAs } from '../../support/faults.js';
import { shortCase } from '../../support/simulated-case.js';

it('leaves out the whole of a stretch that the model cannot explain, however long it lasts', () => {
  const made = shortCase({ durationS: 80, ppk: false });
  const [fromS, toS] = [40, 55];
  const flutter = (pulseUs, share) =>
    80 * share > fromS && 80 * share < toS ? pulseUs + 20 * Math.sin(15 * 80 * share) : pulseUs;
  const [clean] = made.flights;
  const input = { ...clean, flight: channelAs('aileron', flutter)(clean.flight) };
  const [segment] = segmentsToFit(DEMO_PLATFORM, input, referencesOf(made).flights[0]);

  const [stretch, ...others] = leftOutUnder(DEMO_PLATFORM, new SegmentFilter(DEMO_PLATFORM, segment));
  expect([stretch.reason, others]).toEqual(['unexplained', []]);
  expect(stretch.spanS[0]).toBeLessThanOrEqual(fromS);
  expect(stretch.spanS[1]).toBeGreaterThanOrEqual(toS);
  expect(stretch.spanS[1] - stretch.spanS[0]).toBeLessThan(toS - fromS + 5);
});

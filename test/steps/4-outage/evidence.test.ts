import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../src/math/random.js';
import { describeEvidence, requirementFindings } from '../../../src/review/explain-evidence.js';
import { weighOutages } from '../../../src/steps/4-outage/evidence.js';
import { sweepPlan, sweptSpans } from '../../../src/steps/4-outage/outage-span.js';

const ramp = (endM, durationS) => Float64Array.from(range(durationS), (i) => (endM * (i + 1)) / durationS);

/** Error and σ both grow evenly, the σ by 0.5 m/s. */
const cut = (startS, errorM, durationS = 180, more = {}) => ({
  flight: 'a',
  startS,
  durationS,
  real: false,
  errorM: { vdm: errorM, deadReckoning: 2 * errorM },
  largestM: { vdm: ramp(errorM, durationS), deadReckoning: ramp(2 * errorM, durationS) },
  sigmaM: ramp(durationS / 2, durationS),
  ...more,
});
const gap = (startS, errorM, durationS = 181) =>
  cut(startS, errorM, durationS, {
    real: true,
    largestM: undefined,
    errorM: { vdm: errorM, deadReckoning: 2 * errorM, autopilot: 3 * errorM },
  });

const GAPS = [22, 104, 60, 41, 80].map((errorM, i) => gap(300 * i, errorM));

test('the headline pools real gaps with the cuts that last as long', () => {
  const evidence = weighOutages([...GAPS, cut(2000, 10), cut(3000, 500, 70)], 180);
  expect(evidence.headline).toMatchObject({
    outages: 6,
    real: 5,
    vdm: { medianM: 50.5, worstM: 104 },
    deadReckoning: { medianM: 101, worstM: 208 },
  });
  expect(describeEvidence(evidence)[0]).toMatch(
    /^In 5 real gaps and 1 test outage of 180 to 181 s .* 5 real gaps .* the autopilot 180 m and 312 m/,
  );
});

test('a short gap does not flatter the headline, and is still told', () => {
  const evidence = weighOutages([gap(0, 2, 12), cut(100, 50), cut(300, 70), cut(500, 90)], 180);
  expect(evidence.headline).toMatchObject({ outages: 3, real: 0, vdm: { medianM: 70 } });
  expect(describeEvidence(evidence)[0]).toContain('In 1 real gap of 12 s');
});

test('a short flight gets the length that several outages reach', () => {
  const outages = [cut(0, 50, 108), cut(15, 50, 93), cut(30, 39, 78), cut(45, 50, 63)];
  expect(weighOutages(outages, 180)).toMatchObject({ durationS: 70, headline: { outages: 3 } });
  expect(weighOutages([], 180)).toBeUndefined();
});

test('overlapping outages count as few, and leave the bound wider', () => {
  const [close, apart] = [1, 200].map((stepS) =>
    weighOutages(
      range(16).map((i) => cut(i * stepS, 60)),
      180,
    ),
  );
  expect(close.independent).toBeLessThan(1.1);
  expect(apart.independent).toBe(16);
  expect(close.boundM).toBeGreaterThan(1.3 * apart.boundM);
});

test.each([1, 3, 30])(
  'the bound from %i outages holds 19 times in 20, where σ is only roughly right',
  (count) => {
    const random = seededRandom(count, 1);
    const exponential = () => -Math.log(1 - random.uniform());
    const trials = range(400).map(() => {
      const scaleM = 5 * Math.sqrt(3 / (exponential() + exponential() + exponential()));
      const drawM = () => scaleM * Math.sqrt(exponential());
      const outages = range(count).map((i) => cut(20 * i, drawM(), 10));
      return Math.exp(-((weighOutages(outages, 10).boundM / scaleM) ** 2));
    });
    const missed = trials.reduce((a, b) => a + b) / trials.length;
    expect(missed).toBeLessThan(0.06);
    expect(missed).toBeGreaterThan(0.03);
  },
);

test('a requirement is met, not met or not shown', () => {
  const met = (errorM, outageS, outages = GAPS) =>
    weighOutages(outages, 180, { errorM, outageS }).requirement.met;
  expect(met(200, 180)).toBe(true);
  expect(met(100, 180)).toBe(false);
  // None broke it, but five are too few.
  expect(met(110, 180)).toBe(null);
  expect(met(5000, 300)).toBe(null);
  // An outage that broke it early would not have mended.
  expect(met(100, 300)).toBe(false);
  // The gap of 104 m was three times as long.
  expect(met(70, 60)).toBe(true);
  expect(met(5, 60)).toBe(false);
  const seen = [cut(0, 40, 180, { usedToCalibrate: true })];
  expect([met(5000, 180, seen), met(30, 180, seen)]).toEqual([null, false]);
  expect(met(30, 180, [cut(0, 40, 180, { faulty: true })])).toBe(null);
  expect(requirementFindings(weighOutages(GAPS, 180, { errorM: 100, outageS: 180 }))).toMatchObject([
    { code: 'requirement-missed', message: expect.stringMatching(/^1 outage .* at worst 104 m/) },
  ]);
});

test('outages that the fit saw do not count beside others', () => {
  const evidence = weighOutages([cut(0, 1, 180, { usedToCalibrate: true }), cut(400, 90)], 180);
  expect(evidence).toMatchObject({ basis: 'held-out', counted: 1, headline: { vdm: { medianM: 90 } } });
});

test('a sweep starts only where GNSS works, and reaches the required length', () => {
  const room = { windowS: [0, 1500], lastS: 1500, gapsS: [[200, 900]], unscoredS: [[200, 900]], jumpsS: [] };
  const spans = sweptSpans(room, sweepPlan(400));
  expect(spans).toHaveLength(16);
  expect(spans.filter(([startS, endS]) => endS > 200 && startS < 910)).toEqual([]);
  expect(Math.max(...spans.map(([startS, endS]) => endS - startS))).toBeCloseTo(400);
});

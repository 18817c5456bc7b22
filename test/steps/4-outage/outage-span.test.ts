import fc from 'fast-check';
import { expect, test } from 'vitest';
import { overlap } from '../../../src/flight/spans.js';
import { isFairOutage, outageRoom, outageSpan } from '../../../src/steps/4-outage/outage-span.js';
import { gnssGap } from '../../support/faults.js';
import { shortCase } from '../../support/simulated-case.js';

const clear = { windowS: [0, 600], lastS: 600, gapsS: [], unscoredS: [], jumpsS: [] };
const withGap = (spanS) => ({ gapsS: [spanS], unscoredS: [spanS] });
const withJump = (spanS) => ({ jumpsS: [spanS], unscoredS: [spanS] });

test.each([
  ['a clean flight', {}, [420, 600]],
  ['a landing', { lastS: 560 }, [380, 560]],
  ['a gap near the end', withGap([500, 520]), [320, 500]],
  [
    'gaps all along',
    {
      gapsS: [
        [150, 200],
        [300, 330],
        [480, 520],
      ],
    },
    [340, 480],
  ],
  ['a jump inside it', withJump([480, 520]), [420, 600]],
  ['a jump over its start', withJump([400, 440]), [220, 400]],
  ['a jump to the end', withJump([550, 600]), [370, 550]],
])('the default outage, with %s', (_, changes, spanS) =>
  expect(outageSpan({ ...clear, ...changes }, { durationS: 180 })).toEqual(spanS),
);

test('an outage that the user places stays there', () => {
  const room = { ...clear, ...withGap([500, 520]), lastS: 560 };
  expect(outageSpan(room, { durationS: 180, beforeEndS: 0 })).toEqual([420, 600]);
});

test('a chosen outage never touches a gap, and is fair', () => {
  const span = fc
    .tuple(fc.nat(590), fc.integer({ min: 4, max: 100 }))
    .map(([startS, lengthS]) => [startS, startS + lengthS]);
  fc.assert(
    fc.property(fc.array(span, { maxLength: 5 }), (gapsS) => {
      const room = { ...clear, gapsS };
      const outageS = outageSpan(room, { durationS: 180 });
      return !outageS || (isFairOutage(room, outageS) && !gapsS.some((gapS) => overlap(gapS, outageS)));
    }),
    { seed: 1 },
  );
});

test('a final descent is an approach, and the low point of a mission is not', () => {
  const { flights, simulations } = shortCase({ durationS: 200, ppk: false });
  const roomOf = (sunkM) => {
    const { timeS, heightM } = simulations[0].truth;
    const track = {
      timeS,
      heightM: heightM.map((m, row) => m - sunkM * Math.max(0, (timeS[row] - 170) / 30)),
    };
    const reference = { windowS: [0, 200], track, gnss: { source: 'on-board', gapsS: [] }, unmapped: [] };
    return outageRoom(gnssGap([50, 60])(flights[0].flight), reference);
  };
  expect(roomOf(0)).toMatchObject({ lastS: 200, gapsS: [[49, 60]] });
  expect(Math.abs(roomOf(90).lastS - 185)).toBeLessThan(8);
});

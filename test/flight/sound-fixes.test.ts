import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FixScreen, isDisplaced } from '../../src/flight/fix-screen.js';
import { fixOf, soundFixes } from '../../src/flight/sound-fixes.js';
import { gapsBetween, merged, spansText, spansWithout } from '../../src/flight/spans.js';
import { assessLog } from '../../src/logs/fitness.js';
import { all, gnssAs, gnssJump, gnssJumps, heldFix, zeroVelocities } from '../support/faults.js';
import { shortCase } from '../support/simulated-case.js';

const WINDOW_S = [0, 120];
const figures = [
  { kind: 'loop', atS: 20 },
  { kind: 'inverted', atS: 70 },
];
const [slow, fast] = [1, 10].map(
  (gnssRateHz) => shortCase({ durationS: 120, gnssRateHz, figures }).flights[0].flight,
);
const withoutVelocity = gnssAs(() => ({ velocityNedMps: undefined }));

describe.each([
  ['1 Hz', slow],
  ['10 Hz', fast],
  ['1 Hz without velocity', withoutVelocity(slow)],
  ['10 Hz without velocity', withoutVelocity(fast)],
])('a receiver of %s', (_, flight) => {
  test('loses nothing to aerobatics, and leaves stray fixes to the filters', () => {
    const { gnss } = gnssJumps(4)(flight);
    expect(soundFixes(gnss, WINDOW_S).complete.timeS.length).toBe(gnss.timeS.length);
  });

  test('has any jump found with its size, also at either end', () => {
    const startS = fc.oneof(fc.constant(0), fc.integer({ min: 6, max: 110 }));
    const byM = fc.integer({ min: 300, max: 5000 });
    fc.assert(
      fc.property(startS, fc.integer({ min: 6, max: 50 }), byM, (fromS, lengthS, northM) => {
        const spanS = [fromS, Math.min(121, fromS + lengthS)];
        const { jumps, fixes } = soundFixes(gnssJump(spanS, [northM, 0, 0])(flight).gnss, WINDOW_S);
        expect(jumps).toHaveLength(1);
        expect(Math.abs(jumps[0].sizeM - northM)).toBeLessThan(60);
        expect([...fixes.timeS]).toEqual(
          [...flight.gnss.timeS].filter((atS) => atS < spanS[0] || atS >= spanS[1]),
        );
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test('has a held fix taken for a gap, and named', () => {
    const held = heldFix([40, 70])(flight);
    expect(soundFixes(held.gnss, WINDOW_S).fixes.timeS.filter((atS) => atS >= 40 && atS < 70)).toHaveLength(
      0,
    );
    expect(assessLog(held, WINDOW_S).find(({ code }) => code === 'gnss-gaps')).toMatchObject({
      message: expect.stringMatching(/from 39\.[09] to 70\.0 s/),
      cure: expect.stringContaining('repeated'),
    });
  });
});

test('zeros in flight are no velocity, but at rest a fix may repeat and read zero', () => {
  const { withoutVelocityS, fixes, complete } = soundFixes(
    zeroVelocities('gnss', [30, 40])(slow).gnss,
    WINDOW_S,
  );
  expect(withoutVelocityS).toEqual([30, 31, 32, 33, 34, 35, 36, 37, 38, 39]);
  expect(fixes.timeS.length - complete.timeS.length).toBe(10);
  const resting = all(zeroVelocities('gnss', [0, 999]), heldFix([0.5, 999]))(slow).gnss;
  expect(soundFixes(resting, WINDOW_S)).toMatchObject({ repeatedS: [], withoutVelocityS: [] });
});

test('without hindsight, a new track is believed once it has lasted longer than the old one', () => {
  const { gnss } = gnssJump([31, 999], [0, 300, 0])(slow);
  const screen = new FixScreen();
  const displacedS = gnss.timeS.filter((_, row) => isDisplaced(screen.screen(fixOf(gnss, row))));
  expect([displacedS[0], displacedS.at(-1)]).toEqual([31, 60]);
});

test('spans are joined, cut and worded', () => {
  expect(
    merged(
      [
        [5, 6],
        [0, 2],
        [2.5, 3],
      ],
      1,
    ),
  ).toEqual([
    [0, 3],
    [5, 6],
  ]);
  expect(
    spansWithout(
      [[0, 10]],
      [
        [2, 3],
        [9, 12],
      ],
    ),
  ).toEqual([
    [0, 2],
    [3, 9],
  ]);
  expect(gapsBetween([5, 6, 7, 20], [0, 21], 3)).toEqual([
    [0, 5],
    [7, 20],
  ]);
  expect(
    spansText([
      [1, 2.5],
      [7, 7],
    ]),
  ).toBe('1.0 to 2.5 s and 7.0 s');
});

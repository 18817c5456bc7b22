import { expect, test } from 'vitest';
import { Smoother } from '../../../src/kalman/smoother.js';
import { resolveLeverArms } from '../../../src/steps/1-lever-arms/lever-arms.js';
import { flyForward, InsRun } from '../../../src/steps/2-reference/ins-run.js';
import { shortCase } from '../../support/simulated-case.js';

test('smoothing stretch by stretch gives what one tape of the whole flight does', () => {
  const { calibration, flights } = shortCase({ durationS: 260 });
  const { platform } = resolveLeverArms(calibration);
  const { gnss } = flights[0].flight;
  const run = new InsRun(platform, flights[0], gnss, [gnss.timeS[0], gnss.timeS.at(-1)]);
  const { filter } = run;
  const isMarked = (index) => index % 500 === 0;
  const into = (rows) => (mark) => rows.push({ ...filter.pose(mark.origin), timeS: mark.epoch.timeS });

  const [whole, stretched] = [[], []];
  const smoother = (filter.kalman.listener = new Smoother(filter.kalman));
  const pass = run.pass(Infinity);
  flyForward(
    filter,
    platform,
    pass,
    (epoch, index) => isMarked(index) && smoother.mark({ epoch, origin: filter.origin }),
  );
  filter.kalman.listener = undefined;
  smoother.sweep(into(whole));
  run.survey(platform, pass.epochs, isMarked)(into(stretched));

  expect(whole.length).toBeGreaterThan(12);
  expect(stretched).toEqual(whole);
});

import { expect, test } from 'vitest';
import { paceOf } from '../../src/pipeline/pace.js';
import { STAGES } from '../../src/pipeline/stages.js';

function leftAfter(stages, ...reports) {
  let nowS = 0;
  const leftS = paceOf(stages, () => nowS);
  return reports.map(([atS, stage, share]) => ((nowS = atS), leftS(stage, share))).at(-1);
}

test('a run at the usual pace has the rest of its time left', () => {
  const reports = [[0, 'references', 0], [15, 'parameters', 0], [28, 'parameters', 0.2]]; // prettier-ignore
  expect(leftAfter(STAGES, ...reports)).toBeCloseTo(72, 6);
  expect(leftAfter(STAGES.slice(0, 3), ...reports)).toBeCloseTo(52, 6);
  expect(leftAfter(STAGES, ...reports.slice(0, 2))).toBeUndefined();
});

test('saved stages do not count as fast work', () => {
  expect(leftAfter(STAGES, [1, 'outages', 0], [16, 'outages', 0.5])).toBeCloseTo(25, 6);
});

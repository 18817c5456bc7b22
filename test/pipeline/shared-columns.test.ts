import { expect, test } from 'vitest';
import { withSharedColumns } from '../../src/pipeline/threads/shared-columns.js';

test('shared columns hold the same numbers, and are not copied on their way to a thread', () => {
  const timeS = Float64Array.of(0, 1, 2, 3).subarray(1);
  const log = { source: 'a', commands: new Map([['b', { timeS }]]), imu: { columns: [timeS] } };
  const shared = withSharedColumns(log);
  expect(shared).toEqual(log);
  structuredClone(shared).commands.get('b').timeS[0] = 7;
  expect([shared.imu.columns[0][0], timeS[0]]).toEqual([7, 1]);
});

import { expect, test } from 'vitest';
import { FieldSession } from '../bench/field/session.js';
import { FIELD_CASES, pickCases, runCase } from '../bench/field/suite.js';
import { VDMCAL } from './support/command-line.js';
import { scratchFolders } from './support/scratch-folder.js';
import { describeWithData } from './support/shared-data.js';

const newFolder = scratchFolders();

test('the field suite picks cases by name', () => {
  expect(new Set(FIELD_CASES.map(({ name }) => name)).size).toBe(FIELD_CASES.length);
  expect(pickCases(['real/aerobatic', 'no-surfaces']).map(({ name }) => name)).toEqual([
    'real/aerobatic',
    'real/no-surfaces',
    'real/no-surfaces/init',
  ]);
  expect(() => pickCases(['zeppelin'])).toThrow(/No case/);
});

describeWithData('the quick part of the field suite', () => {
  const quick = [
    'real/hobby-wing/d',
    'real/hobby-wing/one-elevon',
    'real/no-surfaces',
    'real/no-surfaces/init',
  ];
  test.each(pickCases(quick))('$name', async (each) => {
    const { misses, output } = await runCase(new FieldSession(VDMCAL, newFolder()), each);
    expect(misses, output).toEqual([]);
  });
});

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { InputError } from '../../src/errors/input-error.js';
import { completedPath } from '../../src/tui/forms/complete-path.js';
import { Form, numberIn } from '../../src/tui/forms/form.js';

function filled(submit = vi.fn()) {
  const close = vi.fn();
  const fields = [
    { label: 'Length', unit: 's', text: '180', help: '', number: { min: 10, max: 195, step: 10 } },
    { label: 'Note', text: '', help: '', whenEmpty: 'none' },
  ];
  const form = new Form({ title: '', fields, submit }, close);
  async function press(...keys) {
    for (const key of keys) {
      const binding = form.bindings().find((each) => each.keys.includes(key));
      await (binding ? binding.run(key) : form.type(key));
    }
  }
  return { form, submit, close, press };
}

it('replaces the old value by what is typed, and edits at the caret', async () => {
  const { press, submit, close } = filled();
  await press('6', '0', 'Down', 'a', 'x', 'c', 'Left', 'Backspace', 'b', 'Enter');
  expect(submit).toHaveBeenCalledWith(['60', 'abc']);
  expect(close).toHaveBeenCalled();
});

it('steps a number with the arrows, up to its limit', async () => {
  const { form, press } = filled();
  await press('Right', 'Right', 'Left');
  expect(form.texts[0]).toBe('185');
});

it.each([
  [['x'], 'Length must be a number'],
  [['5'], 'Length must lie between 10 and 195 s'],
  [['Ctrl+U'], 'Length is needed'],
])('refuses %j and goes back to that field', async (keys, problem) => {
  const { form, press, submit } = filled();
  await press(...keys, 'Down', 'Enter');
  expect(form.problem).toContain(problem);
  expect(form.focus).toBe(0);
  expect(submit).not.toHaveBeenCalled();
});

it('stays open with the reason when saving is refused', async () => {
  const { form, press, close } = filled(vi.fn().mockRejectedValue(new InputError('too long', 'Shorten it.')));
  await press('Enter');
  expect(form.problem).toBe('too long. Shorten it.');
  expect(close).not.toHaveBeenCalled();
});

it('reads plain numbers only, with a point or a comma', () => {
  expect(['-0,35', '.5', '1e-3', ' 2 '].map(numberIn)).toEqual([-0.35, 0.5, 0.001, 2]);
  expect(['', '0x10', 'Infinity', '1,2,3', '3 m'].map(numberIn)).toEqual(Array(5).fill(NaN));
});

it('completes a path as far as the files agree', () => {
  const folder = mkdtempSync(join(tmpdir(), 'vdmcal-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ['flight-1.ulg', 'flight-2.ulg']) writeFileSync(join(folder, name), '');
  mkdirSync(join(folder, 'logs'));
  expect(completedPath(join(folder, 'f'))).toEqual({
    text: join(folder, 'flight-'),
    candidates: ['flight-1.ulg', 'flight-2.ulg'],
  });
  expect(completedPath(join(folder, 'l')).text).toBe(join(folder, 'logs') + sep);
  expect(completedPath(join(folder, 'none', 'x')).text).toBe(join(folder, 'none', 'x'));
});

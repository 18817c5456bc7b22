import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { completedPath } from '../../src/tui/forms/complete-path.js';
import { numberIn } from '../../src/tui/state/form.js';
import { workbenchOnTerminal } from '../support/terminal.js';

/** The form for a new airframe, which needs no file. */
async function filled(...keys) {
  const terminal = workbenchOnTerminal();
  onTestFinished(terminal.quit);
  await terminal.shows('New airframe');
  await terminal.press('Down', 'Enter', ...keys);
  return terminal;
}

it.each([
  [['axc', 'Left', 'Backspace', 'b'], 'abc'],
  [['bc', 'Home', 'a', 'End', 'd'], 'abcd'],
  [['old', 'Ctrl+U', 'new', '\x17'], 'new'],
  [['old', 'Down', 'Up', 'new'], 'new'],
  [['old', 'Down', 'Up', 'old'], 'old'],
  [['old', 'Down', 'Up', 'Backspace', 'é'], 'olé'],
  [['ac', 'Down', 'Up', 'Left', 'b'], 'abc'],
  [['q?\x1b[Da\x05!'], 'qa?!'],
])('turns the keys %j into %s', async (keys, text) => {
  const terminal = await filled(...keys, 'Down', 'next');
  await terminal.shows(/PPK file +next/);
  expect(/Flight log +(\S*)/.exec(terminal.screen())[1]).toBe(text);
});

it.each([
  ['x', 'Mass must be a number'],
  ['5000', 'Mass must lie between'],
  ['', 'Mass is needed'],
])('refuses a mass of "%s", and goes back to that field', async (text, problem) => {
  const terminal = await filled(`log\r\r\r\r${text}`, ...Array(6).fill('Down'), 'Enter');
  await terminal.shows(problem);
  expect(terminal.screen()).toContain('› Mass');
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

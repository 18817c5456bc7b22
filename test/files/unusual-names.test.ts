import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parsePlatform, platformToYaml } from '../../src/files/platform-file.js';
import { resultJson } from '../../src/files/result-json.js';
import { summaryJson } from '../../src/files/simulation/study-files.js';

const SMALLEST = readFileSync(
  new URL('../fixtures/version-1/smallest-platform.yaml', import.meta.url),
  'utf8',
);

function platformWith(channels) {
  const text = SMALLEST.replace(/^actuators:.*\n( .*\n)*/m, '');
  const lines = channels.map((channel) => `      ${channel}\n`).join('');
  return parsePlatform(`${text}actuators:\n  elevator:\n    channels:\n${lines}`, 'p.yaml').platform;
}

test('a channel may be named constructor', () => {
  const platform = platformWith(['constructor: 2', 'left: 1', 'unused:']);
  const filed = parsePlatform(platformToYaml(platform), 'p.yaml').platform;
  expect(Object.entries(filed.actuators.elevator.channels)).toEqual([
    ['constructor', 2],
    ['left', 1],
  ]);
});

test.each(['__proto__', '__PROTO__'])('a channel named %s is refused, not lost', (name) => {
  expect(() => platformWith([`${name}: 2`, 'left: 1'])).toThrow(/p\.yaml:\d+: .*__proto__/);
});

test('JSON for the terminal keeps a name, and escapes its control characters', () => {
  const platform = { name: 'é\u009b2J\u202e' };
  const result = resultJson({ review: {}, parameters: { platform } });
  const summary = summaryJson({ platform, scenario: {} }, { filters: {} });
  expect([JSON.parse(result).name, JSON.parse(summary).platform]).toEqual([platform.name, platform.name]);
  expect(result + summary).not.toMatch(/[\u009b\u202e]/);
});

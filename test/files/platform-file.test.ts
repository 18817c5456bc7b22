import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { roundedCorrelation } from '../../src/files/format/correlation.js';
import { FILE_KINDS, jsonSchemaText, schemaFileName } from '../../src/files/format/json-schema.js';
import {
  asFiled,
  parsePlatform,
  platformToYaml,
  readPlatform,
  readPlatformFile,
} from '../../src/files/platform-file.js';
import { shippedPath } from '../../src/files/program.js';
import { DEFAULT_SENSORS } from '../../src/navigation/sensors/list.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/version-1/${name}`, import.meta.url));
const SMALLEST = readFileSync(fixture('smallest-platform.yaml'), 'utf8');

test('the smallest file takes defaults for all else', async () => {
  const platform = await readPlatform(fixture('smallest-platform.yaml'));
  expect(platform.coefficients).toEqual([
    { name: 'CFz_alpha', value: -4, sigma: 0.4, status: 'prior' },
    { name: 'CMy_elevator', value: 0.5, sigma: 0.05, status: 'prior' },
  ]);
  expect(platform.actuators).toEqual({
    elevator: { channels: { elevator: 0.002 }, shift: -3, timeConstantS: 0.02, delayS: 0 },
  });
  expect(platform.sensors).toEqual(DEFAULT_SENSORS);
  expect(platform.airframe).toMatchObject({ layout: 'conventional', inertiaIsGuess: true });
});

test('a file that version 1 exported opens', async () => {
  const { platform, record } = await readPlatformFile(fixture('exported-platform.yaml'));
  expect(platform.coefficients.find(({ name }) => name === 'CFz_alpha').value).toBeCloseTo(-4.6, 0);
  expect(platform.correlation).toHaveLength(platform.coefficients.length);
  expect(platform.envelope.airspeedMps.mean).toBeGreaterThan(10);
  expect(record.checks.passed).toBe(true);
});

test.each(readdirSync(shippedPath('platforms')).filter((name) => name.endsWith('.yaml')))(
  'platforms/%s opens',
  async (name) => {
    expect((await readPlatform(join(shippedPath('platforms'), name))).coefficients.length).toBeGreaterThan(
      15,
    );
  },
);

test.each(FILE_KINDS)('the shipped %s schema is current (npm run schemas)', (kind) => {
  const shipped = readFileSync(join(shippedPath('schemas'), schemaFileName(kind)), 'utf8');
  expect(JSON.parse(shipped)).toEqual(JSON.parse(jsonSchemaText(kind)));
});

/** Every number replaced, so that a field that is dropped or swapped with another shows. */
function varied(value, next) {
  if (typeof value === 'number') return value === 0 ? 0.01 * next() : value * (1 + 0.05 * next());
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map((item) => varied(item, next));
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, varied(entry, next)]));
}

function toSixDigits(value) {
  if (typeof value === 'number') return expect.toSatisfy((read) => Math.abs(read / value - 1) <= 5e-6);
  if (typeof value !== 'object') return value;
  return Array.isArray(value)
    ? value.map(toSixDigits)
    : Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, toSixDigits(entry)]));
}

test('every figure comes back to six digits, and then stays', () => {
  let count = 0;
  const platform = varied(DEMO_PLATFORM, () => 0.5 + 0.4 * Math.sin(++count));
  const filed = asFiled(platform);
  expect(filed).toEqual(toSixDigits(platform));
  expect(asFiled(filed)).toEqual(filed);
});

test('any name stays text, also to a YAML 1.1 parser, and so do tiny numbers stay numbers', () => {
  const names = fc.oneof(
    fc.string({ unit: 'binary', minLength: 1 }),
    fc.constantFrom('off', 'No', '1e3', '~', '1:30', 'a\n- b', '\u001b[2J', '\u0085'),
  );
  const platform = {
    ...DEMO_PLATFORM,
    coefficients: [{ name: 'CFz1', value: 1e-7, sigma: 0, status: 'weak' }],
  };
  fc.assert(
    fc.property(names, (name) => {
      const text = platformToYaml({ ...platform, name });
      expect(text).not.toMatch(/(?!\n)\p{Cc}/u);
      expect(text).toContain('value: 1.0e-7');
      expect(parsePlatform(text, 'file').platform.name).toBe(name);
      expect(parse(text, { version: '1.1' })).toMatchObject({ name, states: { imu_gauss_markov: 'off' } });
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a platform with a NaN is never written', () => {
  const coefficients = [{ name: 'CFz1', value: NaN, sigma: 0, status: 'weak' }];
  expect(() => platformToYaml({ ...DEMO_PLATFORM, coefficients })).toThrow(
    /impossible coefficients\.CFz1\.value/,
  );
});

test('a failed calibration says so at the top', () => {
  const text = platformToYaml(DEMO_PLATFORM, { checks: { passed: false } });
  expect(text.split('\n').slice(0, 5).join()).toContain('FAILED ITS OWN CHECKS');
  expect(parsePlatform(text, 'file').record.checks.passed).toBe(false);
});

test('rounding keeps a correlation matrix positive definite, and its tight combinations tight', () => {
  const pair = (r) => [
    [1, r],
    [r, 1],
  ];
  expect(roundedCorrelation(pair(0.512345))).toEqual(pair(0.512));
  expect(roundedCorrelation(pair(0.99987))).toEqual(pair(0.99987));
  expect(roundedCorrelation(pair(0.99999999))[0][1]).toBeLessThan(1);
  const factors = Matrix.from1DArray(
    20,
    3,
    Array.from({ length: 60 }, (_, i) => Math.sin(i * i)),
  ).scaleRows();
  const singular = factors.mmul(factors.transpose()).to2DArray();
  const correlation = singular.map((row, i) =>
    row.map((value, j) => value / Math.sqrt(singular[i][i] * singular[j][j])),
  );
  const coefficients = DEMO_PLATFORM.coefficients.slice(0, 20);
  expect(asFiled({ ...DEMO_PLATFORM, coefficients, correlation }).correlation[3][5]).toBeCloseTo(
    correlation[3][5],
    3,
  );
});

test('correlations follow their names when coefficients are added or removed', () => {
  const text = `${SMALLEST}  CMy_q: { value: -9 }
correlation: { names: [CMy_elevator, CMy1, CMy_q], matrix: [[1, 0.1, -0.7], [0.1, 1, 0], [-0.7, 0, 1]] }`;
  expect(parsePlatform(text, 'file').platform.correlation).toEqual([
    [1, 0, 0],
    [0, 1, -0.7],
    [0, -0.7, 1],
  ]);
});

test.each([
  ['  CMz_rudder: { value: 1 }', /file:9: coefficients.CMz_rudder: needs the rudder/],
  ['  CMy_q: -9', /file:9: coefficients.CMy_q: must be a map/],
  ['  CMy_q: { value: -9, sigma: -1 }', /sigma: must be at least 0/],
  ['correlation: { names: [CMy1, CMy_q], matrix: [[1, 0]] }', /needs 2 rows of 2/],
  ['correlation: { names: [CMy1, CMy_q], matrix: [[1, 0], [0.5, 1]] }', /symmetric/],
  [
    'correlation: { names: [CMy1, CMy_q, CFz1], matrix: [[1, 1, 1], [1, 1, -1], [1, -1, 1]] }',
    /semi-definite/,
  ],
  ['correlation: { names: [], matrix: [] }', /at least 1 item/],
  ['flights: []', /is a calibration file/],
])('%j is refused', (line, message) => {
  expect(() => parsePlatform(SMALLEST + line, 'file')).toThrow(message);
});

import { expect, test } from 'vitest';
import { loadFindings } from '../../../src/steps/4-outage/load-findings.js';

const SIGNALS = [
  ...['x', 'y', 'z'].map((axis) => `specific force ${axis}`),
  ...['roll', 'pitch', 'yaw'].map((axis) => `${axis} acceleration`),
];

test.each([
  ['a flying wing with two poor forces', [-0.5, -0.1, 0.5, 0.9, 0.4, 0.5], []],
  ['a poor pitch', [0.9, 0.9, 0.9, 0.9, -0.2, 0.9], ['warning']],
  ['a poor roll and pitch', [0.9, 0.9, 0.9, -0.1, -0.1, 0.9], ['failure']],
  ['a wild pitch', [0.9, 0.9, 0.9, 0.9, -600, 0.9], ['failure']],
  ['poor forces throughout', [-2, -1, -1, 0.9, 0.8, 0.8], ['failure']],
])('%s', (_, rSquares, severities) => {
  const fits = SIGNALS.map((signal, i) => ({ signal, rSquared: rSquares[i] }));
  expect(loadFindings(fits).map(({ severity }) => severity)).toEqual(severities);
});

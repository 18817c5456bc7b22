import { expect, test } from 'vitest';
import { shippedPath } from '../../src/files/program.js';
import { vdmcal } from '../support/command-line.js';

const analysed = (...words) => vdmcal(shippedPath('.'), 'analyse', ...words);
const FIGURE = { value: expect.any(Number), sigma: expect.any(Number) };

test('--json has the documented keys, at the condition asked for', async () => {
  const { status, stdout } = await analysed(
    'bench/score/platforms/rascal.yaml',
    ...'--airspeed 21 --density 1.1 --mass 7 --json'.split(' '),
  );
  const [oscillation, subsidence] = [{ frequency_radps: FIGURE, damping: FIGURE }, { root_per_s: FIGURE }];
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ airspeed_mps: 21, air_density_kgpm3: 1.1, mass_kg: 7, static_margin: FIGURE },
    best_glide: { ratio: FIGURE, airspeed_mps: FIGURE },
    modes: {
      short_period: oscillation,
      phugoid: oscillation,
      dutch_roll: oscillation,
      roll: subsidence,
      spiral: subsidence,
    },
    linear_model: {
      states: { length: 8 },
      inputs: { length: 4 },
      A: { length: 8 },
      B: { length: 8, 0: { length: 4 } },
    },
  });
});

test('a platform that no flight has calibrated does not look exact', async () => {
  const { stdout } = await analysed('platforms/thesis-nominal.yaml');
  expect(stdout).toMatch(/Static margin .* to .* not determined/);
  expect(stdout).not.toMatch(/NaN|undefined|Infinity/);
});

import { expect, test } from 'vitest';
import { fastSpeedMps, impossibleFigure } from '../../../src/steps/1-lever-arms/airframe-check.js';
import { circlingFlight } from '../../logs/support/autopilot-logs.js';
import { randomPlatform } from '../../support/random-airframe.js';

const aircraft = (massKg, wingSpanM, wingAreaM2, rest = {}) => ({ massKg, wingSpanM, wingAreaM2, ...rest });

test.each([
  ['an indoor foam model', aircraft(0.12, 0.85, 0.2), 7],
  ['a solar aircraft', aircraft(7, 5.7, 1.7), 11],
  ['a scale sailplane', aircraft(20, 8, 1.6, { propellerDiameterM: 0.12 }), 22],
  ['a delta', aircraft(1, 0.6, 0.26), 40],
  ['a biplane', aircraft(5, 1.5, 0.8, { meanChordM: 0.27 }), 20],
  ['a tube-launched one', aircraft(2.5, 0.7, 0.07), 30],
  ['a racer', aircraft(1, 1.3, 0.15), 100],
  ['a heavy one', aircraft(450, 10.5, 7), 45],
])('%s is possible', (_, given, speedMps) => expect(impossibleFigure(given, speedMps)).toBeUndefined());

const inertiaTimes =
  (factor) =>
  ({ inertiaKgm2: { xx, yy } }) => ({ inertiaKgm2: { xx: xx * factor, yy: yy * factor } });
const times = (name, factor) => (airframe) => ({ [name]: airframe[name] * factor });

test.each([
  ['mass_kg', 'grams', times('massKg', 1000)],
  ['wing_area_m2', 'dm²', times('wingAreaM2', 100)],
  ['wing_span_m', 'inches|centimetres', times('wingSpanM', 1 / 0.0254)],
  ['wing_span_m', 'inches|centimetres', times('wingSpanM', 100)],
  ['mean_chord_m', 'inches|centimetres', times('meanChordM', 100)],
  ['propeller_diameter_m', 'inches|centimetres', times('propellerDiameterM', 1 / 0.0254)],
  ['inertia_kgm2', 'g·m²|kg·cm²', inertiaTimes(1000)],
])('%s in %s is named, on any airframe', (key, unit, slip) => {
  for (let seed = 1; seed <= 8; seed++) {
    const { airframe } = randomPlatform(seed);
    expect(impossibleFigure(airframe, 20)).toBeUndefined();
    for (const inertiaIsGuess of [false, true])
      expect(impossibleFigure({ ...airframe, ...slip(airframe), inertiaIsGuess })).toMatchObject({
        key,
        cure: expect.stringMatching(`yours is in (${unit})`),
      });
  }
});

test('mass, span and area alone are enough', () => {
  expect(impossibleFigure(aircraft(480, 0.76, 0.136)).cure).toContain('grams, that is 0.48 kg');
  expect(impossibleFigure(aircraft(0.48, 0.76, 13.6)).cure).toContain('dm², that is 0.136 m²');
  expect(impossibleFigure(aircraft(0.48, 30, 0.136)).key).toBe('wing_span_m');
});

test('a mass that the wing could not lift at the speed flown is named', () => {
  const speedMps = fastSpeedMps([circlingFlight()]);
  expect(speedMps).toBeCloseTo(20, 0);
  expect(impossibleFigure(aircraft(27, 1.6, 0.34))).toBeUndefined();
  expect(impossibleFigure(aircraft(27, 1.6, 0.34), speedMps).problem).toMatch(/mass of 27 kg.*20 m\/s flown/);
});

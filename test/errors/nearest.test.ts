import { expect, test } from 'vitest';
import { nearest } from '../../src/errors/nearest.js';

const KEYS = ['mass_kg', 'wing_span_m', 'wing_area_m2', 'lever_arm_m', 'lever_arm_sigma_m'];

test.each([
  ['mass_gk', 'mass_kg'],
  ['Wing Span M', 'wing_span_m'],
  ['area', 'wing_area_m2'],
  ['lever_arm', 'lever_arm_m'],
  ['colour', undefined],
  ['', undefined],
])('%j is nearest to %j', (word, expected) => expect(nearest(word, KEYS)).toBe(expected));

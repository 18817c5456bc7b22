import { expect, test } from 'vitest';
import { moved } from '../../src/earth/wgs84.js';
import { LeadingVelocity } from '../../src/live/leading-velocity.js';

const ORIGIN = { latitudeRad: 0.8, longitudeRad: 0.1, heightM: 500 };

/** Two minutes north at 20 m/s, with the position corrected 40 m to the east after ten seconds. */
function sent(isInOutage) {
  const leading = new LeadingVelocity();
  return Array.from({ length: 1200 }, (_, step) => {
    const position = moved(ORIGIN, [2 * step, step < 100 ? 0 : 40, 0]);
    const motion = { position, velocityNedMps: [20, 0, 0], velocitySigmaNedMps: [0.5, 0.5, 0.5] };
    return leading.applied(motion, step / 10, isInOutage);
  });
}

test('in an outage, the velocities lead to the corrected position, and their σ says so', () => {
  const motions = sent(true);
  const eastMps = motions.map(({ velocityNedMps }) => velocityNedMps[1]);
  expect(eastMps.reduce((sum, speedMps) => sum + speedMps / 10)).toBeCloseTo(40, 1);
  expect(Math.max(...eastMps)).toBeCloseTo(1.5, 3);
  expect(motions[101].velocitySigmaNedMps[1]).toBeGreaterThan(1.5);
});

test('with GNSS they are left alone', () => {
  expect(sent(false).every(({ velocityNedMps }) => velocityNedMps[1] === 0)).toBe(true);
});

import { seededRandom } from '../../src/math/random.js';
import { all, gnssGap, gnssJump, heldFix } from './faults.js';
import { randomCase } from './random-airframe.js';

const FIGURES = ['loop', 'roll', 'inverted', 'stall'];

/** Five, so that each meets every layout and every set of terms. */
const MISHAPS = [
  { name: 'aerobatics', route: 'calibration', aerobatics: true },
  { name: 'mission', route: 'mapping' },
  { name: 'gaps', route: 'calibration', gaps: true },
  { name: 'aerobatic mission', route: 'mapping', aerobatics: true },
  { name: 'mission with gaps', route: 'mapping', gaps: true },
];

/** A random airframe, flown as users do. Both its flights have the seed's kind of mishap, at random times. */
export function mishapCase(seed, durationS = 240) {
  const { name, route, aerobatics, gaps } = MISHAPS[seed % MISHAPS.length];
  const random = seededRandom(seed, 99);
  const between = (low, high) => low + (high - low) * random.uniform();
  const figures = FIGURES.map((_, i) => ({
    kind: FIGURES[(i + seed) % FIGURES.length],
    atS: (durationS * (i + between(0.3, 0.5))) / FIGURES.length,
  }));
  const flown = { durationS, imuRateHz: 50, ...(aerobatics && { figures }), ...(gaps && { ppk: false }) };
  const made = randomCase(seed, flown, { route });
  const spanFrom = (share) => {
    const startS = durationS * between(share, share + 0.1);
    return [startS, startS + durationS * between(0.03, 0.12)];
  };
  const spoilt = (flight) =>
    all(
      heldFix(spanFrom(0.1)),
      gnssGap(spanFrom(0.35)),
      gnssJump(spanFrom(0.7), [between(80, 500), between(-300, 300), between(-50, 50)]),
    )(flight);
  const flights = made.flights.map((input) => (gaps ? { ...input, flight: spoilt(input.flight) } : input));
  return { ...made, flights, mishap: name };
}

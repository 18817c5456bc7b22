import { median } from 'd3-array';
import type { Series } from '../../flight/flight.js';
import type { Vec3 } from '../../math/vector.js';

/** A real pitot differs from any speed that is made of GNSS and the estimated wind by more than this. */
const SYNTHETIC_MPS = 0.4;
/** Slower than this, the aircraft may be on the ground, where both kinds read nothing. */
const FLYING_MPS = 8;

/**
 * Whether an airspeed is made of GNSS, which it would then carry into an outage. Until INAV has a wind, its virtual
 * pitot reads a constant, so `airspeed` must hold only the readings that differ from the last.
 */
export function isVirtualPitot(
  airspeed: Series,
  velocityNedMpsAt: (timeS: number) => Vec3,
  windNorthEastMpsAt: (timeS: number) => readonly number[],
): boolean {
  const [fromTrueMps, fromInavMps]: number[][] = [[], []];
  airspeed.timeS.forEach((timeS, row) => {
    const [north, east, down] = velocityNedMpsAt(timeS);
    const [windNorth, windEast] = windNorthEastMpsAt(timeS);
    const [airNorth, airEast] = [north - windNorth, east - windEast];
    const levelMps = Math.hypot(airNorth, airEast);
    if (levelMps <= FLYING_MPS) return;
    // INAV takes from the ground speed only the wind along the heading, so it reads high in a crosswind.
    const inavMps = Math.hypot(north, east) - (windNorth * airNorth + windEast * airEast) / levelMps;
    fromTrueMps.push(Math.abs(Math.hypot(levelMps, down) - airspeed.values[row]));
    fromInavMps.push(Math.abs(Math.hypot(inavMps, down) - airspeed.values[row]));
  });
  return [fromTrueMps, fromInavMps].some((missesMps) => (median(missesMps) ?? Infinity) < SYNTHETIC_MPS);
}

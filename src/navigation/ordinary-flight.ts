import { norm, type Vec3 } from '../math/vector.js';

/** No wing flies with the air further than this from its nose, or slower than this share of its usual speed. */
const WIDEST_FLOW_RAD = 0.5;
export const SLOWEST_SHARE = 0.4;

/** Whether a polynomial model could hold at all. */
export function isOrdinaryFlow(airVelocityBodyMps: Vec3, usualMps: number): boolean {
  const speedMps = norm(airVelocityBodyMps);
  return speedMps > SLOWEST_SHARE * usualMps && airVelocityBodyMps[0] > Math.cos(WIDEST_FLOW_RAD) * speedMps;
}

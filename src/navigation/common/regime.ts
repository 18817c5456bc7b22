import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { norm, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { QUIET_DENSITY, SLOWEST_SHARE, STIFF_PER_S, WIDEST_FLOW_RAD } from './thresholds.js';

/** Rigid-body modes mostly lie below 5 Hz, so the longer step is usually enough, at half the cost. */
export const COARSE_PERIOD_S = 0.04;
/** In real turbulence the rates change so much within the longer step that an outage's drift suffers, so navigators take this one. */
export const FINE_PERIOD_S = 0.02;
const TYPICAL_LIFT_COEFFICIENT = 0.5;
const FASTEST_OVER_CRUISE = 1.3;

/** As flown, or else as the wing loading suggests. */
export function cruiseMps({ envelope, airframe }: Platform, heightM: number): number {
  const liftPerSpeedSquared = 0.5 * airDensityKgpm3(heightM) * airframe.wingAreaM2 * TYPICAL_LIFT_COEFFICIENT;
  return (
    envelope?.airspeedMps.mean ?? Math.sqrt((airframe.massKg * STANDARD_GRAVITY_MPS2) / liftPerSpeedSquared)
  );
}

/** The time from one epoch to the next, for an aircraft that usually flies at this speed. */
export function stepPeriodS(platform: Platform, usualMps = cruiseMps(platform, 0)): number {
  const { airframe, sensors } = platform;
  const flowKgps = airDensityKgpm3(0) * FASTEST_OVER_CRUISE * usualMps * airframe.wingAreaM2;
  const rollingPerS =
    (-starterPrior(airframe, 'CMx_p').value * flowKgps * airframe.wingSpanM ** 2) /
    (4 * airframe.inertiaKgm2.xx);
  const quiet = Math.max(...sensors.imu.accelerometer.whiteDensity) < QUIET_DENSITY;
  return quiet || rollingPerS > STIFF_PER_S ? FINE_PERIOD_S : COARSE_PERIOD_S;
}

/** How many epochs last about this long. */
export const epochsIn = (durationS: number, periodS: number): number =>
  Math.max(1, Math.floor(durationS / periodS + 1e-6));

/** Whether a polynomial model could hold at all. */
export function isOrdinaryFlow(airVelocityBodyMps: Vec3, usualMps: number): boolean {
  const speedMps = norm(airVelocityBodyMps);
  return speedMps > SLOWEST_SHARE * usualMps && airVelocityBodyMps[0] > Math.cos(WIDEST_FLOW_RAD) * speedMps;
}

import { STANDARD_GRAVITY_MPS2 } from '../../src/earth/wgs84.js';
import { norm, plus } from '../../src/math/vector.js';
import type { Platform } from '../../src/model/platform.js';
import { linearise, type Trim } from '../../src/model/trim.js';
import type { Separation } from '../../src/simulate/air-loads.js';

/** The wing stalls at this multiple of the trim's lift coefficient. */
export const STALL_LIFT = 2.4;
/** The flow separates within a degree or two. */
const ONSET_RAD = 0.012;
/** What full separation does: shares of the lift that are lost and that become drag, then moment coefficients. */
const SEPARATED = { lift: 0.35, drag: 0.15, roll: 0.01, pitch: -0.06 };

/** A stall, which no calibrated model has: lift breaks down, the nose drops, and so does a wing. */
export function separationOf(platform: Platform, trim: Trim): Separation {
  const { wingAreaM2, wingSpanM, meanChordM, inertiaKgm2 } = platform.airframe;
  const alphaPerLiftRad = STANDARD_GRAVITY_MPS2 / (trim.airspeedMps * -linearise(platform, trim)('w', 'w'));
  const stallRad = trim.alphaRad + (STALL_LIFT - 1) * alphaPerLiftRad;
  return ({ forceBodyN, angularAccelerationBodyRadps2, ...rest }, airMps, airDensityKgpm3) => {
    const share = 1 / (1 + Math.exp((stallRad - Math.atan2(airMps[2], airMps[0])) / ONSET_RAD));
    const liftN = -share * forceBodyN[2];
    const dynamicN = 0.5 * share * airDensityKgpm3 * norm(airMps) ** 2 * wingAreaM2;
    return {
      ...rest,
      forceBodyN: plus(forceBodyN, [-SEPARATED.drag * liftN, 0, SEPARATED.lift * liftN]),
      angularAccelerationBodyRadps2: plus(angularAccelerationBodyRadps2, [
        (SEPARATED.roll * dynamicN * wingSpanM) / inertiaKgm2.xx,
        (SEPARATED.pitch * dynamicN * meanChordM) / inertiaKgm2.yy,
        0,
      ]),
    };
  };
}

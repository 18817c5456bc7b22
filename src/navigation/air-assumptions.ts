import { add, div, max, sqrt, sub } from '../math/expression.js';
import { dot3, sub3 } from '../math/expression-vector.js';
import { toBody, type NavigationSpace, type Pose } from '../model/navigation-space.js';
import { cruiseMps } from './regime.js';
import type { Motion } from './sensors/sensor.js';
import { declareDensity, turnWindWith, type Wind } from './wind-model.js';

// What an autopilot assumes in place of a model: the aircraft flies where its nose points, and at its usual speed.

const USUAL_SIDESLIP_RAD = 0.05;
const SIDESLIP = { trimSigmaRad: 0.01, timeS: 1, whiteRad: 0.05 };
/** As shares of the cruise speed. Not the calibration flight's spread, which was flown wide on purpose. */
const SPEED = { trimShare: 0.15, wanderShare: 0.06, timeS: 3, whiteMps: 0.5 };

/** Declares the observations `sideslip` and, without a pitot, `cruise speed`. Each should read zero. */
export function declareAirData(
  space: NavigationSpace,
  pose: Pose,
  wind: Wind,
  hasPitot: boolean,
): Motion['air'] {
  turnWindWith(space, pose, wind);
  const velocityBodyMps = toBody(pose, sub3(pose.velocityNedMps, wind.totalNedMps));
  const speedMps = sqrt(max(dot3(velocityBodyMps, velocityBodyMps), 1));
  const sideslipRad = add(
    space.quantity('sideslip trim', true, ({ envelope }) => ({
      value: envelope?.betaRad.mean ?? 0,
      sigma: SIDESLIP.trimSigmaRad,
    })),
    space.markov('sideslip', ({ envelope }) => [
      envelope?.betaRad.sigma ?? USUAL_SIDESLIP_RAD,
      SIDESLIP.timeS,
    ]),
  );
  space.observe(
    'sideslip',
    [sub(div(velocityBodyMps[1], space.freeze(speedMps)), sideslipRad)],
    [SIDESLIP.whiteRad ** 2],
  );
  if (hasPitot) return { velocityBodyMps, densityRatio: declareDensity(space, true) };
  const usualMps = add(
    space.quantity('cruise speed', true, (platform) => ({
      value: cruiseMps(platform, 0),
      sigma: SPEED.trimShare * cruiseMps(platform, 0),
    })),
    space.markov('speed off cruise', (platform) => [SPEED.wanderShare * cruiseMps(platform, 0), SPEED.timeS]),
  );
  space.observe('cruise speed', [sub(speedMps, usualMps)], [SPEED.whiteMps ** 2]);
  return undefined;
}

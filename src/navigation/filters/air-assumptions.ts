import type { CompiledObservation } from '../../kalman/compile-filter.js';
import type { Estimate } from '../../math/estimate.js';
import { add, atan2, div, max, sqrt, square, sub } from '../../math/expression.js';
import { dot3, sub3, type Expr3 } from '../../math/expression-vector.js';
import { toBody, type NavigationSpace, type Pose } from '../../model/navigation-space.js';
import type { NavigationFilter } from './navigation-filter.js';
import { cruiseMps } from '../common/regime.js';
import { OUTLIER } from '../sensors/sensor.js';
import type { AirData } from '../common/solution.js';
import type { Wind } from '../wind/wind-model.js';

// What an autopilot assumes in place of a model: the aircraft flies where its nose points, and at its usual speed.

export const ASSUMPTION_PERIOD_S = 0.09;
const AIR_DATA = ['airspeedMps', 'angleOfAttackRad', 'sideslipRad'] as const;
const USUAL_SIDESLIP_RAD = 0.05;
const SIDESLIP = { trimSigmaRad: 0.01, timeS: 1, whiteRad: 0.05 };
/** As shares of the cruise speed. Not the calibration flight's spread, which was flown wide on purpose. */
const SPEED = { trimShare: 0.15, wanderShare: 0.06, timeS: 3, whiteMps: 0.5 };

/**
 * Declares the assumptions `sideslip` and, without a pitot, `cruise speed`, which should each read zero, and the air
 * data of a solution. Gives the velocity through the air.
 */
export function declareAirData(space: NavigationSpace, pose: Pose, wind: Wind, hasPitot: boolean): Expr3 {
  const velocityBodyMps = toBody(pose, sub3(pose.velocityNedMps, wind.totalNedMps));
  const speedMps = sqrt(max(dot3(velocityBodyMps, velocityBodyMps), 1));
  const [forward, right, down] = velocityBodyMps;
  const airData = {
    airspeedMps: speedMps,
    angleOfAttackRad: atan2(down, max(forward, 0.1)),
    sideslipRad: atan2(right, sqrt(max(add(square(forward), square(down)), 0.01))),
  };
  for (const name of AIR_DATA) space.observe(name, [airData[name]], [1e-12]);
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
  if (hasPitot) return velocityBodyMps;
  const usualMps = add(
    space.quantity('cruise speed', true, (platform) => ({
      value: cruiseMps(platform, 0),
      sigma: SPEED.trimShare * cruiseMps(platform, 0),
    })),
    space.markov('speed off cruise', (platform) => [SPEED.wanderShare * cruiseMps(platform, 0), SPEED.timeS]),
  );
  space.observe('cruise speed', [sub(speedMps, usualMps)], [SPEED.whiteMps ** 2]);
  return velocityBodyMps;
}

/** Updates a filter with the assumptions, and tells whether they all held. */
export const assumeOrdinaryFlight = (filter: NavigationFilter): boolean =>
  ['sideslip', 'cruise speed']
    .filter((name) => filter.model.compiled.observations.has(name))
    .map((name) => filter.observe(name, [0], OUTLIER))
    .every(Boolean);

/** Each is an observation that is never made: its innovation against zero holds the estimate and its σ. */
export function airDataOf({ kalman, model }: NavigationFilter): AirData {
  const [airspeedMps, angleOfAttackRad, sideslipRad] = AIR_DATA.map((name): Estimate => {
    const observation = model.compiled.observations.get(name) as CompiledObservation;
    kalman.reinnovate(observation);
    return { value: -kalman.memory[observation.residuals], sigma: kalman.memory[observation.sigmas] };
  });
  return { airspeedMps, angleOfAttackRad, sideslipRad };
}

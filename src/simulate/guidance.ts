import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { wrapped } from '../math/rotation.js';
import { clamp, DEGREE, type Vec3 } from '../math/vector.js';
import type { Waypoint } from './scenario.js';

export interface Demand {
  readonly rollRad: number;
  readonly climbMps: number;
  readonly airspeedMps: number;
}

const STEEPEST_BANK_RAD = 40 * DEGREE;
const STEEPEST_CLIMB_RAD = 0.15;
const STEEPEST_DESCENT_RAD = 0.08;
const LOOK_AHEAD_S = 4;
const COURSE_GAIN_PER_S = 0.5;
const HEIGHT_GAIN_PER_S = 0.25;

/** Follows the lines between waypoints. Positions are from the launch site. */
export function guidance(
  waypoints: readonly Waypoint[],
  cruiseMps: number,
): (positionNedM: Vec3, velocityNedMps: Vec3) => Demand {
  let from = { northM: 0, eastM: 0 };
  let index = 0;
  return ([northM, eastM, downM], [northMps, eastMps]) => {
    const to = waypoints[index];
    const lineRad = Math.atan2(to.eastM - from.eastM, to.northM - from.northM);
    const [cosine, sine] = [Math.cos(lineRad), Math.sin(lineRad)];
    const remainingM = (to.northM - northM) * cosine + (to.eastM - eastM) * sine;
    const leftOfLineM = (to.eastM - eastM) * cosine - (to.northM - northM) * sine;
    const groundMps = Math.hypot(northMps, eastMps);
    // Turning one radius early joins the next line without overshoot.
    if (remainingM < groundMps ** 2 / (STANDARD_GRAVITY_MPS2 * Math.tan(STEEPEST_BANK_RAD))) {
      from = to;
      index = (index + 1) % waypoints.length;
    }
    const courseRad = lineRad + Math.atan2(leftOfLineM, LOOK_AHEAD_S * cruiseMps);
    const turnRadps = COURSE_GAIN_PER_S * wrapped(courseRad - Math.atan2(eastMps, northMps));
    return {
      rollRad: clamp(
        Math.atan((turnRadps * groundMps) / STANDARD_GRAVITY_MPS2),
        -STEEPEST_BANK_RAD,
        STEEPEST_BANK_RAD,
      ),
      climbMps: clamp(
        HEIGHT_GAIN_PER_S * (to.upM + downM),
        -STEEPEST_DESCENT_RAD * cruiseMps,
        STEEPEST_CLIMB_RAD * cruiseMps,
      ),
      airspeedMps: to.airspeedMps ?? cruiseMps,
    };
  };
}

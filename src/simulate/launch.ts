import { airDensityKgpm3 } from '../earth/atmosphere.js';
import { earthRateNedRadps, STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import { fromEuler, inverse, rotate } from '../math/rotation.js';
import { plus, scaled, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { trimLevelFlight, type Trim } from '../model/trim.js';
import type { BodyState } from './rigid-body.js';
import type { Scenario, Waypoint } from './scenario.js';
import { rolesOf } from '../model/terms.js';

const CRUISE_LIFT_COEFFICIENT = 0.45;
const RAIL_S = 3;

/** The trim at the scenario's cruise speed; an InputError if the platform cannot be flown. */
export function cruiseTrim(platform: Platform, scenario: Scenario): Trim {
  const needs = { propeller: 'CFT1', aileron: 'CMx_aileron', elevator: 'CMy_elevator' } as const;
  for (const [actuator, term] of Object.entries(needs) as [keyof typeof needs, string][])
    if (
      !rolesOf(platform.actuators).includes(actuator) ||
      !platform.coefficients.find(({ name }) => name === term)?.value
    )
      throw new InputError(
        `the platform has no working ${actuator}, which the simulator's autopilot needs`,
        `Give actuators.${actuator} and a non-zero coefficients.${term}.`,
      );
  const { massKg, wingAreaM2 } = platform.airframe;
  const density = (platform.densityRatio ?? 1) * airDensityKgpm3(scenario.site.heightM);
  const cruiseMps =
    scenario.cruiseMps ??
    platform.envelope?.airspeedMps.mean ??
    Math.sqrt((2 * massKg * STANDARD_GRAVITY_MPS2) / (density * wingAreaM2 * CRUISE_LIFT_COEFFICIENT));
  const trim = trimLevelFlight(platform, cruiseMps, density);
  if (!trim)
    throw new InputError(
      `the platform cannot fly level at ${cruiseMps.toFixed(1)} m/s`,
      'Choose another airspeed, or check the mass and the signs of the lift, thrust and pitch coefficients.',
    );
  if (Math.hypot(...scenario.windNedMps) > 0.75 * cruiseMps)
    throw new InputError(
      `the wind is too strong to follow a route at ${cruiseMps.toFixed(1)} m/s`,
      'Keep the wind under three quarters of the airspeed.',
    );
  return trim;
}

interface Launch {
  readonly state: BodyState;
  /** When the aircraft flies by itself. */
  readonly releaseS: number;
  readonly accelerationNedMps2: (timeS: number) => Vec3;
}

/** Level flight towards the first waypoint; or rest, then a rail that brings the aircraft smoothly to that flight. */
export function launchOf(scenario: Scenario, trim: Trim, first: Waypoint): Launch {
  const { site, groundS, windNedMps } = scenario;
  const nedFromBody = fromEuler([trim.rollRad, trim.pitchRad, Math.atan2(first.eastM, first.northM)]);
  const flyingNedMps = plus(rotate(nedFromBody, trim.airVelocityBodyMps), windNedMps);
  const onGround = groundS > 0;
  return {
    state: {
      position: { ...site, heightM: site.heightM + (onGround ? 0 : first.upM) },
      velocityNedMps: onGround ? ZERO3 : flyingNedMps,
      nedFromBody,
      rateBodyRadps: rotate(inverse(nedFromBody), earthRateNedRadps(site.latitudeRad)),
    },
    releaseS: onGround ? groundS + RAIL_S : 0,
    accelerationNedMps2: (timeS) =>
      scaled(flyingNedMps, (1 - Math.cos((2 * Math.PI * Math.max(0, timeS - groundS)) / RAIL_S)) / RAIL_S),
  };
}

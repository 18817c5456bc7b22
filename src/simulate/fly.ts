import { offsetNedM } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import type { Columns3, Series, Span } from '../flight/flight.js';
import { columns3, rowOf, setRow } from '../flight/series.js';
import type { Track } from '../flight/track.js';
import { seededRandom } from '../math/random.js';
import { inverse, rotate, toEuler } from '../math/rotation.js';
import { minus, norm, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import type { Trim } from '../model/trim.js';
import { drawAir } from './air.js';
import { airLoads, type Separation } from './air-loads.js';
import { autopilot, type Sensed } from './autopilot.js';
import { guidance } from './guidance.js';
import { cruiseTrim, launchOf } from './launch.js';
import { RigidBody, type BodyState } from './rigid-body.js';
import { calibrationInputs, waypointsOf } from './routes.js';
import { STREAMS, type Scenario } from './scenario.js';
import { COMMAND_RATE_HZ, Servos } from './servos.js';
import type { ActuatorStates } from '../model/terms.js';

/** The true motion of the centre of mass, at every step of the integration. */
export interface Motion extends Track {
  readonly windNedMps: Columns3;
  readonly specificForceBodyMps2: Columns3;
  /** Against the stars. */
  readonly rateBodyRadps: Columns3;
  readonly angularAccelerationBodyRadps2: Columns3;
  readonly rateHz: number;
  readonly airborneS: Span;
  readonly commands: ReadonlyMap<string, Series>;
}

/** Takes the controls from the autopilot wherever `steer` gives any, as to fly a loop or a stall. */
export type Intervention = (
  platform: Platform,
  trim: Trim,
) => { steer: (airborneS: number, sensed: Sensed) => ActuatorStates | undefined; separate?: Separation };

const LEAST_RATE_HZ = 100;
const UPSET_RAD = 1.45;
const LEAST_FORWARD_SHARE = 0.5;

function emptyMotion(rows: number): Omit<Motion, 'windNedMps' | 'rateHz' | 'airborneS' | 'commands'> {
  return {
    timeS: new Float64Array(rows),
    latitudeRad: new Float64Array(rows),
    longitudeRad: new Float64Array(rows),
    heightM: new Float64Array(rows),
    velocityNedMps: columns3(rows),
    eulerRad: columns3(rows),
    specificForceBodyMps2: columns3(rows),
    rateBodyRadps: columns3(rows),
    angularAccelerationBodyRadps2: columns3(rows),
  };
}

/** Flies the platform's model under the autopilot, in air as rough as the platform's process noise says. */
export function fly(platform: Platform, scenario: Scenario, intervene?: Intervention): Motion {
  const trim = cruiseTrim(platform, scenario);
  const waypoints = waypointsOf(scenario.route, trim.airspeedMps);
  const launch = launchOf(scenario, trim, waypoints[0]);
  const rateHz = Math.max(LEAST_RATE_HZ, scenario.imuRateHz);
  const rows = Math.round((launch.releaseS + scenario.durationS) * rateHz) + 1;
  const air = drawAir(platform.processNoise, scenario, rows + 1, 1 / rateHz);
  const jitter = seededRandom(scenario.seed, STREAMS.jitter);
  const parked = { ...trim.actuators, ...(launch.releaseS > 0 && { propeller: 0 }) };
  const servos = new Servos(platform.actuators, parked, platform.processNoise.surfaceJitterS, jitter);
  const [guide, pilot] = [guidance(waypoints, trim.airspeedMps), autopilot(platform, trim, servos.logDelayS)];
  const excitationAt = scenario.route === 'calibration' ? calibrationInputs(platform.actuators) : undefined;
  const actuators = { ...parked };
  const motion = emptyMotion(rows);
  let row = 0;

  const body = new RigidBody(launch.state);
  const byHand = intervene?.(platform, trim);
  const load = airLoads(platform, air, body, actuators, byHand?.separate);

  const carry = (share: number): void => {
    body.toBody(
      minus(launch.accelerationNedMps2((row + share) / rateHz), body.freeFallNedMps2),
      body.specificForceBodyMps2,
    );
    body.angularAccelerationBodyRadps2.fill(0);
  };

  const act = (share: number): void => {
    servos.advanceTo((row + share) / rateHz, actuators);
    if (row / rateHz < launch.releaseS) carry(share);
    else load(row, share);
    if (share > 0) return;
    setRow(motion.specificForceBodyMps2, row, body.specificForceBodyMps2);
    setRow(motion.angularAccelerationBodyRadps2, row, body.angularAccelerationBodyRadps2);
  };

  const steer = (
    { position, velocityNedMps, nedFromBody, rateBodyRadps }: BodyState,
    eulerRad: Vec3,
  ): void => {
    const timeS = row / rateHz;
    const airborneS = timeS - launch.releaseS;
    if (airborneS < 0) return servos.command(timeS, timeS < scenario.groundS ? parked : trim.actuators);
    const airMps = minus(velocityNedMps, rowOf(air.windNedMps, row));
    const airspeedMps = norm(airMps);
    const sensed = { eulerRad, rateBodyRadps, airspeedMps, climbMps: -velocityNedMps[2] };
    const figure = byHand?.steer(airborneS, sensed);
    if (figure) return servos.command(timeS, figure);
    const upright = Math.abs(eulerRad[0]) < UPSET_RAD && Math.abs(eulerRad[1]) < UPSET_RAD;
    const noseFirst = rotate(inverse(nedFromBody), airMps)[0] > LEAST_FORWARD_SHARE * airspeedMps;
    if (!(upright && noseFirst && airspeedMps < 4 * trim.airspeedMps))
      throw new InputError(
        `the simulated aircraft went out of control after ${airborneS.toFixed(1)} s`,
        'Check the inertia, the signs of the stiffness and damping coefficients, the actuator delays and the gusts.',
      );
    const demand = guide(offsetNedM(scenario.site, position), velocityNedMps);
    servos.command(timeS, pilot(demand, sensed, excitationAt?.(airborneS)));
  };

  for (; row < rows; row++) {
    const { state } = body;
    const eulerRad = toEuler(state.nedFromBody);
    if (row % (rateHz / COMMAND_RATE_HZ) === 0) steer(state, eulerRad);

    motion.timeS[row] = scenario.startTimeS + row / rateHz;
    motion.latitudeRad[row] = state.position.latitudeRad;
    motion.longitudeRad[row] = state.position.longitudeRad;
    motion.heightM[row] = state.position.heightM;
    setRow(motion.velocityNedMps, row, state.velocityNedMps);
    setRow(motion.eulerRad, row, eulerRad);
    setRow(motion.rateBodyRadps, row, state.rateBodyRadps);
    body.step(1 / rateHz, act);
  }
  const [north, east, down] = air.windNedMps.map((column) => column.subarray(0, rows));
  return {
    ...motion,
    windNedMps: [north, east, down],
    rateHz,
    airborneS: [scenario.startTimeS + launch.releaseS, motion.timeS[rows - 1]],
    commands: servos.log(scenario.startTimeS),
  };
}

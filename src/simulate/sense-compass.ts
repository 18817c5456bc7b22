import { bisectRight } from 'd3-array';
import type { MagStream } from '../flight/flight.js';
import { asColumns } from '../flight/series.js';
import { nedFromBodyAt } from '../flight/track.js';
import type { Random } from '../math/random.js';
import { inverse, rotate } from '../math/rotation.js';
import { apply, DEGREE, triple, type Vec3 } from '../math/vector.js';
import { imuFromBody } from '../model/imu-axes.js';
import type { Imu, Magnetometer } from '../model/platform.js';
import { motorLoad } from '../navigation/sensors/magnetometer.js';
import type { Motion } from './fly.js';
import { gaussMarkov } from './processes.js';

export const COMPASS_RATE_HZ = 10;
const EQUATOR_FIELD_UT = 30;
/** Not zero, so that a filter cannot take magnetic north for true north unnoticed. */
const DECLINATION_RAD = 4 * DEGREE;

/** That of a dipole at the Earth's centre. */
function dipoleFieldNedUt(latitudeRad: number): Vec3 {
  const horizontalUt = EQUATOR_FIELD_UT * Math.cos(latitudeRad);
  const downUt = 2 * EQUATOR_FIELD_UT * Math.sin(latitudeRad);
  return [horizontalUt * Math.cos(DECLINATION_RAD), horizontalUt * Math.sin(DECLINATION_RAD), downUt];
}

export function senseCompass(
  motion: Motion,
  imu: Imu,
  mag: Magnetometer,
  timeS: Float64Array,
  random: Random,
): MagStream {
  const fieldNedUt = dipoleFieldNedUt(motion.latitudeRad[0]);
  const motor = motion.commands.get(mag.motorChannel ?? '');
  const slowUt = triple(() => gaussMarkov(random, mag.markovSigmaUt, mag.markovTimeS, 1 / COMPASS_RATE_HZ));
  const rows = Array.from(timeS, (stampS) => {
    const nedFromBody = nedFromBodyAt(motion, stampS - mag.delayS + mag.jitterS * random.normal());
    const bentUt = apply(mag.softIron, apply(imuFromBody(imu), rotate(inverse(nedFromBody), fieldNedUt)));
    const load = motorLoad(mag, motor?.values[Math.max(0, bisectRight(motor.timeS, stampS) - 1)]);
    const errorUt = (axis: number): number => slowUt[axis]() + mag.noiseSigmaUt * random.normal();
    return triple(
      (axis) => bentUt[axis] + mag.offsetUt[axis] + load * mag.motorFieldUt[axis] + errorUt(axis),
    );
  });
  return { timeS, fieldUt: asColumns(rows) };
}

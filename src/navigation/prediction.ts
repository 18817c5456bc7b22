import { moved, STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { compose, fromRotationVector, rotate } from '../math/rotation.js';
import { apply, norm, plus, scaled, triple, ZERO3, type Vec3 } from '../math/vector.js';
import { bodyFromReading } from '../model/imu-axes.js';
import type { Imu } from '../model/platform.js';
import type { ImuSample } from './sensors/imu.js';
import type { Solution } from './common/solution.js';
import { IMU_GAP_S } from './common/thresholds.js';

/** The σ of what an aircraft does unseen, on each axis. */
const MANOEUVRE = { mps2: 5, radps: 0.5 };
/** And of what the raw IMU misses beside its bias, such as its lever-arm's share. */
const MISSED = { mps2: 0.3, radps: 0.01 };

/** Carries a solution forward on the IMU's readings since, and beyond those in a straight line. */
export function predicted(
  solution: Solution,
  imu: Imu,
  readings: readonly ImuSample[],
  toS: number,
): Solution {
  const [forceToBody, rateToBody] = [bodyFromReading(imu, 'accelerometer'), bodyFromReading(imu, 'gyro')];
  const tiltMps2 = STANDARD_GRAVITY_MPS2 * norm(solution.attitudeSigmaNedRad);
  const measured = {
    mps2: Math.hypot(MISSED.mps2, imu.accelerometer.biasSigma, tiltMps2),
    radps: Math.hypot(MISSED.radps, imu.gyro.biasSigma),
  };
  let { timeS, velocityNedMps, nedFromBody } = solution;
  let [wayNedM, sigmaM, sigmaMps, sigmaRad] = [ZERO3, 0, 0, 0];
  const advance = (untilS: number, reading?: ImuSample): void => {
    const stepS = untilS - timeS;
    if (!(stepS > 0)) return;
    let changeMps = ZERO3;
    if (reading) {
      const halfTurn = fromRotationVector(scaled(apply(rateToBody, reading.angularRateRadps), stepS / 2));
      const forceNedMps2 = rotate(
        compose(nedFromBody, halfTurn),
        apply(forceToBody, reading.specificForceMps2),
      );
      changeMps = scaled(plus(forceNedMps2, [0, 0, STANDARD_GRAVITY_MPS2]), stepS);
      nedFromBody = compose(compose(nedFromBody, halfTurn), halfTurn);
    }
    wayNedM = plus(wayNedM, scaled(plus(velocityNedMps, scaled(changeMps, 0.5)), stepS));
    [timeS, velocityNedMps] = [untilS, plus(velocityNedMps, changeMps)];
    const { mps2, radps } = reading ? measured : MANOEUVRE;
    sigmaM += (sigmaMps + (mps2 * stepS) / 2) * stepS;
    sigmaMps += mps2 * stepS;
    sigmaRad += radps * stepS;
  };
  for (const reading of readings) {
    if (reading.timeS - timeS > IMU_GAP_S) advance(Math.min(toS, reading.timeS));
    else advance(Math.min(toS, reading.timeS), reading);
  }
  advance(toS);
  const aheadS = timeS - solution.timeS;
  const grown = (sigmas: Vec3, by: number): Vec3 => triple((axis) => Math.hypot(sigmas[axis], by));
  return {
    ...solution,
    timeS,
    position: moved(solution.position, wayNedM),
    velocityNedMps,
    nedFromBody,
    // Errors of position and velocity go together in an outage, so these two add up.
    positionSigmaNedM: grown(
      plus(solution.positionSigmaNedM, scaled(solution.velocitySigmaNedMps, aheadS)),
      sigmaM,
    ),
    velocitySigmaNedMps: grown(solution.velocitySigmaNedMps, sigmaMps),
    attitudeSigmaNedRad: grown(solution.attitudeSigmaNedRad, sigmaRad),
  };
}

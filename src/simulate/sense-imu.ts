import type { Columns3, ImuStream } from '../flight/flight.js';
import { columns3, rowOf, setRow } from '../flight/series.js';
import { seededRandom, type Random } from '../math/random.js';
import { fromEuler, inverse, toMatrix } from '../math/rotation.js';
import { apply, cross, plus, product, triple, type Vec3 } from '../math/vector.js';
import type { Imu, TriadErrors } from '../model/platform.js';
import type { Motion } from './fly.js';
import { gaussMarkov, randomWalk } from './processes.js';
import { STREAMS, type Scenario } from './scenario.js';

interface SensedImu {
  readonly imu: ImuStream;
  /** Switch-on bias, random walk and Gauss-Markov error together, at the IMU's times and along its axes. */
  readonly accelerometerBiasMps2: Columns3;
  readonly gyroBiasRadps: Columns3;
}

/** Biases change over minutes, so drawing them at every sample would only cost time. */
const SAMPLES_PER_BIAS = 5;

/** Adds the errors to the readings, and returns their slow part. */
function corrupt(readings: Columns3, errors: TriadErrors, rateHz: number, random: Random): Columns3 {
  const slowStepS = SAMPLES_PER_BIAS / rateHz;
  return triple((axis) => {
    const values = readings[axis];
    const switchOn = errors.biasSigma * random.normal();
    const walk = randomWalk(random, errors.randomWalkDensity, slowStepS);
    const markov = gaussMarkov(random, errors.markovSigma, errors.markovTimeS, slowStepS);
    const whiteSigma = errors.whiteDensity[axis] * Math.sqrt(rateHz);
    const bias = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) {
      bias[row] = row % SAMPLES_PER_BIAS === 0 ? switchOn + walk() + markov() : bias[row - 1];
      values[row] += bias[row] + whiteSigma * random.normal();
    }
    return bias;
  });
}

/** Equation 3.5.8 of the thesis. */
export function senseImu(motion: Motion, imu: Imu, { imuRateHz, seed }: Scenario): SensedImu {
  const stride = motion.rateHz / imuRateHz;
  const timeS = motion.timeS.filter((_, row) => row % stride === 0);
  const imuFromBody = toMatrix(inverse(fromEuler(imu.boresightRad)));
  const accelerometerFromBody = product(imu.accelerometer.scaleMatrix, imuFromBody);
  const gyroFromBody = product(imu.gyro.scaleMatrix, imuFromBody);
  const [specificForceMps2, angularRateRadps] = [columns3(timeS.length), columns3(timeS.length)];
  for (let sample = 0; sample < timeS.length; sample++) {
    const row = sample * stride;
    const rateRadps = rowOf(motion.rateBodyRadps, row);
    const swingMps2: Vec3 = plus(
      cross(rowOf(motion.angularAccelerationBodyRadps2, row), imu.leverArmBodyM),
      cross(rateRadps, cross(rateRadps, imu.leverArmBodyM)),
    );
    setRow(
      specificForceMps2,
      sample,
      apply(accelerometerFromBody, plus(rowOf(motion.specificForceBodyMps2, row), swingMps2)),
    );
    setRow(angularRateRadps, sample, apply(gyroFromBody, rateRadps));
  }
  return {
    imu: { timeS, specificForceMps2, angularRateRadps },
    accelerometerBiasMps2: corrupt(
      specificForceMps2,
      imu.accelerometer,
      imuRateHz,
      seededRandom(seed, STREAMS.accelerometer),
    ),
    gyroBiasRadps: corrupt(angularRateRadps, imu.gyro, imuRateHz, seededRandom(seed, STREAMS.gyro)),
  };
}

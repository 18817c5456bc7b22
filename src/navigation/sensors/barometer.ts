import type { BaroStream } from '../../flight/flight.js';
import { add, mul, sub, sum } from '../../math/expression.js';
import { sub3 } from '../../math/expression-vector.js';
import { toNed, type NavigationSpace } from '../../model/navigation-space.js';
import type { Baro, StateModes } from '../../model/platform.js';
import { nonNegative, positive } from '../../text/fields.js';
import { airSensorKeys, observeAirSensor, switchedOff } from './air-sensor.js';
import { leverArm, LENIENT, TAPE_MEASURED, type AidingSensor, type Motion } from './sensor.js';

export interface BaroSample {
  readonly kind: 'baro';
  readonly timeS: number;
  /** Pressure altitude, above any datum. */
  readonly altitudeM: number;
}

/** The height of the static port, with a passing error (equations 3.5.14 and 3.5.15). */
function observe(space: NavigationSpace, motion: Motion, modes: StateModes, calibrating: boolean): void {
  const { pose, pointBodyM } = motion;
  const estimateLeverArm = calibrating && modes.baroLeverArm === 'estimate';
  const armNedM = toNed(pose, sub3(leverArm(space, 'baro', estimateLeverArm), pointBodyM));
  const sunkSinceM = mul(space.freeze(pose.velocityNedMps[2]), space.aid.ageS);
  // Equation 3.5.14 adds the arm's down component to a height; it must be subtracted.
  const heightM = sub(add(space.earth.heightM, sunkSinceM), sum([pose.positionNedM[2], armNedM[2]]));
  const passingM = space.markov('baro Gauss-Markov', ({ sensors }) => [
    sensors.baro.markovSigmaM,
    sensors.baro.markovTimeS,
  ]);
  observeAirSensor(space, 'baro', add(heightM, passingM), modes);
}

export const BAROMETER: AidingSensor<Baro, BaroStream, BaroSample> = {
  label: 'barometer',
  defaults: {
    ...TAPE_MEASURED,
    use: true,
    noiseSigma: 0.7,
    bias: 0,
    // A barometer's datum is anything from sea level to the launch site.
    biasSigma: 1000,
    biasDriftDensity: 0.03,
    scale: 1,
    scaleSigma: 0.05,
    markovSigmaM: 0.2,
    markovTimeS: 2,
  },
  fileKeys: {
    ...airSensorKeys('m'),
    markovSigmaM: ['markov_sigma_m', nonNegative, 'A passing error, as from airflow over the port.'],
    markovTimeS: ['markov_time_s', positive],
  },
  effective: (baro, modes) => ({ ...baro, ...switchedOff('baro', modes) }),
  gate: { ...LENIENT, reopens: [['baro bias', 100 ** 2]] },
  needsAirVelocity: false,
  sampleAt: ({ timeS, altitudeM }, row) => ({ kind: 'baro', timeS: timeS[row], altitudeM: altitudeM[row] }),
  reading: ({ altitudeM }) => [altitudeM],
  measured: (reading) => reading,
  observe,
};

import { z } from 'zod';
import type { MagStream } from '../../flight/flight.js';
import { rowOf } from '../../flight/series.js';
import { add, div, max, mul, slotOf, sqrt, square, sub, type Expr } from '../../math/expression.js';
import { apply3, cross3, dot3, scale3, sub3, type Expr3 } from '../../math/expression-vector.js';
import { apply, cross, dot, IDENTITY3, inverted, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import { imuFromBody } from '../../model/imu-axes.js';
import { NED, toBody, XYZ, type NavigationSpace } from '../../model/navigation-space.js';
import type { Magnetometer, Platform } from '../../model/platform.js';
import { between, label, nonNegative, number, positive, three, two } from '../../text/fields.js';
import { LENIENT, type AidingSensor, type Motion } from './sensor.js';

/** In the IMU's own axes. */
export interface MagSample {
  readonly kind: 'mag';
  readonly timeS: number;
  readonly fieldUt: Vec3;
}

/** The first reading gives the field, but for the errors of attitude and offsets: these σ must not narrow that. */
const FIELD_SIGMAS = { declination: 1, horizontal: 0.7, down: 30 };
/** Per √s, in the same units (rad, a share, µT). The ground's anomalies change the field slowly along a flight. */
const FIELD_WALKS = { declination: 5e-5, horizontal: 5e-5, down: 2e-3 };
const OFFSET_WALK_UT = 2e-3;
/** A calibration flight sees the field from few sides, and a payload or a moved cable bends it anew. */
const SOFT_IRON_SIGMA = 0.02;

export const FIELD_STATES = ['mag declination', 'mag field horizontal', 'mag field down'];

const settingsOf = ({ sensors }: Platform): Magnetometer => sensors.mag as Magnetometer;

/** The motor's field over that at full load. A log without the channel has none. */
export function motorLoad(mag: Pick<Magnetometer, 'motorRange' | 'motorExponent'>, value?: number): number {
  const [idle, full] = mag.motorRange;
  return value === undefined ? 0 : Math.max(0, (value - idle) / (full - idle)) ** mag.motorExponent;
}

/**
 * The local field. Its horizontal part is corrected by a turn and a stretch, so that an error of heading and one of
 * declination cancel exactly, at any estimate. Else the filter would take its own corrections for knowledge of north.
 */
function declareField(space: NavigationSpace): Expr3 {
  const traits = (part: keyof typeof FIELD_SIGMAS): Parameters<NavigationSpace['state']>[1] => ({
    start: () => ({ value: 0, sigma: FIELD_SIGMAS[part] }),
    walkVariance: FIELD_WALKS[part] ** 2,
  });
  const [north, east, down] = [space.slot(), space.slot(), space.state('mag field down', traits('down'))];
  [north, east, down].forEach((node, axis) => space.named.set(`mag field ${NED[axis]}`, node));
  const turnRad = space.error('mag declination', traits('declination'));
  const stretch = space.error('mag field horizontal', traits('horizontal'));
  const turned = (byRad: Expr, factor: Expr): [Expr, Expr] => [
    mul(factor, sub(north, mul(byRad, east))),
    mul(factor, add(east, mul(byRad, north))),
  ];
  space.retractions.push((errorOf) => {
    const factor = div(max(add(1, errorOf(stretch)), 0.1), sqrt(add(1, square(errorOf(turnRad)))));
    return turned(errorOf(turnRad), factor).map((value, i) => [slotOf([north, east][i]), value]);
  });
  return [...turned(turnRad, add(1, stretch)), down];
}

/** The field in the IMU's axes, as it was at the reading's instant, with the day's offsets and a slow error. */
function observe(space: NavigationSpace, { pose, rateBodyRadps }: Motion): void {
  const fieldBodyUt = toBody(pose, declareField(space));
  const turningUtps = triple((axis) => space.freeze(cross3(fieldBodyUt, rateBodyRadps)[axis]));
  const fieldImuUt = apply3(
    space.matrix(({ sensors }) => imuFromBody(sensors.imu)),
    sub3(fieldBodyUt, scale3(turningUtps, space.aid.ageS)),
  );
  // The field's own size stands for the last of the nine.
  const skew = triple((i) =>
    triple((j) =>
      space.quantity(`mag soft iron ${XYZ[i]}${XYZ[j]}`, i + j < 4, () => ({
        value: 0,
        sigma: SOFT_IRON_SIGMA,
      })),
    ),
  );
  const bentUt = apply3(
    skew,
    triple((axis) => space.freeze(fieldImuUt[axis])),
  );
  const predicted = triple((axis) => {
    const offsetUt = space.quantity(
      `mag offset ${XYZ[axis]}`,
      true,
      (platform) => ({ value: 0, sigma: settingsOf(platform).offsetSigmaUt }),
      OFFSET_WALK_UT ** 2,
    );
    const slowUt = space.markov(`mag Gauss-Markov ${XYZ[axis]}`, (platform) => [
      settingsOf(platform).markovSigmaUt,
      settingsOf(platform).markovTimeS,
    ]);
    return add(add(fieldImuUt[axis], bentUt[axis]), add(offsetUt, slowUt));
  });
  const variance = add(
    space.constant((platform) => settingsOf(platform).noiseSigmaUt ** 2),
    mul(
      space.constant((platform) => settingsOf(platform).jitterS ** 2),
      dot3(turningUtps, turningUtps),
    ),
  );
  space.observe('mag', predicted, [variance, variance, variance]);
}

export const invertibleMatrix = three(three(between(-100, 100))).refine(
  ([x, y, z]) => Math.abs(dot(x, cross(y, z))) > 1e-3,
  'must be a matrix that can be inverted',
);

export const MAGNETOMETER: AidingSensor<Magnetometer, MagStream, MagSample> = {
  label: 'compass',
  defaults: {
    use: true,
    delayS: 0,
    softIron: IDENTITY3,
    offsetUt: ZERO3,
    offsetSigmaUt: 3,
    motorRange: [0, 1],
    motorExponent: 1,
    motorFieldUt: ZERO3,
    noiseSigmaUt: 0.5,
    jitterS: 0.01,
    markovSigmaUt: 0.5,
    markovTimeS: 10,
  },
  fileKeys: {
    use: ['use', z.boolean(), 'False where the sensor is faulty.'],
    delayS: ['delay_s', between(-1, 1), 'A reading stamped t is of the field at t - delay.'],
    softIron: ['soft_iron', invertibleMatrix, "Reading = this × field + offset + motor, in the IMU's axes."],
    offsetUt: ['offset_ut', three(number)],
    offsetSigmaUt: ['offset_sigma_ut', nonNegative, "How far another day's offsets may be from these."],
    motorChannel: ['motor_channel', label, "The motor's field goes with this channel, from idle to full."],
    motorRange: [
      'motor_range',
      two(number).refine(([idle, full]) => idle !== full, 'must be two different values'),
    ],
    motorExponent: ['motor_exponent', between(0.2, 5)],
    motorFieldUt: ['motor_field_ut', three(number), 'At full load.'],
    noiseSigmaUt: ['noise_sigma_ut', positive],
    jitterS: ['jitter_s', nonNegative, "How uncertain a reading's instant is."],
    markovSigmaUt: ['markov_sigma_ut', nonNegative, 'The slow part of its error.'],
    markovTimeS: ['markov_time_s', positive],
  },
  effective: (mag) => mag,
  gate: {
    ...LENIENT,
    // Whether the place or the aircraft has changed, the heading must not pay for it.
    reopens: [
      ['mag declination', FIELD_SIGMAS.declination ** 2],
      ['mag field horizontal', FIELD_SIGMAS.horizontal ** 2],
      ['mag field down', FIELD_SIGMAS.down ** 2],
      ...XYZ.map((axis) => [`mag offset ${axis}`, 5 ** 2] as const),
    ],
  },
  needsAirVelocity: false,
  sampleAt: ({ timeS, fieldUt }, row) => ({ kind: 'mag', timeS: timeS[row], fieldUt: rowOf(fieldUt, row) }),
  reading: ({ fieldUt }) => [...fieldUt],
  corrected(reading, mag, channelValue) {
    const load = motorLoad(mag, channelValue);
    const ownUt = triple((axis) => reading[axis] - mag.offsetUt[axis] - load * mag.motorFieldUt[axis]);
    return [...apply(inverted(mag.softIron), ownUt)];
  },
  channelOf: ({ motorChannel }) => motorChannel,
  delayS: ({ delayS }) => delayS,
  measured: (reading) => reading,
  seeded: NED.map((axis) => `mag field ${axis}`),
  seed: ([x, y, z], nedFromImu) => apply(nedFromImu, [x, y, z]),
  observe,
};

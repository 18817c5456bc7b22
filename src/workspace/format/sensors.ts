import { z } from 'zod';
import { cross, dot } from '../../math/vector.js';
import type {
  AirSensor,
  Baro,
  Gnss,
  Imu,
  Mounted,
  Pitot,
  Sensors,
  TriadErrors,
} from '../../model/platform.js';
import type { Given } from '../../steps/calibration.js';
import {
  between,
  degrees,
  nonNegative,
  number,
  partialSection,
  positive,
  three,
  two,
  type Fields,
} from './fields.js';

export const positionM = three(between(-20, 20));

const mounted: Fields<Given<Mounted>> = {
  leverArmBodyM: ['lever_arm_m', positionM],
  leverArmSigmaM: ['lever_arm_sigma_m', three(between(0, 5))],
};

const scaleMatrix = three(three(between(-2, 2))).refine(
  ([x, y, z]) => dot(x, cross(y, z)) > 0.1,
  'must be near the identity matrix: boresight_deg is the key that turns the axes',
);

const triad = (unit: string): z.ZodType<Given<TriadErrors>> =>
  partialSection<Given<TriadErrors>>({
    whiteDensity: [`white_${unit}_per_sqrt_hz`, three(positive)],
    motionDensity: ['motion_share_per_sqrt_hz', nonNegative, 'White noise that grows with the motion.'],
    biasSigma: [`bias_sigma_${unit}`, nonNegative, 'At switch-on.'],
    randomWalkDensity: [`random_walk_${unit}_per_sqrt_s`, nonNegative],
    markovSigma: [`markov_sigma_${unit}`, nonNegative],
    markovTimeS: ['markov_time_s', positive],
    scaleMatrix: ['scale_matrix', scaleMatrix, 'Reading = this × truth.'],
  });

export const imuFields: Fields<Given<Imu>> = {
  ...mounted,
  boresightRad: ['boresight_deg', three(degrees), "Roll, pitch and yaw of the IMU's axes in the body's."],
  accelerometer: ['accelerometer', triad('mps2')],
  gyro: ['gyro', triad('radps')],
};

const gnss = partialSection<Given<Gnss>>({
  ...mounted,
  delayS: ['delay_s', between(-60, 60), 'A fix stamped t gives the position at t - delay.'],
  velocityLagS: ['velocity_lag_s', between(-5, 5), "How much older than its position a fix's velocity is."],
  sigmaHorizontalM: ['sigma_horizontal_m', positive, 'For fixes that carry no accuracy of their own.'],
  sigmaVerticalM: ['sigma_vertical_m', positive],
  sigmaVelocityHorizontalMps: ['sigma_velocity_horizontal_mps', positive],
  sigmaVelocityVerticalMps: ['sigma_velocity_vertical_mps', positive],
  loadSigmaMpsPerG2: ['load_sigma_mps_per_g2', nonNegative, 'What a hard manoeuvre adds to the error.'],
});

const airSensor = (unit: string): Fields<Given<AirSensor>> => ({
  use: ['use', z.boolean(), 'False where the sensor is faulty.'],
  ...mounted,
  scale: ['scale', between(0.1, 10), 'Reading = scale × truth + bias + noise.'],
  scaleSigma: ['scale_sigma', nonNegative],
  bias: [`bias_${unit}`, number],
  biasSigma: [`bias_sigma_${unit}`, nonNegative],
  biasDriftDensity: [`bias_drift_${unit}_per_sqrt_s`, nonNegative],
  noiseSigma: [`noise_sigma_${unit}`, positive],
});

export const sensorFields: Fields<Given<Sensors>> = {
  imu: ['imu', partialSection(imuFields)],
  gnss: ['gnss', gnss],
  baro: [
    'baro',
    partialSection<Given<Baro>>({
      ...airSensor('m'),
      markovSigmaM: ['markov_sigma_m', nonNegative, 'A passing error, as from airflow over the port.'],
      markovTimeS: ['markov_time_s', positive],
    }),
  ],
  airspeed: [
    'airspeed',
    partialSection<Given<Pitot>>({
      ...airSensor('mps'),
      boresightRad: ['boresight_deg', two(degrees), 'The tube points this far right, and this far down.'],
    }),
  ],
};

export const sensorsSchema = partialSection(sensorFields);

import { z } from 'zod';
import { add, mul, type Expr } from '../../math/expression.js';
import { ZERO3 } from '../../math/vector.js';
import type { Given } from '../../model/given.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { AirSensor, StateModes } from '../../model/platform.js';
import { between, nonNegative, number, positive, type Fields } from '../../text/fields.js';
import { MOUNTED_KEYS, unlessOff } from './sensor.js';

// What the barometer and the pitot share: each reads scale × truth + bias + noise.

export function observeAirSensor(
  space: NavigationSpace,
  sensor: 'baro' | 'airspeed',
  truth: Expr,
  modes: StateModes,
): void {
  const bias = space.quantity(
    `${sensor} bias`,
    modes[`${sensor}Bias`] === 'estimate',
    ({ sensors }) => ({ value: sensors[sensor].bias, sigma: sensors[sensor].biasSigma }),
    space.constant(({ sensors }) => sensors[sensor].biasDriftDensity ** 2),
  );
  const scale = space.quantity(`${sensor} scale`, modes[`${sensor}Scale`] === 'estimate', ({ sensors }) => ({
    value: sensors[sensor].scale,
    sigma: sensors[sensor].scaleSigma,
  }));
  space.observe(
    sensor,
    [add(mul(scale, truth), bias)],
    [space.constant(({ sensors }) => sensors[sensor].noiseSigma ** 2)],
  );
}

export const airSensorKeys = (unit: string): Fields<Given<AirSensor>> => ({
  use: ['use', z.boolean(), 'False where the sensor is faulty.'],
  ...MOUNTED_KEYS,
  scale: ['scale', between(0.1, 10), 'Reading = scale × truth + bias + noise.'],
  scaleSigma: ['scale_sigma', nonNegative],
  bias: [`bias_${unit}`, number],
  biasSigma: [`bias_sigma_${unit}`, nonNegative],
  biasDriftDensity: [`bias_drift_${unit}_per_sqrt_s`, nonNegative],
  noiseSigma: [`noise_sigma_${unit}`, positive],
});

export const switchedOff = (sensor: 'baro' | 'airspeed', modes: StateModes): Partial<AirSensor> => ({
  ...unlessOff(modes[`${sensor}LeverArm`], { leverArmBodyM: ZERO3 }),
  ...unlessOff(modes[`${sensor}Bias`], { bias: 0 }),
  ...unlessOff(modes[`${sensor}Scale`], { scale: 1 }),
});

import { givenInertia } from '../../model/coefficient-errors.js';
import type { Actuators, Gnss, Platform } from '../../model/platform.js';
import { UNPROVEN_MODEL } from './model-errors.js';
import { SENSOR_NAMES, SENSORS } from '../sensors/list.js';
import { unlessOff, type Sensor } from '../sensors/sensor.js';
import { USUAL_AIR } from '../wind/wind-model.js';

/** The platform with every effect that its `states` switch off set to nothing. */
export function effectivePlatform(platform: Platform): Platform {
  const { sensors, states } = platform;
  const instant = unlessOff(states.actuatorLag, { timeConstantS: 0, delayS: 0, rateLimitPerS: undefined });
  const actuators: Actuators = Object.fromEntries(
    Object.entries(platform.actuators).map(([name, actuator]) => [name, { ...actuator, ...instant }]),
  );
  const effective = SENSOR_NAMES.filter((name) => sensors[name]).map((name) => [
    name,
    (SENSORS[name] as Sensor<unknown>).effective(sensors[name], states),
  ]);
  return { ...givenInertia(platform), actuators, sensors: Object.fromEntries(effective) };
}

/** Without the calibration day's weather. Unless it `trustsModel`, a navigator also finds the model's errors afresh. */
export function forAnyDay(platform: Platform, trustsModel: boolean): Platform {
  const { processNoise } = platform;
  const { surfaceJitterS, propellerJitterS } = processNoise;
  const model = trustsModel ? processNoise : { ...UNPROVEN_MODEL, surfaceJitterS, propellerJitterS };
  return { ...platform, processNoise: { ...model, ...USUAL_AIR } };
}

export const withReceiver = (platform: Platform, gnss: Partial<Gnss>): Platform => ({
  ...platform,
  sensors: { ...platform.sensors, gnss: { ...platform.sensors.gnss, ...gnss } },
});

import { ZERO3 } from '../math/vector.js';
import type { Actuators, AirSensor, Mounted, Platform, StateGroup } from './platform.js';

/** The platform with every effect that its `states` switch off set to nothing. */
export function effectivePlatform(platform: Platform): Platform {
  const { imu, gnss, baro, airspeed } = platform.sensors;
  const unless = <T>(group: StateGroup, nothing: T): T | undefined =>
    platform.states[group] === 'off' ? nothing : undefined;
  const centred: Partial<Mounted> = { leverArmBodyM: ZERO3 };
  const airSensor = (name: 'baro' | 'airspeed'): Partial<AirSensor> => ({
    ...unless(`${name}LeverArm`, centred),
    ...unless(`${name}Bias`, { bias: 0 }),
    ...unless(`${name}Scale`, { scale: 1 }),
  });
  const actuators: Actuators = Object.fromEntries(
    Object.entries(platform.actuators).map(([name, actuator]) => [
      name,
      { ...actuator, ...unless('actuatorLag', { timeConstantS: 0, delayS: 0 }) },
    ]),
  );
  return {
    ...platform,
    actuators,
    sensors: {
      imu: { ...imu, ...unless('imuLeverArm', centred), ...unless('imuBoresight', { boresightRad: ZERO3 }) },
      gnss: { ...gnss, ...unless('gnssLeverArm', centred) },
      baro: { ...baro, ...airSensor('baro') },
      airspeed: {
        ...airspeed,
        ...airSensor('airspeed'),
        ...unless('airspeedBoresight', { boresightRad: [0, 0] as const }),
      },
    },
  };
}

import { IDENTITY3, norm } from '../math/vector.js';
import { DEFAULT_OUTAGE, type Calibration } from '../model/calibration.js';
import type { Given } from '../model/given.js';
import type { Platform, TriadErrors } from '../model/platform.js';

const knownScale = ({ scaleMatrix }: TriadErrors): Given<TriadErrors> | undefined =>
  scaleMatrix.flat().join() === IDENTITY3.flat().join() ? undefined : { scaleMatrix };

/** Mass, geometry, mountings and channel maps: no coefficients, noise or timing. */
export function knownToUser({ name, airframe, sensors, actuators }: Platform): Calibration {
  const { imu, gnss, baro, airspeed } = sensors;
  const [accelerometer, gyro] = [knownScale(imu.accelerometer), knownScale(imu.gyro)];
  return {
    name,
    airframe,
    sensors: {
      imu: {
        leverArmBodyM: imu.leverArmBodyM,
        ...(norm(imu.boresightRad) > 0 && { boresightRad: imu.boresightRad }),
        ...(accelerometer && { accelerometer }),
        ...(gyro && { gyro }),
      },
      gnss: { leverArmBodyM: gnss.leverArmBodyM },
      ...(norm(baro.leverArmBodyM) > 0 && { baro: { leverArmBodyM: baro.leverArmBodyM } }),
      ...(norm(airspeed.leverArmBodyM) > 0 && { airspeed: { leverArmBodyM: airspeed.leverArmBodyM } }),
    },
    actuators: Object.fromEntries(
      Object.entries(actuators).map(([key, { channels, shift, positionBodyM, directionBody, rotation }]) => [
        key,
        {
          channels,
          shift,
          ...(positionBodyM && { positionBodyM }),
          ...(directionBody && { directionBody }),
          ...(rotation && { rotation }),
        },
      ]),
    ),
    coefficients: {},
    processNoise: {},
    states: {},
    outage: DEFAULT_OUTAGE,
  };
}

import type { Random } from '../../math/random.js';
import { triple } from '../../math/vector.js';
import type { AirSensor, Mounted, Platform, Sensors } from '../../model/platform.js';

/** A barometer's σ allows for any datum; a change of weather is worth some tens of metres. */
const WIDEST_BARO_BIAS_M = 30;

/** Sensors that are off by their σ in all that the filter estimates of them. */
export function drawSensors({ sensors, states }: Platform, random: Random): Sensors {
  const error = (mode: string, sigma: number): number => random.normal() * (mode === 'estimate' ? sigma : 0);
  const mounted = <T extends Mounted>(sensor: T, mode: string): T => ({
    ...sensor,
    leverArmBodyM: triple((axis) => sensor.leverArmBodyM[axis] + error(mode, sensor.leverArmSigmaM[axis])),
  });
  const airSensor = <T extends AirSensor>(sensor: T, name: 'baro' | 'airspeed'): T => ({
    ...mounted(sensor, states[`${name}LeverArm`]),
    bias: sensor.bias + error(states[`${name}Bias`], Math.min(sensor.biasSigma, WIDEST_BARO_BIAS_M)),
    scale: sensor.scale + error(states[`${name}Scale`], sensor.scaleSigma),
  });
  const { mag } = sensors;
  return {
    imu: mounted(sensors.imu, states.imuLeverArm),
    gnss: mounted(sensors.gnss, states.gnssLeverArm),
    baro: airSensor(sensors.baro, 'baro'),
    airspeed: airSensor(sensors.airspeed, 'airspeed'),
    ...(mag && {
      mag: { ...mag, offsetUt: triple((axis) => mag.offsetUt[axis] + error('estimate', mag.offsetSigmaUt)) },
    }),
  };
}

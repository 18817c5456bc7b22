import { range } from 'd3-array';
import type { CompassCorrection, MagStream } from '../../flight/flight.js';
import { fromEuler, toMatrix } from '../../math/rotation.js';
import { apply, DEGREE, product, scaled, transposed, triple, type Mat3 } from '../../math/vector.js';
import type { Sampler } from '../autopilot/samples.js';
import { magOf, times } from '../autopilot/streams.js';
import { besideImu, devicesIn, sampledS, type Px4Log, type Px4Settings } from './px4-log.js';

export const UT_PER_GAUSS = 100;
const CALIBRATION_SLOTS = 4;

/** MAVLink's first sixteen orientations are steps of 45° in yaw, upright and then rolled over. */
const orientation = (code: number): Mat3 | undefined =>
  code >= 0 && code < 16 ? toMatrix(fromEuler([code < 8 ? 0 : Math.PI, 0, 45 * DEGREE * code])) : undefined;

/** PX4 logs rotation × scale × (raw − offset). Undefined for a mounting whose rotation is not known here. */
export function correctionOf(
  { parameters }: Px4Settings,
  deviceId: number | undefined,
): CompassCorrection | undefined {
  const slot = range(CALIBRATION_SLOTS).find(
    (i) => deviceId && parameters.get(`CAL_MAG${i}_ID`) === deviceId,
  );
  if (slot === undefined) return undefined;
  const read = (name: string, usual = 0): number => parameters.get(`CAL_MAG${slot}_${name}`) ?? usual;
  // A compass inside the autopilot has -1, and turns with the board.
  const rotation = orientation(read('ROT') < 0 ? (parameters.get('SENS_BOARD_ROT') ?? 0) : read('ROT'));
  if (!rotation) return undefined;
  const scale = triple((i) =>
    triple((j) => (i === j ? read(`${'XYZ'[i]}SCALE`, 1) : read(`${'XYZ'[i + j - 1]}ODIAG`))),
  );
  const turned = product(rotation, scale);
  const offsetGauss = triple((axis) => read(`${'XYZ'[axis]}OFF`));
  return {
    matrix: product(turned, transposed(rotation)),
    offsetUt: scaled(apply(turned, offsetGauss), -UT_PER_GAUSS),
  };
}

/** The selected compass, calibrated and in the IMU's axes. The raw topic is in the sensor's own, and is not read. */
export function px4Compass(sampler: Sampler, ulog: Px4Log): { mag?: MagStream; compass?: CompassCorrection } {
  const selected = ulog.topic('vehicle_magnetometer');
  const topic = selected ?? ulog.topic('sensor_combined');
  if (!topic) return {};
  const fieldUt = triple((axis) => times(topic.column(`magnetometer_ga[${axis}]`), UT_PER_GAUSS));
  if (selected) {
    const mag = magOf(sampler, sampledS(topic), fieldUt);
    return { mag, compass: mag && correctionOf(ulog, devicesIn(ulog, topic, 'device_id').mainId) };
  }
  const { timeS, isNew } = besideImu(topic, 'magnetometer');
  return { mag: magOf(sampler, timeS, fieldUt, isNew) };
}

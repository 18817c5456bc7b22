import type { Given } from '../../model/given.js';
import type { Sensors } from '../../model/platform.js';
import { SENSOR_NAMES, SENSORS } from '../../navigation/sensors/list.js';
import { partialSection, type Fields } from '../../text/fields.js';

export const imuFields = SENSORS.imu.fileKeys;

export const sensorFields = Object.fromEntries(
  SENSOR_NAMES.map((name) => [name, [name, partialSection<object>(SENSORS[name].fileKeys)]]),
) as unknown as Fields<Given<Sensors>>;

export const sensorsSchema = partialSection(sensorFields);

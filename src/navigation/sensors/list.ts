import type { Log, Stream } from '../../flight/flight.js';
import type { Sensors } from '../../model/platform.js';
import { BAROMETER } from './barometer.js';
import { GNSS } from './gnss.js';
import { IMU } from './imu.js';
import { PITOT } from './pitot.js';
import type { AidingSensor, Sensor } from './sensor.js';

export type SensorName = keyof Sensors;
export type AidName = Exclude<SensorName, 'imu' | 'gnss'>;

/** The one list of aiding sensors. The compiler asks for a line here for each of the platform's. */
const AIDS = { baro: BAROMETER, airspeed: PITOT } satisfies {
  [Name in AidName]: AidingSensor<Sensors[Name], NonNullable<Log[Name]>, { readonly kind: Name }>;
};

export type AidSample = ReturnType<(typeof AIDS)[AidName]['sampleAt']>;

export const AIDING_SENSORS: Readonly<Record<AidName, AidingSensor<Sensors[AidName], Stream, AidSample>>> =
  AIDS;
export const AID_NAMES = Object.keys(AIDS) as AidName[];

export const SENSORS: { readonly [Name in SensorName]: Sensor<Sensors[Name]> } = {
  imu: IMU,
  gnss: GNSS,
  ...AIDS,
};
export const SENSOR_NAMES = Object.keys(SENSORS) as SensorName[];

export const bySensor = (settings: <Name extends SensorName>(name: Name) => Sensors[Name]): Sensors =>
  Object.fromEntries(SENSOR_NAMES.map((name) => [name, settings(name)])) as unknown as Sensors;

export const DEFAULT_SENSORS = bySensor((name) => SENSORS[name].defaults);

export const aidsInUse = (sensors: Sensors): AidName[] => AID_NAMES.filter((name) => sensors[name].use);

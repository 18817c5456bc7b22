import type { Log, Stream } from '../../flight/flight.js';
import { overlaid, type Given } from '../../model/given.js';
import type { Sensors } from '../../model/platform.js';
import { BAROMETER } from './barometer.js';
import { GNSS } from './gnss.js';
import { IMU } from './imu.js';
import { MAGNETOMETER } from './magnetometer.js';
import { PITOT } from './pitot.js';
import type { AidingSensor, MountedName, Sensor } from './sensor.js';

type AllSensors = Required<Sensors>;
export type SensorName = keyof Sensors;
export type AidName = Exclude<SensorName, 'imu' | 'gnss'>;

/** The one list of aiding sensors. The compiler asks for a line here for each of the platform's. */
const AIDS = { baro: BAROMETER, airspeed: PITOT, mag: MAGNETOMETER } satisfies {
  [Name in AidName]: AidingSensor<AllSensors[Name], NonNullable<Log[Name]>, { readonly kind: Name }>;
};

export type AidSample = ReturnType<(typeof AIDS)[AidName]['sampleAt']>;

export const AIDING_SENSORS: Readonly<Record<AidName, AidingSensor<AllSensors[AidName], Stream, AidSample>>> =
  AIDS;
export const AID_NAMES = Object.keys(AIDS) as AidName[];

export const SENSORS: { readonly [Name in SensorName]-?: Sensor<AllSensors[Name]> } = {
  imu: IMU,
  gnss: GNSS,
  ...AIDS,
};
export const SENSOR_NAMES = Object.keys(SENSORS) as SensorName[];
export const MOUNTED_NAMES = SENSOR_NAMES.filter(
  (name): name is MountedName => 'leverArmBodyM' in SENSORS[name].defaults,
);

/** Without a compass, which is of no use until it has been calibrated. */
export const DEFAULT_SENSORS = Object.fromEntries(
  MOUNTED_NAMES.map((name) => [name, SENSORS[name].defaults]),
) as unknown as Sensors;

/** `base` with what is given in its place. A sensor that it lacks starts from its defaults. */
export function withGivenSensors(base: Sensors, given: Given<Sensors> = {}): Sensors {
  const added = SENSOR_NAMES.filter((name) => given[name] && !base[name]);
  return overlaid(
    { ...base, ...Object.fromEntries(added.map((name) => [name, SENSORS[name].defaults])) },
    given,
  );
}

export const aidsInUse = (sensors: Sensors): AidName[] => AID_NAMES.filter((name) => sensors[name]?.use);

/** The channels on which the sensors' corrections depend. */
export const sensorChannels = (sensors: Sensors): string[] =>
  aidsInUse(sensors).flatMap((name) => AIDING_SENSORS[name].channelOf?.(sensors[name]!) ?? []);

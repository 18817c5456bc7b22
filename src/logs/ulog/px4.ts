import { greatest, median } from 'd3-array';
import { GPS_EPOCH_UNIX_S, leapSecondsAt } from '../../earth/gps-time.js';
import type { AirspeedStream, BaroStream, Series } from '../../flight/flight.js';
import { clamp, triple } from '../../math/vector.js';
import type { BootLog } from '../autopilot/assemble.js';
import type { Messages } from '../autopilot/messages.js';
import { Sampler } from '../autopilot/samples.js';
import {
  airspeedOf,
  baroOf,
  currentOf,
  fixesOf,
  imuOf,
  offsetIn,
  positionsOf,
  sampleTimesS,
  supplyOf,
  temperatureOf,
  times,
  type Fixes,
} from '../autopilot/streams.js';
import type { Ulog } from './container.js';
import { NO_READING, px4Compass } from './px4-compass.js';
import { px4Demands, px4Flaps, px4Hover, px4Outputs, stampsS } from './px4-outputs.js';

const USUAL_GNSS_LATENCY_MS = 110;
/** 2001: a receiver that does not know the date yet reports zero, or a time in 1970 or 1980. */
const EARLIEST_UNIX_S = 1e9;

const sampledS = (topic: Messages): Float64Array | undefined =>
  sampleTimesS(stampsS(topic), times(topic.column('timestamp_sample'), 1e-6));

function fixesIn(sampler: Sampler, topic: Messages, prefix: string): Fixes | undefined {
  const column = (...names: string[]): Float64Array | undefined =>
    topic.column(...names.map((name) => prefix + name));
  const ellipsoidM =
    column('altitude_ellipsoid_m', 'altitude_ellipsoid') ?? times(column('alt_ellipsoid'), 1e-3);
  // Some drivers leave the ellipsoidal height at zero.
  const aboveGeoid = !ellipsoidM?.some(Boolean);
  const relativeUs = column('timestamp_time_relative');
  return fixesOf(sampler, {
    arrivalS: times(column('timestamp') ?? topic.column('timestamp'), 1e-6),
    gpsS: column('time_utc_usec', 'time_gps_usec')?.map((utcUs, row) => {
      const unixS = (utcUs - (relativeUs?.[row] ?? 0)) / 1e6;
      return unixS > EARLIEST_UNIX_S && unixS < 1e10 ? unixS - GPS_EPOCH_UNIX_S + leapSecondsAt(unixS) : NaN;
    }),
    fixType: column('fix_type'),
    latitudeDeg: column('latitude_deg', 'latitude') ?? times(column('lat'), 1e-7),
    longitudeDeg: column('longitude_deg', 'longitude') ?? times(column('lon'), 1e-7),
    heightM: aboveGeoid
      ? (column('altitude_msl_m', 'altitude_msl') ?? times(column('alt'), 1e-3))
      : ellipsoidM,
    aboveGeoid,
    velocityNedMps: [
      column('vel_n_m_s', 'vel_north'),
      column('vel_e_m_s', 'vel_east'),
      column('vel_d_m_s', 'vel_down'),
    ],
    velocityIsValid: column('vel_ned_valid'),
    horizontalAccuracyM: column('eph'),
    verticalAccuracyM: column('epv'),
  });
}

/** The selected receiver is logged at its full rate, and the raw one only once a second. */
function gnssIn(sampler: Sampler, ulog: Ulog): Fixes | undefined {
  for (const name of ['vehicle_gps_position', 'vehicle_gnss', 'sensor_gps', 'sensor_gnss']) {
    const topic = ulog.topic(name);
    const fixes = topic && fixesIn(sampler, topic, name === 'vehicle_gnss' ? 'receiver.' : '');
    if (fixes) return fixes;
  }
  return undefined;
}

function baroIn(sampler: Sampler, ulog: Ulog): BaroStream | undefined {
  const [airData, raw, combined] = ['vehicle_air_data', 'sensor_baro', 'sensor_combined'].map((name) =>
    ulog.topic(name),
  );
  if (airData)
    return baroOf(
      sampler,
      sampledS(airData),
      airData.column('baro_pressure_pa'),
      airData.column('baro_alt_meter'),
    );
  const [relativeUs, altitudeM] = [
    combined?.column('baro_timestamp_relative'),
    combined?.column('baro_alt_meter'),
  ];
  if (relativeUs && altitudeM) {
    // The oldest logs repeat the last reading beside every IMU sample.
    const timeS = combined!.column('timestamp')?.map((stampUs, row) => (stampUs + relativeUs[row]) / 1e6);
    const isNew = (row: number): boolean => relativeUs[row] !== NO_READING && timeS![row] !== timeS![row - 1];
    return baroOf(sampler, timeS, undefined, altitudeM, isNew);
  }
  const pressure = raw?.column('pressure');
  // Millibars until 2022.
  return (
    pressure &&
    baroOf(sampler, sampledS(raw!), times(pressure, median(pressure)! < 2000 ? 100 : 1), undefined)
  );
}

/** The faster of the raw and the validated airspeed; of the latter, only rows that come from a sensor. */
function airspeedIn(sampler: Sampler, ulog: Ulog): AirspeedStream | undefined {
  const read = (topic?: Messages, keep?: (row: number) => boolean): AirspeedStream | undefined =>
    topic &&
    (airspeedOf(sampler, sampledS(topic), topic.column('indicated_airspeed_m_s'), 'indicated', keep) ??
      airspeedOf(sampler, sampledS(topic), topic.column('true_airspeed_m_s'), 'true', keep));
  const validated = ulog.topic('airspeed_validated');
  const source = validated?.column('airspeed_source', 'selected_airspeed_index');
  const streams = [
    read(ulog.topic('airspeed')),
    source && read(validated, (row) => source[row] >= 1 && source[row] <= 3),
  ];
  return greatest(streams, (stream) => stream?.timeS.length ?? 0);
}

/** The pitot's thermometer, else the ambient temperature where an external sensor gives it. */
function temperatureIn(ulog: Ulog): Series | undefined {
  const [pitot, airData] = [ulog.topic('differential_pressure'), ulog.topic('vehicle_air_data')];
  const source = airData?.column('temperature_source');
  return (
    (pitot && temperatureOf(stampsS(pitot), pitot.column('temperature'))) ??
    (airData &&
      source &&
      temperatureOf(stampsS(airData), airData.column('ambient_temperature'), (row) => source[row] > 0))
  );
}

function clippedAtS(combined: Messages | undefined): number[] {
  const flags = ['accelerometer_clipping', 'gyro_clipping'].map((name) => combined?.column(name));
  if (!combined || !flags.some(Boolean)) return [];
  return [...(stampsS(combined)?.filter((_, row) => flags[0]?.[row] || flags[1]?.[row]) ?? [])];
}

/** A sample is the mean over the interval before its stamp, which was in seconds before it was in microseconds. */
function imuLagS(combined: Messages | undefined): number {
  const interval = median(combined?.column('gyro_integral_dt')?.subarray(0, 1000) ?? []) ?? 0;
  return clamp((interval < 1 ? interval : interval / 1e6) / 2, 0, 0.02);
}

function versionOf(release: number | undefined): string | undefined {
  return release ? [24, 16, 8].map((shift) => (release >>> shift) & 255).join('.') : undefined;
}

/** Finds a PX4 log's streams by the topics and fields that it has, whatever its version. */
export function readPx4(ulog: Ulog, source: string): BootLog {
  const { parameters } = ulog;
  const sampler = new Sampler();
  const combined = ulog.topic('sensor_combined');
  const vector = (name: string): (Float64Array | undefined)[] =>
    combined?.columns(triple((axis) => `${name}[${axis}]`)) ?? [undefined];
  const latencyMs =
    parameters.get('SENS_GPS0_DELAY') ?? parameters.get('EKF2_GPS_DELAY') ?? USUAL_GNSS_LATENCY_MS;
  const outputs = px4Outputs(sampler, ulog);
  const battery = ulog.topic('battery_status');
  const { mag, compass } = px4Compass(sampler, ulog);
  const own = ulog.topic('vehicle_global_position');
  return {
    source,
    format: 'ulog',
    autopilot: {
      system: 'px4',
      version: versionOf(ulog.info.get('ver_sw_release')),
      parameters,
      imuLeverArmBodyM: offsetIn(parameters, 'EKF2_IMU_POS_'),
      gnssLeverArmBodyM: offsetIn(parameters, 'SENS_GPS0_OFF', 'EKF2_GPS_POS_'),
      clippedAtS: clippedAtS(combined),
    },
    imu: combined && imuOf(sampler, stampsS(combined), vector('accelerometer_m_s2'), vector('gyro_rad')),
    imuLagS: imuLagS(combined),
    fixes: gnssIn(sampler, ulog),
    gnssLatencyS: clamp(latencyMs / 1000, 0, 0.5),
    baro: baroIn(sampler, ulog),
    airspeed: airspeedIn(sampler, ulog),
    mag,
    airTemperatureK: temperatureIn(ulog),
    supplyV: battery && supplyOf(stampsS(battery), battery.column('voltage_v')),
    currentA: battery && currentOf(stampsS(battery), battery.column('current_a')),
    settings: { airspeedSetting: 1, compass },
    onBoardTrack: own && positionsOf(stampsS(own), own.column('lat'), own.column('lon')),
    outputs,
    demands: px4Demands(sampler, ulog),
    flaps: px4Flaps(sampler, ulog, outputs),
    hover: px4Hover(ulog),
    findings: [...ulog.findings, ...sampler.findings(source)],
  };
}

import { median } from 'd3-array';
import { clamp, triple, type Vec3 } from '../../math/vector.js';
import type { BootLog } from '../autopilot/assemble.js';
import { statedLagS, type Lags } from '../autopilot/delays.js';
import type { Messages } from '../autopilot/messages.js';
import { usualInFlight } from '../autopilot/parameters.js';
import { Sampler } from '../autopilot/samples.js';
import { switchesOf } from '../autopilot/selection.js';
import { currentOf, imuOf, positionsOf, supplyOf } from '../autopilot/streams.js';
import type { Ulog } from './container.js';
import { px4Baro, px4Pitot, px4Temperature } from './px4-air.js';
import { px4Compass } from './px4-compass.js';
import { fixTiming, leverArmIn, px4Gnss } from './px4-gnss.js';
import { changesIn, devicesIn, isTailsitter, NO_READING, px4LogOf, stampsS, type Px4Log } from './px4-log.js';
import { px4Demands, px4Flaps, px4Hover, px4Outputs } from './px4-outputs.js';

/** What must not change between flights. */
const UNCONVERTED =
  /^(CA_AIRFRAME|CA_SV_CS\d+_(TYPE|TRQ_[RPY])|EKF2_(IMU|GPS)_POS_[XYZ]|SENS_G(PS|NSS)\d_OFF[XYZ]|SENS_BOARD_(ROT|[XYZ]_OFF))$/;
/** A tailsitter's IMU has its x axis out through the belly. */
export const HOVER_BORESIGHT_RAD: Vec3 = [0, -Math.PI / 2, 0];
const LONGEST_IMU_LAG_S = 0.02;

function clippedAtS(combined: Messages | undefined): number[] {
  const flags = ['accelerometer_clipping', 'gyro_clipping'].map((name) => combined?.column(name));
  if (!combined || !flags.some(Boolean)) return [];
  return [...(stampsS(combined)?.filter((_, row) => flags[0]?.[row] || flags[1]?.[row]) ?? [])];
}

/** PX4's IMU filters act only on what its controllers get, and not on this topic. */
function lagsIn({ parameters }: Px4Log, combined: Messages | undefined): Lags {
  const usual = (field: string): number =>
    median(
      combined
        ?.column(field)
        ?.subarray(0, 1000)
        .filter((value) => value !== NO_READING) ?? [],
    ) ?? 0;
  // A sample is the mean over the interval before its stamp, which was in seconds before it was in microseconds.
  const halfS = (interval: number): number => (interval < 1 ? interval : interval / 1e6) / 2;
  const gyroInterval = usual('gyro_integral_dt');
  const accelerometerS =
    halfS(usual('accelerometer_integral_dt') || gyroInterval) -
    usual('accelerometer_timestamp_relative') / 1e6;
  return {
    accelerometer: clamp(accelerometerS, -LONGEST_IMU_LAG_S, LONGEST_IMU_LAG_S),
    gyro: clamp(halfS(gyroInterval), 0, LONGEST_IMU_LAG_S),
    barometer: statedLagS(parameters.get('EKF2_BARO_DELAY')),
    pitot: statedLagS(parameters.get('EKF2_ASP_DELAY')),
  };
}

export function versionOf(release: number | undefined): string | undefined {
  return release ? [24, 16, 8].map((shift) => (release >>> shift) & 255).join('.') : undefined;
}

/** NaN where compensation is on, and the battery's factor is not logged. */
function throttleGain({ parameters, flown }: Px4Log, battery: Messages | undefined): number | undefined {
  if (!parameters.get('FW_BAT_SCALE_EN')) return undefined;
  return usualInFlight(flown, battery && stampsS(battery), battery?.column('scale')) ?? NaN;
}

/** Finds a PX4 log's streams by the topics and fields that it has, whatever its version. */
export function readPx4(file: Ulog, source: string): BootLog {
  const ulog = px4LogOf(file);
  const { parameters, flown } = ulog;
  const sampler = new Sampler();
  const combined = ulog.topic('sensor_combined');
  const vector = (name: string): (Float64Array | undefined)[] =>
    combined?.columns(triple((axis) => `${name}[${axis}]`)) ?? [undefined];
  const outputs = px4Outputs(sampler, ulog);
  const [battery, own] = [ulog.topic('battery_status'), ulog.topic('vehicle_global_position')];
  const [{ mag, compass }, gnss, pitot] = [
    px4Compass(sampler, ulog),
    px4Gnss(sampler, ulog, source),
    px4Pitot(sampler, ulog),
  ] as const;
  const standIns = {
    IMU: changesIn(ulog, ulog.topic('sensor_selection'), 'gyro_device_id'),
    receiver: gnss.standIns,
    barometer: devicesIn(ulog, ulog.topic('vehicle_air_data'), 'baro_device_id').standIns,
    pitot: pitot.selection?.standIns ?? [],
    compass: devicesIn(ulog, ulog.topic('vehicle_magnetometer'), 'device_id').standIns,
  };
  const instances = { imu: 0, gnss: gnss.slot, airspeed: pitot.selection?.main ?? 0 };
  return {
    source,
    format: 'ulog',
    autopilot: {
      system: 'px4',
      version: versionOf(ulog.info.get('ver_sw_release')),
      parameters,
      instances,
      imuLeverArmBodyM: leverArmIn(ulog, 'EKF2_IMU_POS_'),
      imuBoresightRad: isTailsitter(ulog) ? HOVER_BORESIGHT_RAD : undefined,
      gnssLeverArmBodyM: gnss.receiver.antennaBodyM,
      gnssTimedBy: fixTiming(ulog, gnss.slot),
      throttleGain: throttleGain(ulog, battery),
      clippedAtS: clippedAtS(combined),
    },
    imu: combined && imuOf(sampler, stampsS(combined), vector('accelerometer_m_s2'), vector('gyro_rad')),
    lagsS: lagsIn(ulog, combined),
    fixes: gnss.fixes,
    gnssLatencyS: gnss.receiver.latencyS,
    baro: px4Baro(sampler, ulog),
    airspeed: pitot.airspeed,
    mag,
    airTemperatureK: px4Temperature(ulog, instances.airspeed),
    supplyV: battery && supplyOf(stampsS(battery), battery.column('voltage_v')),
    currentA: battery && currentOf(stampsS(battery), battery.column('current_a')),
    settings: { airspeedSetting: 1, compass },
    onBoardTrack: own && positionsOf(stampsS(own), own.column('lat'), own.column('lon')),
    outputs,
    demands: px4Demands(sampler, ulog),
    flaps: px4Flaps(sampler, ulog, outputs),
    hover: px4Hover(ulog),
    switches: Object.entries(standIns).flatMap(([name, each]) => switchesOf(name, { standIns: each }, flown)),
    findings: [
      ...ulog.findings,
      ...sampler.findings(source),
      ...gnss.findings,
      ...ulog.history.findings(source, flown, UNCONVERTED),
    ],
  };
}

import { median, range } from 'd3-array';
import { gpsSecondsOf } from '../../earth/gps-time.js';
import type { Finding } from '../../errors/finding.js';
import { picked } from '../../flight/series.js';
import type { Vec3 } from '../../math/vector.js';
import { statedLagS } from '../autopilot/delays.js';
import { estimatedFixFindings, onlyFedFixes } from '../autopilot/estimates.js';
import { interleaved } from '../autopilot/interleaved.js';
import type { Messages } from '../autopilot/messages.js';
import type { Sampler } from '../autopilot/samples.js';
import { selected, type Selection } from '../autopilot/selection.js';
import { fixesOf, offsetIn, separationsM, times, type Fixes, type Receiver } from '../autopilot/streams.js';
import type { Autopilot } from '../common/recording.js';
import { devicesIn, gnssTopics, isTailsitter, stampsS, type Px4Log, type Px4Settings } from './px4-log.js';

const USUAL_LATENCY_MS = 110;
/** By `fix_type`. Type 8 is the receiver's own dead reckoning. */
const QUALITIES = { 3: 'single', 4: 'differential', 5: 'float', 6: 'fixed' } as const;
/** In 1.18, and on the main branch after it. */
const SLOT_STEMS = ['SENS_GNSS', 'SENS_GPS'];
const SLOTS = 2;
/** The lowest three bits of a device's id name its bus. */
const MAVLINK_BUS = 6;

/** A lever-arm of the parameters, in the axes of forward flight. */
export function leverArmIn(ulog: Px4Settings, ...stems: string[]): Vec3 | undefined {
  const armM = offsetIn(ulog.parameters, ...stems);
  return armM && isTailsitter(ulog) ? [0 - armM[2], armM[1], armM[0]] : armM;
}

const slotSetting = ({ parameters }: Px4Settings, slot: number, name: string): number | undefined =>
  SLOT_STEMS.map((stem) => parameters.get(`${stem}${slot}_${name}`)).find((value) => value !== undefined);

const rawTopic = (ulog: Px4Log, slot: number): Messages | undefined =>
  ulog.topic('sensor_gps', slot) ?? ulog.topic('sensor_gnss', slot);

/** A slot names its receiver's device, or else slots go with the instances of the raw topic. */
function slotOf(ulog: Px4Log, deviceId: number | undefined): number {
  const rawId = (slot: number): number | undefined => rawTopic(ulog, slot)?.column('device_id')?.at(-1);
  const isDevice = (id: number | undefined): boolean =>
    !!deviceId && id !== undefined && id >>> 0 === deviceId;
  return (
    range(SLOTS).find((slot) => isDevice(slotSetting(ulog, slot, 'ID'))) ??
    range(SLOTS).find((slot) => isDevice(rawId(slot))) ??
    0
  );
}

/** Before 1.18, one set of parameters serves whichever receiver is in use. */
export function receiverIn(ulog: Px4Settings, slot: number): Receiver {
  const latencyMs =
    slotSetting(ulog, slot, 'DELAY') ?? ulog.parameters.get('EKF2_GPS_DELAY') ?? USUAL_LATENCY_MS;
  return {
    latencyS: statedLagS(latencyMs),
    antennaBodyM: leverArmIn(ulog, ...SLOT_STEMS.map((stem) => `${stem}${slot}_OFF`), 'EKF2_GPS_POS_'),
  };
}

/** The delay parameter gives a fix its time only if neither the driver nor PPS has. */
export function fixTiming(ulog: Px4Log, slot: number): Autopilot['gnssTimedBy'] {
  if (ulog.parameters.get('PPS_CAP_ENABLE')) return 'pps';
  const topic = gnssTopics(ulog).at(0);
  const [arrivedUs, sampledUs] = [topic?.column('timestamp'), topic?.column('timestamp_sample')];
  const ageMs =
    arrivedUs && sampledUs && median(sampledUs, (atUs, row) => (atUs ? (arrivedUs[row] - atUs) / 1000 : 0));
  const delayMs = slotSetting(ulog, slot, 'DELAY') ?? 0;
  // The delay is a whole number of milliseconds.
  return ageMs && ageMs > 0 && Math.abs(ageMs - delayMs) > 1 ? 'driver' : 'delay';
}

function fixesIn(sampler: Sampler, ulog: Px4Log, topic: Messages, main: Receiver): Fixes | undefined {
  const { column } = topic;
  const seaLevelM = column('altitude_msl_m', 'altitude_msl') ?? times(column('alt'), 1e-3);
  const ellipsoidM =
    column('altitude_ellipsoid_m', 'altitude_ellipsoid') ?? times(column('alt_ellipsoid'), 1e-3);
  // Some drivers leave the ellipsoidal height at zero, and some copy the other into it.
  const separationM = separationsM(
    ellipsoidM?.map((heightM, row) => (heightM === 0 ? NaN : heightM - (seaLevelM?.[row] ?? NaN))),
  );
  const hasSeaLevel = seaLevelM?.some(Boolean) || !ellipsoidM;
  const [relativeUs, ids] = [column('timestamp_time_relative'), column('device_id')];
  const receivers = new Map(
    [...new Set(ids)].slice(0, 2 * SLOTS).map((id) => [id, receiverIn(ulog, slotOf(ulog, id))]),
  );
  return fixesOf(sampler, {
    arrivalS: stampsS(topic),
    gpsS: column('time_utc_usec', 'time_gps_usec')?.map((utcUs, row) =>
      gpsSecondsOf((utcUs - (relativeUs?.[row] ?? 0)) / 1e6),
    ),
    fixType: column('fix_type'),
    qualities: QUALITIES,
    latitudeDeg: column('latitude_deg', 'latitude') ?? times(column('lat'), 1e-7),
    longitudeDeg: column('longitude_deg', 'longitude') ?? times(column('lon'), 1e-7),
    heightM: hasSeaLevel ? seaLevelM?.map((heightM, row) => heightM + (separationM?.[row] ?? 0)) : ellipsoidM,
    aboveGeoid: hasSeaLevel && !separationM,
    velocityNedMps: [
      column('vel_n_m_s', 'vel_north'),
      column('vel_e_m_s', 'vel_east'),
      column('vel_d_m_s', 'vel_down'),
    ],
    velocityIsValid: column('vel_ned_valid'),
    horizontalAccuracyM: column('eph'),
    verticalAccuracyM: column('epv'),
    receivers: { main, of: (row) => receivers.get(ids?.[row] ?? NaN) },
  });
}

const isFed = (deviceId = 0): boolean => (deviceId & 7) === MAVLINK_BUS;
const isReal = (deviceId = 0): boolean => deviceId > 0 && !isFed(deviceId);

/** The topic without its blended and fed rows. The receivers' own topics, which are often slower, fill their place. */
function measured(ulog: Px4Log, topic: Messages, file: string): [Messages, Finding[]] {
  const [ids, choices, fixType] = ['device_id', 'selected', 'fix_type'].map((field) => topic.column(field));
  const raws = range(SLOTS).flatMap((slot) => rawTopic(ulog, slot) ?? []);
  const rawIds = raws.map((raw) => raw.column('device_id')?.at(-1));
  const hasReal = ids?.some(isReal) || rawIds.some(isReal) || rawIds.includes(0);
  if (!hasReal && ids?.some(isFed)) return [topic, [onlyFedFixes(file)]];
  // A blend has no device, but neither has the receiver of an old driver. Older logs number the blend after the slots.
  const isBlend = (row: number): boolean =>
    raws.length > 1 && ((ids?.[row] === 0 && rawIds.every(Boolean)) || (choices?.[row] ?? 0) >= SLOTS);
  const isEstimate = (row: number): boolean => isFed(ids?.[row]) || isBlend(row);
  const estimates = range(topic.count).filter((row) => isEstimate(row) && (fixType?.[row] ?? 0) in QUALITIES);
  if (estimates.length === 0) return [topic, []];

  const types = fixType?.map((type, row) => (isEstimate(row) ? 0 : type));
  const own: Messages = {
    count: topic.count,
    column: (...names) => (names[0] === 'fix_type' ? types : topic.column(...names)),
  };
  const all = interleaved([own, ...raws.filter((_, at) => !isFed(rawIds[at]))], stampsS);
  if (!all) return [own, []];
  const allTypes = all.column('fix_type');
  const isHealthy = (row: number): boolean => (allTypes?.[row] ?? 0) in QUALITIES;
  const { isUsed } = selected({ ...all, isHealthy, chosen: () => 0 }, ulog.flown);
  const rows = Uint32Array.from(all.timeS.keys()).filter(isUsed);
  const column = (...names: string[]): Float64Array | undefined => {
    const values = all.column(...names);
    return values && picked(values, rows);
  };
  return [
    { count: rows.length, column },
    estimatedFixFindings(file, estimates.length, 'PX4 had blended or was fed'),
  ];
}

export function px4Gnss(
  sampler: Sampler,
  ulog: Px4Log,
  file: string,
): { fixes?: Fixes; slot: number; receiver: Receiver; findings: Finding[] } & Pick<Selection, 'standIns'> {
  let leftOut: Finding[] | undefined;
  for (const logged of gnssTopics(ulog)) {
    const [topic, findings] = measured(ulog, logged, file);
    leftOut ??= findings;
    const { mainId, standIns } = devicesIn(ulog, topic, 'device_id');
    const slot = slotOf(ulog, mainId);
    const receiver = receiverIn(ulog, slot);
    const fixes = fixesIn(sampler, ulog, topic, receiver);
    if (fixes) return { fixes, slot, receiver, standIns, findings };
  }
  return { slot: 0, receiver: receiverIn(ulog, 0), standIns: [], findings: leftOut ?? [] };
}

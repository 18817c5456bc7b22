import { median, range, rollup } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { advanced } from '../../flight/series.js';
import { DEGREE, triple } from '../../math/vector.js';
import { firstOrderLagS, secondOrderLagS, type Lags } from '../autopilot/delays.js';
import type { Sampler } from '../autopilot/samples.js';
import { times } from '../autopilot/streams.js';
import { linear, type Columns } from '../common/rows.js';
import type { Frames, FrameTable } from './frames.js';
import { versionIn, type Header } from './header.js';

export const WANTED_FIELDS =
  /^(time|vbat|amperage|BaroAlt|AirSpeed|escRPM|GPS_(fixType|numSat|altitude|ep[hv])|(gyroADC|accSmooth|magADC|motor|servo|GPS_(coord|home|velned))\[\d+\])$/;

/** INAV scales the calibrated field to about 1024 counts, and the Earth's is about 50 µT. */
const UT_PER_COUNT = 0.05;
/** Of the gyro's anti-aliasing and notch filters, beside its main one. */
const GYRO_LAG_S = 0.0015;
/** Of `gyro_lpf_type`. Firmware that logs none has only the first-order filter. */
const BIQUAD = 1;
const FIX_3D = 2;
/** With `inav_allow_gps_fix_estimation`, INAV logs its own dead reckoning as 3D fixes with this many satellites. */
const ESTIMATED_SATELLITES = 99;
const METRES_PER_DEGREE = 111e3;
/** No fix is further than this from the next, beyond what the time between them allows. */
const [LONE_FIX_M, LONE_FIX_MPS] = [10, 5];
/** INAV's axes are forward, left and up. */
const SIGNS = [1, -1, -1];

/** One arming's streams in SI units, forward-right-down, on its boot clock. Channels have their own names. */
export type Arming = Map<string, Columns>;

/** The counter of microseconds starts again after 72 minutes. Each stamp is taken as near the last sound one as it can be. */
function secondsOf(stampsUs: Float64Array, firstUs: number): Float64Array {
  let nearUs = firstUs >>> 0;
  const timeS = new Float64Array(stampsUs.length);
  for (let row = 0; row < timeS.length; row++) {
    const unwrappedUs = nearUs + ((stampsUs[row] - nearUs) | 0);
    if (row === 0 || Math.abs((stampsUs[row] - stampsUs[row - 1]) | 0) < 1e7) nearUs = unwrappedUs;
    timeS[row] = unwrappedUs / 1e6;
  }
  return timeS;
}

/** A home counts once another frame confirms it: one damaged digit would move every fix after it. */
function homesOf({ home, gps }: Frames, axis: number): Float64Array {
  const [latitudes = [], longitudes = []] = [0, 1].map((each) => home.column(`GPS_home[${each}]`));
  const keys = Array.from(latitudes, (latitude, row) => `${latitude} ${longitudes[row]}`);
  const counts = rollup(
    keys,
    ({ length }) => length,
    (key) => key,
  );
  const isTrusted = (row: number): boolean =>
    (counts.get(keys[row]) as number) > 1 || (row === 0 && counts.size === keys.length);
  let trusted = Array.from(latitudes).findIndex((_, row) => isTrusted(row));
  const inForce = Array.from(latitudes, (_, row) => (isTrusted(row) ? (trusted = row) : trusted));
  return gps
    .homesBefore()
    .map((count) => [latitudes, longitudes][axis][inForce[Math.max(0, count - 1)]] ?? NaN);
}

/** Slow sensors repeat their last reading in every frame. */
const changed =
  (columns: readonly (Float64Array | undefined)[]) =>
  (row: number): boolean =>
    columns.some((column) => column?.[row] !== column?.[row - 1]);

const axesOf = (table: FrameTable, stem: string, unit: number): (Float64Array | undefined)[] =>
  triple((axis) => times(table.column(`${stem}[${axis}]`), SIGNS[axis] * unit));

export function lagsIn(header: Header): Required<Omit<Lags, 'barometer'>> {
  const setting = (name: string, usual = 0): number => Number(header.values.get(name) ?? usual) || 0;
  const gyroLagS = setting('gyro_lpf_type') === BIQUAD ? secondOrderLagS : firstOrderLagS;
  // Released firmware leaves the pitot's filter out of the header, so its default stands in.
  const usualMilliHz = parseInt(versionIn(header) ?? '') >= 9 ? 3000 : 350;
  return {
    accelerometer: secondOrderLagS(setting('acc_lpf_hz')),
    gyro: GYRO_LAG_S + gyroLagS(setting('gyro_lpf_hz')),
    pitot: firstOrderLagS(setting('pitot_lpf_milli_hz', usualMilliHz) / 1000),
  };
}

export const estimatedFixCount = ({ gps }: Frames): number =>
  gps.column('GPS_numSat')?.filter((count) => count === ESTIMATED_SATELLITES).length ?? 0;

function imuIn(sampler: Sampler, header: Header, main: FrameTable, timeS: Float64Array): Columns | undefined {
  const readings = [
    ...axesOf(main, 'accSmooth', STANDARD_GRAVITY_MPS2 / Number(header.values.get('acc_1G') ?? 0)),
    ...axesOf(main, 'gyroADC', DEGREE),
  ];
  const columns = sampler.take(
    timeS,
    readings.map((column, i) => [column, i < 3 ? -400 : -80, i < 3 ? 400 : 80]),
  );
  const { accelerometer, gyro } = lagsIn(header);
  // The two are filtered differently, so each is read as much later as its filter delays it.
  return columns?.map((column, i) =>
    i === 0 ? column : advanced(columns[0], column, i > 3 ? gyro : accelerometer),
  );
}

/** Time, latitude and longitude in degrees, height, velocity, and horizontal and vertical accuracy. */
function fixesIn(sampler: Sampler, frames: Frames, firstUs: number): Columns | undefined {
  const { gps } = frames;
  const [latitudeDeg, longitudeDeg] = [0, 1].map((axis) => {
    const homes = homesOf(frames, axis);
    return gps.column(`GPS_coord[${axis}]`)?.map((offset, row) => (homes[row] + offset) / 1e7);
  });
  const centi = (name: string): Float64Array => times(gps.column(name), 0.01) ?? new Float64Array(gps.count);
  const velocityMps = triple((axis) => centi(`GPS_velned[${axis}]`));
  // A fix is written again with each home frame.
  const [type, isNew] = [gps.column('GPS_fixType'), changed([latitudeDeg, longitudeDeg, ...velocityMps])];
  const timeS = secondsOf(gps.column('time') ?? gps.mainTimesUs(), firstUs);
  const satellites = gps.column('GPS_numSat');
  const rows = range(gps.count).filter(
    (row) => type?.[row] === FIX_3D && satellites?.[row] !== ESTIMATED_SATELLITES,
  );
  const [northM, eastM, upM] = [
    times(latitudeDeg, METRES_PER_DEGREE),
    times(longitudeDeg, METRES_PER_DEGREE * Math.cos(DEGREE * (median(latitudeDeg ?? []) ?? 0))),
    gps.column('GPS_altitude'),
  ];
  const agree = (a: number, b: number | undefined): boolean => {
    if (b === undefined || !northM || !eastM || !upM) return false;
    const stepS = timeS[a] - timeS[b];
    const missesM = [northM, eastM, upM].map(
      (place, axis) => place[a] - place[b] - (axis < 2 ? 1 : -1) * stepS * velocityMps[axis][a],
    );
    const changeMps = Math.hypot(...velocityMps.map((each) => each[a] - each[b]));
    return (
      Math.hypot(...missesM) < LONE_FIX_M * (1 + stepS ** 2) &&
      changeMps < LONE_FIX_MPS * (1 + 10 * Math.abs(stepS))
    );
  };
  // Noise can pass for a frame, but not for one that continues its neighbours.
  const sound = new Set(rows.filter((row, at) => [-2, -1, 1, 2].some((step) => agree(row, rows[at + step]))));
  return sampler.take(
    timeS,
    [
      [latitudeDeg, -90, 90],
      [longitudeDeg, -180, 180],
      [gps.column('GPS_altitude'), -2000, 50000],
      ...velocityMps.map((column) => [column, -600, 600] as const),
      [centi('GPS_eph'), 0, 1e4],
      [centi('GPS_epv'), 0, 1e4],
    ],
    (row) => sound.has(row) && isNew(row),
  );
}

/** The mean of all motors. It is logged when it changes, and is a constant where there is no telemetry. */
function motorSpeedIn(sampler: Sampler, { slow }: Frames, firstUs: number): Columns | undefined {
  const rpm = slow.column('escRPM');
  if (!rpm?.some((value) => value !== rpm[0])) return undefined;
  const timeS = secondsOf(slow.mainTimesUs(), firstUs);
  return sampler.take(timeS, [[rpm, 0, 2e5]], (row) => row > 0 && timeS[row] !== timeS[row + 1]);
}

export function armingOf(sampler: Sampler, header: Header, frames: Frames): Arming {
  const { main } = frames;
  const stampsUs = main.mainTimesUs();
  const firstUs = median(stampsUs.subarray(0, 9)) ?? 0;
  const timeS = secondsOf(stampsUs, firstUs);
  const slowly = (columns: (Float64Array | undefined)[], low: number, high: number): Columns | undefined =>
    sampler.take(
      timeS,
      columns.map((column) => [column, low, high]),
      changed(columns),
    );
  const centi = (name: string): Float64Array | undefined => times(main.column(name), 0.01);
  const airspeed = slowly([centi('AirSpeed')], -100, 300);
  const channels = main.names
    .filter((name) => /^(motor|servo)/.test(name))
    .map((name) => {
      const pulsesUs = main.column(name) as Float64Array;
      return [
        name.replace(/\W/g, ''),
        sampler.take(timeS, [[pulsesUs, 400, 2600]], (row) => pulsesUs[row] !== 0),
      ] as const;
    });
  const streams = {
    imu: imuIn(sampler, header, main, timeS),
    fixes: fixesIn(sampler, frames, firstUs),
    baro: slowly([centi('BaroAlt')], -2000, 30000),
    mag: slowly(axesOf(main, 'magADC', UT_PER_COUNT), -5000, 5000),
    airspeed: airspeed && [linear(airspeed[0], 1, -lagsIn(header).pitot), airspeed[1]],
    volts: slowly([centi('vbat')], 0, 200),
    esc_rpm: motorSpeedIn(sampler, frames, firstUs),
    amperes: slowly([centi('amperage')], -50, 1000),
  };
  return new Map(
    [...Object.entries(streams), ...channels].flatMap(([name, columns]) =>
      columns ? [[name, columns] as const] : [],
    ),
  );
}

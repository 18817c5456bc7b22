import { moved } from '../../src/earth/wgs84.js';
import type { Flight } from '../../src/flight/flight.js';
import { columns3, rowOf, setRow } from '../../src/flight/series.js';
import { positionOf } from '../../src/flight/track.js';
import { seededRandom } from '../../src/math/random.js';
import { fromEuler, inverse, rotate } from '../../src/math/rotation.js';
import { DEGREE, scaled, triple, type Vec3 } from '../../src/math/vector.js';
import { withoutRows } from './track-errors.js';

/** Spoils a copy of a flight. */
export type Spoiler = (flight: Flight) => Flight;

const TRIADS = { accelerometer: 'specificForceMps2', gyro: 'angularRateRadps' };
const AIR_VALUES = { baro: 'altitudeM', airspeed: 'speedMps' };

export const all =
  (...spoilers: Spoiler[]): Spoiler =>
  (flight) =>
    spoilers.reduce((spoilt, spoil) => spoil(spoilt), flight);

export const imuAs =
  (triad: keyof typeof TRIADS, change: (reading: Vec3) => Vec3): Spoiler =>
  (flight) => {
    const columns = columns3(flight.imu.timeS.length);
    flight.imu.timeS.forEach((_, row) => setRow(columns, row, change(rowOf(flight.imu[TRIADS[triad]], row))));
    return { ...flight, imu: { ...flight.imu, [TRIADS[triad]]: columns } };
  };

export const bothTriadsAs = (change: (reading: Vec3) => Vec3) =>
  all(imuAs('accelerometer', change), imuAs('gyro', change));

export const mountedAt = (boresightDeg: Vec3) =>
  bothTriadsAs((reading) => rotate(inverse(fromEuler(scaled(boresightDeg, DEGREE))), reading));

export const airDataAs =
  (sensor: keyof typeof AIR_VALUES, change: (value: number, share: number) => number): Spoiler =>
  (flight) => {
    const values = flight[sensor][AIR_VALUES[sensor]].map((value, row, { length }) =>
      change(value, row / length),
    );
    return { ...flight, [sensor]: { ...flight[sensor], [AIR_VALUES[sensor]]: values } };
  };

export const noisyAround = (level: number, sigma: number) => {
  const random = seededRandom(7);
  return () => level + sigma * random.normal();
};

export const channelAs =
  (name: string, change: (value: number, share: number) => number): Spoiler =>
  (flight) => {
    const { timeS, values } = flight.commands.get(name);
    const series = { timeS, values: values.map((value, row) => change(value, row / values.length)) };
    return { ...flight, commands: new Map([...flight.commands, [name, series]]) };
  };

export const swapChannels =
  (first: string, second: string): Spoiler =>
  (flight) => ({
    ...flight,
    commands: new Map([
      ...flight.commands,
      [first, flight.commands.get(second)],
      [second, flight.commands.get(first)],
    ]),
  });

export const stampedLate =
  (stream: 'commands' | 'gnss' | 'ppk' | 'baro' | 'airspeed', byS: number): Spoiler =>
  (flight) => {
    const late = (series) => ({ ...series, timeS: series.timeS.map((atS) => atS + byS) });
    if (stream !== 'commands') return { ...flight, [stream]: late(flight[stream]) };
    return {
      ...flight,
      commands: new Map([...flight.commands].map(([name, series]) => [name, late(series)])),
    };
  };

export const gnssAs =
  (change: (gnss: Flight['gnss']) => Partial<Flight['gnss']>): Spoiler =>
  (flight) => ({ ...flight, gnss: { ...flight.gnss, ...change(flight.gnss) } });

/** Single fixes, evenly spread, that are tens of metres and a few m/s off. */
export const gnssJumps = (count: number) =>
  gnssAs((gnss) => {
    const isJump = (row) => (row + 7) % Math.floor(gnss.timeS.length / count) === 0;
    const fixes = Array.from(gnss.timeS, (_, row) =>
      moved(positionOf(gnss, row), isJump(row) ? [40, -30, 25] : [0, 0, 0]),
    );
    const velocityNedMps = gnss.velocityNedMps;
    return {
      latitudeRad: Float64Array.from(fixes, (fix) => fix.latitudeRad),
      longitudeRad: Float64Array.from(fixes, (fix) => fix.longitudeRad),
      heightM: Float64Array.from(fixes, (fix) => fix.heightM),
      velocityNedMps:
        velocityNedMps &&
        triple((axis) => velocityNedMps[axis].map((value, row) => value + (isJump(row) ? 3 : 0))),
    };
  });

const isIn = ([startS, endS], timeS) => timeS >= startS && timeS < endS;

export const streamGap = (stream, spanS) => (flight) => ({
  ...flight,
  [stream]: withoutRows(flight[stream], (timeS) => isIn(spanS, timeS)),
});

export const gnssGap = (spanS) => gnssAs((gnss) => withoutRows(gnss, (timeS) => isIn(spanS, timeS)));

/** The logger writes the last fix again and again. */
export const heldFix = (spanS) =>
  gnssAs(({ timeS, latitudeRad, longitudeRad, heightM, velocityNedMps }) => {
    const last = timeS.findLastIndex((atS) => atS < spanS[0]);
    const held = (column) => column.map((value, row) => (isIn(spanS, timeS[row]) ? column[last] : value));
    return {
      latitudeRad: held(latitudeRad),
      longitudeRad: held(longitudeRad),
      heightM: held(heightM),
      velocityNedMps: velocityNedMps?.map(held),
    };
  });

export const gnssJump = (spanS, byNedM) =>
  gnssAs((gnss) => {
    const fixes = Array.from(gnss.timeS, (timeS, row) =>
      isIn(spanS, timeS) ? moved(positionOf(gnss, row), byNedM) : positionOf(gnss, row),
    );
    const column = (key) => Float64Array.from(fixes, (fix) => fix[key]);
    return {
      latitudeRad: column('latitudeRad'),
      longitudeRad: column('longitudeRad'),
      heightM: column('heightM'),
    };
  });

export const zeroVelocities = (stream, spanS) => (flight) => {
  const { timeS, velocityNedMps } = flight[stream];
  const blank = velocityNedMps.map((column) =>
    column.map((value, row) => (isIn(spanS, timeS[row]) ? 0 : value)),
  );
  return { ...flight, [stream]: { ...flight[stream], velocityNedMps: blank } };
};

/** For `channelAs` and `airDataAs`: every `period`th sample, in turn with each of the values. */
export const wildEvery = (period, ...values) => {
  let row = 0;
  return (value) => (++row % period === 0 ? values[(row / period) % values.length] : value);
};

/** For `channelAs` and `airDataAs`. */
export const frozenFrom = (from) => {
  let held;
  return (value, share) => (share < from ? value : (held ??= value));
};

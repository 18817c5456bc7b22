import { extent } from 'd3-array';
import { pressureAltitudeM, ZERO_CELSIUS_K } from '../../earth/atmosphere.js';
import { WEEK_S } from '../../earth/gps-time.js';
import { warning, type Finding } from '../../errors/finding.js';
import type {
  AirspeedStream,
  BaroStream,
  GnssStream,
  ImuStream,
  MagStream,
  Series,
} from '../../flight/flight.js';
import { picked } from '../../flight/series.js';
import { wrapped } from '../../math/rotation.js';
import { listed } from '../../text/wording.js';
import { clockMismatch } from '../common/clocks.js';
import type { ColumnMap, ColumnSource } from '../common/column-map.js';
import { refuseForeignTable } from '../common/foreign.js';
import { channelName, type Recording } from '../common/recording.js';
import { linear, orderedRows, type Columns } from '../common/rows.js';
import { quoted } from '../common/text.js';
import { STREAM_COLUMNS, type Quantity } from '../common/units.js';
import { spellings, StreamTable } from './stream-table.js';
import { readTable } from './table.js';

export const CSV_STREAMS = ['imu', 'gnss', 'baro', 'airspeed', 'mag', 'commands'] as const;
export type CsvStream = (typeof CSV_STREAMS)[number];

export interface CsvFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** One stream's view of its table. */
interface Source {
  readonly table: StreamTable;
  readonly timeS: Float64Array;
  /** The standard columns that are there. */
  readonly found: ReadonlyMap<string, Float64Array>;
}

const LARGEST_VALUE = 1e9;

function need({ table, found }: Source, ...names: string[]): Float64Array[] {
  const columns = names.map((name) => found.get(name) ?? table.refuseMissing(name));
  const filled = columns.map((column) => column.some(Number.isFinite));
  if (filled.includes(true) && filled.includes(false)) {
    table.refuse(
      `the column ${quoted(names[filled.indexOf(false)])} is empty`,
      'Export the table again with its values.',
    );
  }
  return columns;
}

function requireRange(
  { table }: Source,
  name: string,
  column: Float64Array,
  low: number,
  high: number,
): void {
  for (let row = 0; row < column.length; row++) {
    if (!(column[row] < low || column[row] > high)) continue;
    const cure =
      'Correct the cell. If the column has another unit, say which: under `columns:` in the calibration file, or with --columns.';
    table.refuse(`${name} has an impossible value`, cure, row);
  }
}

/** A wide table may fill a slow stream's cells with its last sample; those rows are not measurements. */
function freshRows({ table }: Source, columns: Columns): ((row: number) => boolean) | undefined {
  if (!table.wide) return undefined;
  const isFresh = (row: number): boolean => columns.some((column) => column[row] !== column[row - 1]);
  const fresh = columns[0].filter((_, row) => isFresh(row)).length;
  return fresh < 0.6 * columns[0].length ? isFresh : undefined;
}

function imuOf(source: Source): ImuStream | undefined {
  const names = Object.keys(STREAM_COLUMNS.imu);
  const rows = source.table.ordered('the IMU', [source.timeS, ...need(source, ...names)]);
  if (!rows) return undefined;
  const [timeS, ax, ay, az, gx, gy, gz] = rows;
  return { timeS, specificForceMps2: [ax, ay, az], angularRateRadps: [gx, gy, gz] };
}

function gnssOf(source: Source): GnssStream | undefined {
  const { table, found } = source;
  const heightName = found.has('height_msl_m') && !found.has('height_m') ? 'height_msl_m' : 'height_m';
  const position = need(source, 'lat_deg', 'lon_deg', heightName);
  requireRange(source, 'lat_deg', position[0], -Math.PI / 2, Math.PI / 2);
  requireRange(source, 'lon_deg', position[1], -Math.PI, 2 * Math.PI);
  requireRange(source, heightName, position[2], -2000, 50000);
  const filled = (name: string): boolean => found.get(name)?.some(Number.isFinite) ?? false;
  const velocities = ['vel_n_mps', 'vel_e_mps', 'vel_d_mps'];
  const optional = [
    ...(velocities.some(filled) ? velocities : []),
    // Some receivers write zero for an accuracy that they do not know.
    ...['sigma_horizontal_m', 'sigma_vertical_m'].filter((name) =>
      found.get(name)?.some((value) => value > 0),
    ),
  ];
  const isFresh = freshRows(source, position);
  // Receivers without a fix report latitude and longitude zero.
  const isFix = (row: number): boolean =>
    (position[0][row] !== 0 || position[1][row] !== 0) && (isFresh?.(row) ?? true);
  const given = need(source, ...optional);
  // A fix without its velocity is still a fix.
  const hasVelocity = (row: number): boolean =>
    given.slice(0, 3).every((column) => Number.isFinite(column[row]));
  const filledIn = given.map((column, at) =>
    velocities.includes(optional[at])
      ? column.map((value, row) => (hasVelocity(row) || Number.isNaN(position[0][row]) ? value : 0))
      : column,
  );
  const rows = table.ordered('GNSS', [source.timeS, ...position, ...filledIn], isFix);
  if (!rows) return undefined;
  const [timeS, latitudeRad, longitudeRad, heightM, ...rest] = rows;
  const sigma = (name: string): Float64Array | undefined =>
    optional.includes(name) ? rest[optional.indexOf(name)].map((value) => Math.max(value, 0.001)) : undefined;
  return {
    timeS,
    latitudeRad,
    longitudeRad: longitudeRad.map(wrapped),
    heightM,
    velocityNedMps: optional.includes('vel_n_mps') ? [rest[0], rest[1], rest[2]] : undefined,
    sigmaHorizontalM: sigma('sigma_horizontal_m'),
    sigmaVerticalM: sigma('sigma_vertical_m'),
  };
}

function baroOf(source: Source): BaroStream | undefined {
  const isPressure = source.found.has('pressure_pa') || !source.found.has('altitude_m');
  const [values] = need(source, isPressure ? 'pressure_pa' : 'altitude_m');
  if (isPressure) requireRange(source, 'pressure_pa', values, 2000, 120000);
  const rows = source.table.ordered('the barometer', [source.timeS, values], freshRows(source, [values]));
  if (!rows) return undefined;
  const [timeS, read] = rows;
  return isPressure
    ? { timeS, altitudeM: read.map(pressureAltitudeM), fromPressure: true }
    : { timeS, altitudeM: read };
}

function airspeedOf(source: Source): AirspeedStream | undefined {
  const { found } = source;
  const kind = found.has('true_airspeed_mps') || !found.has('indicated_airspeed_mps') ? 'true' : 'indicated';
  const values = need(source, `${kind}_airspeed_mps`);
  const rows = source.table.ordered('airspeed', [source.timeS, ...values], freshRows(source, values));
  return rows && { timeS: rows[0], speedMps: rows[1], kind };
}

function magOf(source: Source): MagStream | undefined {
  const field = need(source, ...Object.keys(STREAM_COLUMNS.mag));
  const rows = source.table.ordered('the compass', [source.timeS, ...field], freshRows(source, field));
  return rows && { timeS: rows[0], fieldUt: [rows[1], rows[2], rows[3]] };
}

/** The pitot's thermometer. Its cells may be empty. */
function temperatureOf({ timeS, found }: Source): Series | undefined {
  const celsius = found.get('temperature_c');
  if (!celsius) return undefined;
  const kelvin = celsius.map((value) => (Math.abs(value) <= 70 ? value + ZERO_CELSIUS_K : NaN));
  const { rows } = orderedRows([timeS, kelvin]);
  return rows.length > 0 ? { timeS: picked(timeS, rows), values: picked(kelvin, rows) } : undefined;
}

function commandsOf(source: Source, given?: Readonly<Record<string, ColumnSource>>): Map<string, Series> {
  const { table } = source;
  const channels = given ? Object.entries(given) : table.unused.map(({ name }) => [name, name] as const);
  const commands = new Map<string, Series>();
  for (const [name, from] of channels) {
    const { column, scale = 1 } = typeof from === 'string' ? { column: from } : from;
    const values = table.column(new Map([[column, scale]])) ?? table.refuseMissing(column);
    if (commands.has(channelName(name)))
      table.refuse(`two channels are named ${quoted(name)}`, 'Rename one of them.');
    const rows = table.ordered(`channel ${quoted(name)}`, [source.timeS, values]);
    if (rows) commands.set(channelName(name), { timeS: rows[0], values: rows[1] });
  }
  return commands;
}

/** A table that begins only after the end of a GPS week, through which another one runs, counts from the new week. */
function inOneWeek(
  source: string,
  opened: readonly (Source | undefined)[],
): [(Source | undefined)[], Finding[]] {
  const spans = opened.map((each) => extent(each?.timeS ?? []));
  const isLate = ([startS = NaN, endS = NaN]: (typeof spans)[number]): boolean =>
    spans.some(
      ([fromS = NaN, toS = NaN]) => fromS < WEEK_S && endS < fromS && startS >= 0 && startS + WEEK_S < toS,
    );
  const late = CSV_STREAMS.filter((_, at) => isLate(spans[at]));
  const message = `${source}: the flight runs through the end of a GPS week, after which ${listed(late)} began. ${WEEK_S} s were added to those times.`;
  return [
    opened.map((each, at) =>
      each && isLate(spans[at]) ? { ...each, timeS: linear(each.timeS, 1, WEEK_S) } : each,
    ),
    late.length > 0
      ? [warning('week-end', message, 'Check that all streams are in seconds of the GPS week.')]
      : [],
  ];
}

/** Reads a CSV flight. Streams that are given the same `CsvFile` share one wide table. */
export function readCsvFlight(
  source: string,
  files: Readonly<Partial<Record<CsvStream, CsvFile>>>,
  map: ColumnMap = {},
): Recording {
  if (files.imu && Object.keys(map).length === 0) refuseForeignTable(files.imu.bytes, files.imu.path);
  const tables = new Map<CsvFile, StreamTable>();

  function open(stream: CsvStream): Source | undefined {
    const file = files[stream];
    if (!file) return undefined;
    const time = map[stream]?.time_s ?? map.time_s;
    const wide = Object.values(files).filter((other) => other === file).length > 1;
    const timeNames = [...spellings('time_s', 'time', time).keys()];
    const table = tables.get(file) ?? new StreamTable(readTable(file.bytes, timeNames, file.path), wide);
    tables.set(file, table);
    const found = new Map<string, Float64Array>();
    const opened = { table, timeS: table.time(time), found };
    if (stream === 'commands') return opened;
    const mapped: Readonly<Record<string, ColumnSource | undefined>> = map[stream] ?? {};
    for (const [name, quantity] of Object.entries<Quantity>(STREAM_COLUMNS[stream])) {
      const names = spellings(name, quantity, mapped[name]);
      const column = table.column(names);
      if (!column && mapped[name]) table.refuseMissing([...names.keys()][0]);
      if (!column) continue;
      requireRange(opened, name, column, -LARGEST_VALUE, LARGEST_VALUE);
      found.set(name, column);
    }
    return wide && [...found.keys()].every((name) => name === 'temperature_c') ? undefined : opened;
  }

  const [[imu, gnss, baro, airspeed, mag, commands], weekFindings] = inOneWeek(source, CSV_STREAMS.map(open));
  const log: Recording = {
    source,
    format: 'csv',
    imu: imu && imuOf(imu),
    gnss: gnss && gnssOf(gnss),
    gnssAboveGeoid: gnss && !gnss.found.has('height_m'),
    baro: baro && baroOf(baro),
    airspeed: airspeed && airspeedOf(airspeed),
    mag: mag && magOf(mag),
    airTemperatureK: airspeed && temperatureOf(airspeed),
    commands: commands ? commandsOf(commands, map.commands?.channels) : new Map(),
    findings: [...[...tables.values()].flatMap((table) => table.findings), ...weekFindings],
  };
  const mismatch = clockMismatch(log);
  if (!mismatch) return log;
  const finding = warning('different-clocks', `${source}: ${mismatch.problem}.`, mismatch.cure);
  return { ...log, findings: [...log.findings, finding] };
}

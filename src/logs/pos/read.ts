import { mode } from 'd3-array';
import { GPS_EPOCH_UNIX_S, leapSecondsAt, WEEK_S } from '../../earth/gps-time.js';
import type { Geodetic } from '../../earth/wgs84.js';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { FIX_QUALITIES } from '../../flight/flight.js';
import { picked } from '../../flight/series.js';
import { wrapped } from '../../math/rotation.js';
import { apply, dot, plus, transposed, triple, type Mat3, type Vec3 } from '../../math/vector.js';
import { counted } from '../../text/wording.js';
import type { Recording } from '../common/recording.js';
import { orderedRows } from '../common/rows.js';
import { LARGEST_TEXT_BYTES, quoted, SAVE_AS_UTF8, textOf } from '../common/text.js';
import { ecefOf, geodeticOf, nedFromEcef } from './coordinates.js';
import { fieldsOf, POSITION_FIELDS, positionIn, posLayout, type PosLayout } from './layout.js';

/** By RTKLIB's Q, from 1: fix, float, SBAS, DGPS, single, PPP. */
const QUALITIES = ['fixed', 'float', 'differential', 'differential', 'single', 'float'] as const;
/** Where each group starts, counted from Q. */
const [SIGMAS, VELOCITY] = [2, 10];
const JST_AHEAD_S = 9 * 3600;

const DATE = /^(\d{4})[/-](\d\d?)[/-](\d\d?)$/;
const CLOCK = /^(\d\d?):(\d\d?):(\d\d?(?:\.\d*)?)Z?$/;
const STARTS_WITH_TIME =
  /^[\s",;]*(\d{1,4}[/.-]\d\d?[/.-]\d{2,4}[\s",;T]+\d\d?:|(\d{3,4}(\.0*)?|\d\.\d+e\+0?3)[\s",;|]+\d+[\d.,]*(e[+-]\d+)?[\s",;|]+[-−\d])/;

/** GPS seconds as whole days or weeks and a remainder, since their sum would lose the microseconds. */
function gpsTimeOf([first, second]: readonly string[], system: PosLayout['timeSystem']): [number, number] {
  const [date, clock] = [DATE.exec(first)?.map(Number), CLOCK.exec(second)?.map(Number)];
  const isDate =
    date && clock && date[2] <= 12 && date[3] <= 31 && clock[1] < 24 && clock[2] < 60 && clock[3] < 61;
  const [wholeS, restS] = isDate
    ? [
        Date.UTC(date[1], date[2] - 1, date[3]) / 1000 - GPS_EPOCH_UNIX_S,
        clock[1] * 3600 + clock[2] * 60 + clock[3],
      ]
    : [Number(first) * WEEK_S, Number(second) <= WEEK_S ? Number(second) : NaN];
  if (system === undefined || system === 'gpst') return [wholeS, restS];
  const utcS = wholeS - (system === 'jst' ? JST_AHEAD_S : 0);
  // A leap second is written 23:59:60, and still has the old offset.
  const inLeapS = isDate && clock[3] >= 60 ? 1 : 0;
  return [utcS + leapSecondsAt(GPS_EPOCH_UNIX_S + utcS + restS - inLeapS), restS];
}

const NED_FROM_NEU: Mat3 = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, -1],
];
const NED_FROM_ENU: Mat3 = [NED_FROM_NEU[1], NED_FROM_NEU[0], NED_FROM_NEU[2]];

/** The position, and the rotation of the row's vectors to north, east and down. */
function placeOf({ form, base }: PosLayout, fields: readonly string[]): [Geodetic, Mat3] {
  if (form !== 'baseline') {
    const position = positionIn(form, fields);
    return [position, form === 'ecef' ? nedFromEcef(position) : NED_FROM_NEU];
  }
  const baselineNedM = apply(
    NED_FROM_ENU,
    triple((axis) => Number(fields[axis])),
  );
  return [geodeticOf(plus(ecefOf(base!), apply(transposed(nedFromEcef(base!)), baselineNedM))), NED_FROM_ENU];
}

/** Latitude, longitude, height, quality, horizontal and vertical σ, and velocity; NaN for what is absent. */
function solutionOf(layout: PosLayout, fields: readonly string[]): number[] | undefined {
  const numbers = fields.map(Number);
  if (!numbers.every(Number.isFinite)) return undefined;
  const [{ latitudeRad, longitudeRad, heightM }, nedFromFile] = placeOf(layout, fields);
  const rest = numbers.slice(POSITION_FIELDS[layout.form]);
  const quality = QUALITIES[rest[0] - 1];
  const onEarth =
    Math.abs(latitudeRad) <= Math.PI / 2 && Math.abs(longitudeRad) <= 2 * Math.PI && Math.abs(heightM) < 5e4;
  if (!quality || !onEarth) return undefined;
  // Cross terms are written as signed square roots.
  const [xx, yy, zz, xy, yz, zx] = [0, 1, 2, 3, 4, 5].map(
    (at) => rest[SIGMAS + at] * Math.abs(rest[SIGMAS + at]),
  );
  const covariance: Mat3 = [
    [xx, xy || 0, zx || 0],
    [xy || 0, yy, yz || 0],
    [zx || 0, yz || 0, zz],
  ];
  const [north, east, down] = nedFromFile.map((axis) => Math.max(1e-6, dot(axis, apply(covariance, axis))));
  const velocity: Vec3 = apply(
    nedFromFile,
    triple((axis) => rest[VELOCITY + axis]),
  );
  const sigmasM = [Math.sqrt((north + east) / 2), Math.sqrt(down)];
  return [
    latitudeRad,
    wrapped(longitudeRad),
    heightM,
    FIX_QUALITIES.indexOf(quality),
    ...sigmasM,
    ...velocity,
  ];
}

/** Whether the start of a text looks like RTKLIB's output. */
export const looksLikePos = (start: string): boolean =>
  /^\W*%.*\b(gpst|utc|jst)\b.*(latitude|x-ecef|e-baseline)|^\W*#\W*(gpst|utc|jst)\W+(latitude|x-ecef|e-baseline) ?\(|^[#% ]*[#%] program\s+:/im.test(
    start,
  );

function refuseEmpty(lines: readonly string[], file: string): never {
  if (lines.some((line) => /^\$G[A-Z]{4},/.test(line))) {
    const cure = 'Process again with latitude, longitude and height as the output format.';
    throw new InputError('the file holds NMEA sentences, not an RTKLIB solution table', cure, { file });
  }
  const cure = `Give the solution that RTKLIB or Emlid Studio wrote: each row a time, a position and its quality Q. ${SAVE_AS_UTF8}`;
  throw new InputError('the file holds no position solution', cure, { file });
}

/** Reads an RTKLIB or Emlid solution file. Its fixes are the result's `gnss`. */
export function readPos(bytes: Uint8Array, file: string): Recording {
  if (bytes.length > LARGEST_TEXT_BYTES)
    throw new InputError('the text is longer than 500 MiB', 'Cut it down to the flight.', { file });
  const lines = textOf(bytes).split(/\r\n|\r|\n/);
  const firstLine = lines.findIndex((line) => STARTS_WITH_TIME.test(line));
  if (firstLine < 0) refuseEmpty(lines, file);
  const first = fieldsOf(lines[firstLine]);
  if (/^\d\d?[/.-]\d\d?[/.-]/.test(first[0])) {
    throw new InputError(
      `the date ${quoted(first[0])} does not start with the year, so day and month cannot be told apart`,
      'Use the file as RTKLIB wrote it (yyyy/mm/dd), without saving it from a spreadsheet.',
      { file, line: firstLine + 1 },
    );
  }
  const layout = posLayout(lines.slice(0, firstLine), first.slice(2), file);
  const isRow = (line: string): boolean => /^[\s",;]*\d/.test(line);
  const width = mode(
    lines
      .slice(firstLine, firstLine + 50)
      .filter(isRow)
      .reverse(),
    (line) => fieldsOf(line).length,
  );

  const namedWidth = 2 + POSITION_FIELDS[layout.form] + layout.namedFields;
  const isWhole = ({ length }: readonly string[]): boolean =>
    layout.hasExtras ? length >= namedWidth : length === width;

  const rows: number[][] = [];
  const unreadable: number[] = [];
  let originS: number | undefined;
  for (let at = firstLine; at < lines.length; at++) {
    if (!isRow(lines[at])) continue;
    const fields = fieldsOf(lines[at]);
    const [wholeS, restS] = gpsTimeOf(fields, layout.timeSystem);
    const solution = isWhole(fields) && wholeS + restS > 0 && solutionOf(layout, fields.slice(2, namedWidth));
    if (solution)
      rows.push([wholeS - (originS ??= WEEK_S * Math.floor(wholeS / WEEK_S)) + restS, ...solution]);
    else unreadable.push(at + 1);
  }
  if (originS === undefined || unreadable.length > Math.max(3, rows.length / 5)) {
    throw new InputError(
      `${quoted(lines[unreadable[0] - 1] ?? '')} is not a time, a position and a quality Q from 1 to 6`,
      'Use the file as RTKLIB or Emlid Studio wrote it, with its header.',
      { file, line: unreadable[0] },
    );
  }

  const all = rows[0].map((_, column) => Float64Array.from(rows, (row) => row[column]));
  const order = orderedRows(all.slice(0, 4));
  if (order.conflicting.length > Math.max(10, rows.length / 10)) {
    throw new InputError('many solutions share one time', 'Write the times with three decimals.', { file });
  }
  const [timeS, latitudeRad, longitudeRad, heightM, quality, horizontalM, verticalM, ...velocity] = all.map(
    (column) => picked(column, order.rows),
  );
  const weeks = Math.floor(timeS[0] / WEEK_S);
  // RTKLIB writes zeros where it estimated no velocity.
  const hasVelocity = velocity.some((column) => column.some((value) => Math.abs(value) > 0));
  const hasSigmas = verticalM.every(Number.isFinite) && verticalM.some((sigmaM) => sigmaM > 0.001);

  const findings: Finding[] = [];
  if (unreadable.length > 0) {
    const message = `${file}:${unreadable[0]}: left out ${counted(unreadable.length, 'cut or damaged row')}.`;
    findings.push({ severity: 'warning', code: 'damaged-rows', message });
  }
  if (order.conflicting.length > 0) {
    const message = `${file}: left out ${counted(order.conflicting.length, 'row')} with an earlier row's time.`;
    findings.push({ severity: 'warning', code: 'duplicate-times', message });
  }
  if (!layout.timeSystem) {
    const message = `${file}: no header names the time system, so GPS time and ellipsoidal heights are assumed.`;
    findings.push({
      severity: 'warning',
      code: 'pos-without-header',
      message,
      cure: 'Write it with its header.',
    });
  }
  return {
    source: file,
    format: 'pos',
    gpsWeek: originS / WEEK_S + weeks,
    gnssAboveGeoid: layout.aboveGeoid,
    gnss: {
      timeS: timeS.map((time) => time - weeks * WEEK_S),
      latitudeRad,
      longitudeRad,
      heightM,
      quality: Uint8Array.from(quality),
      sigmaHorizontalM: hasSigmas ? horizontalM : undefined,
      sigmaVerticalM: hasSigmas ? verticalM : undefined,
      velocityNedMps: hasVelocity ? [velocity[0], velocity[1], velocity[2]] : undefined,
    },
    commands: new Map(),
    findings,
  };
}

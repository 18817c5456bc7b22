import { InputError } from '../../errors/input-error.js';
import { textOf } from './text.js';

// Files that users have, and that are not read. Each is named, with what to give in its place.

type Refusal = readonly [problem: string, cure: string];

const OR_MAP = 'Or map its columns, under `columns:` or with --columns.';
const ULOG2CSV: Refusal = [
  'these are tables from ulog2csv',
  `Give the .ulg that they were made from. ${OR_MAP}`,
];
const MAVLOGDUMP: Refusal = [
  'these are tables from mavlogdump',
  `Give the .bin that they were made from. ${OR_MAP}`,
];

/* eslint-disable no-control-regex -- these are the marks of binary formats */
/** By a file's first bytes, read as Latin-1. */
const BY_START: readonly (readonly [RegExp, Refusal])[] = [
  [
    /^PK\x03\x04/,
    [
      'this is a .zip archive or a spreadsheet',
      'Unpack it and give the log inside, or save the table as CSV.',
    ],
  ],
  [
    /^(7z\xbc\xaf|Rar!|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd)/,
    ['this is a compressed archive', 'Unpack it, and give the log inside. Only gzip is read as it is.'],
  ],
  [
    /^ULogEnc/,
    [
      'this is an encrypted PX4 log (.ulge)',
      "Decrypt it with your private key and PX4's Tools/log_encryption, and give the .ulg.",
    ],
  ],
];

/** By a table's header. */
const BY_HEADER: readonly (readonly [RegExp, Refusal])[] = [
  [
    /loopIteration/,
    ['this is a decoded blackbox table', 'Give the .TXT or .BBL file that it was made from.'],
  ],
  [/\bTimeUS\b/, MAVLOGDUMP],
  [/^timestamp,.*(timestamp_sample|_rad\[0\]|time_utc_usec|control\[0\])/m, ULOG2CSV],
];

function refuse(refusal: Refusal | undefined, file: string): void {
  if (refusal) throw new InputError(...refusal, { file });
}

export function refuseForeignFile(bytes: Uint8Array, file: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  refuse(BY_START.find(([mark]) => mark.test(start))?.[1], file);
}

/** PX4's old logger shares DataFlash's container. It is known by the format of its TIME message. */
export function refuseSdlog2(bytes: Uint8Array, file: string): void {
  if (!/TIMEQ\0+StartTime/.test(String.fromCharCode(...bytes.subarray(0, 16384)))) return;
  throw new InputError(
    "this is a log of PX4's old logger, sdlog2 (.px4log), which is not read",
    'Fly with a PX4 that writes a .ulg, or export the streams as CSV tables.',
    { file },
  );
}

/** Unless it has our own names for the IMU's or the receiver's columns. */
export function refuseForeignTable(bytes: Uint8Array, file: string): void {
  const start = textOf(bytes.subarray(0, 8192));
  if (!/accel[\W_]*x|lat[\W_]*(deg|rad)/i.test(start))
    refuse(BY_HEADER.find(([mark]) => mark.test(start))?.[1], file);
}

export function refuseForeignFolder(names: readonly string[], folder: string): void {
  if (names.some((name) => /_(sensor_combined|vehicle_\w+)_\d\.csv$/.test(name))) refuse(ULOG2CSV, folder);
  if (names.some((name) => /(^|[_.-])(RCOU|GPS|BARO)\.csv$/.test(name))) refuse(MAVLOGDUMP, folder);
}

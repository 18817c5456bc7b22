// `npx tsx bench/limits.ts [NAME...]`: `inspect` on logs just under and just over the limits of size and duration. Needs a build, and 1 GiB of disk.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { shippedPath } from '../src/files/program.js';
import { LARGEST_LOG_BYTES, MOST_TABLE_CELLS, WIDEST_TABLE_COLUMNS } from '../src/logs/common/limits.js';
import { LARGEST_TEXT_BYTES } from '../src/logs/common/text.js';
import { ardupilotLog, circlingFlight, px4Log } from '../test/logs/support/autopilot-logs.js';
import { blackboxLog } from '../test/logs/support/blackbox-writer.js';

const LIMIT_S = 8 * 3600;
/** One circle, so that the copies join. */
const TILE_S = 63;

/** A log's start, and the bytes of each stretch after it. */
interface Tiles {
  readonly head: Buffer;
  readonly tile: (index: number) => Buffer;
  readonly tileS: number;
}

/** Moves on the counter at each offset. */
function advanced(tile: Buffer, offsets: readonly number[], by: number): Buffer {
  const copy = Buffer.from(tile);
  for (const at of offsets)
    copy.writeUIntLE(copy.readUIntLE(at, 4) + copy.readUInt8(at + 4) * 2 ** 32 + by, at, 5);
  return copy;
}

const tileFlight = (imuHz: number): ReturnType<typeof circlingFlight> =>
  circlingFlight({ durationS: TILE_S, imuHz });
const STEP_US = 1e6 * (TILE_S + 0.002);

function dataflash(imuHz: number): Tiles {
  const bytes: Buffer = ardupilotLog(tileFlight(imuHz)).bytes();
  const [lengths, stamps, weekTimes] = [new Map([[128, 89]]), [] as number[], [] as number[]];
  let [start, gpsType] = [0, 0];
  for (let at = 0; at < bytes.length; at += lengths.get(bytes[at + 2]) as number) {
    if (bytes[at + 2] === 128) lengths.set(bytes[at + 3], bytes[at + 4]);
    if (bytes[at + 2] === 128 && bytes.toString('latin1', at + 5, at + 9) === 'GPS\0')
      gpsType = bytes[at + 3];
    if (bytes[at + 2] === 128 || bytes.readUIntLE(at + 3, 5) < 1e6) continue;
    start ||= at;
    stamps.push(at + 3 - start);
    if (bytes[at + 2] === gpsType) weekTimes.push(at + 13 - start);
  }
  const tile = (index: number): Buffer =>
    advanced(
      advanced(bytes.subarray(start), stamps, index * STEP_US),
      weekTimes,
      Math.round((index * STEP_US) / 1000),
    );
  return { head: bytes.subarray(0, start), tile, tileS: TILE_S };
}

function ulog(imuHz: number): Tiles {
  const bytes: Buffer = px4Log(tileFlight(imuHz), { noUtc: true }).bytes();
  const [others, data]: Buffer[][] = [[bytes.subarray(0, 16)], []];
  for (let at = 16; at < bytes.length; at += 3 + bytes.readUInt16LE(at))
    (bytes[at + 2] === 'D'.charCodeAt(0) ? data : others).push(
      bytes.subarray(at, at + 3 + bytes.readUInt16LE(at)),
    );
  let length = 0;
  const stamps = data.map((record) => (length += record.length) - record.length + 5);
  const whole = Buffer.concat(data);
  return {
    head: Buffer.concat(others),
    tile: (index) => advanced(whole, stamps, index * STEP_US),
    tileS: TILE_S,
  };
}

function table(imuHz: number): Tiles {
  const row = (count: number): string =>
    `${(count / imuHz).toFixed(5)},0.51234,-0.21234,-9.81234,0.012345,-0.012345,${(count % 997) / 1e4}\n`;
  return {
    head: Buffer.from(
      'time_s,accel_x_mps2,accel_y_mps2,accel_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps\n',
    ),
    tile: (index) =>
      Buffer.from(Array.from({ length: 60 * imuHz }, (_, i) => row(60 * imuHz * index + i)).join('')),
    tileS: 60,
  };
}

/** Armings of 2340 s, which the reader puts 2400 s apart. */
function blackbox(imuHz: number): Tiles {
  const arming: Buffer = blackboxLog(circlingFlight({ durationS: 2339, imuHz }));
  return { head: Buffer.alloc(0), tile: () => arming, tileS: 2400 };
}

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("\\n"+process.resourceUsage().maxRSS))';

function inspect(label: string, path: string): void {
  const startMs = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import', REPORT_MEMORY, shippedPath('dist/cli/main.js'), 'inspect', path],
    { encoding: 'utf8', maxBuffer: 2 ** 28 },
  );
  const outcome =
    status === 0
      ? 'read'
      : (/error: .*/.exec(stderr)?.[0].replace(path, '') ?? `crashed: ${stderr.slice(0, 300)}`);
  const figures = [
    statSync(path).size / 2 ** 20,
    (performance.now() - startMs) / 1000,
    Number(stderr.trim().split('\n').at(-1)) / 1024,
  ];
  console.log(
    `${label}: ${figures[0].toFixed(0)} MiB, ${figures[1].toFixed(1)} s, ${figures[2].toFixed(0)} MiB of memory; ${outcome}`,
  );
}

/** Writes rows for as long as `fits` accepts their count and size. */
function writeRows(
  path: string,
  head: string,
  row: (count: number) => string,
  fits: (rows: number, bytes: number) => boolean,
): void {
  const BATCH_ROWS = 4096;
  writeFileSync(path, head);
  for (let [rows, bytes] = [BATCH_ROWS, head.length]; ; rows += BATCH_ROWS) {
    const text = Array.from({ length: BATCH_ROWS }, (_, i) => row(rows - BATCH_ROWS + i)).join('');
    bytes += text.length;
    if (!fits(rows, bytes)) return;
    appendFileSync(path, text);
  }
}

/** The limits that only text has: the size of a file that is read as one string, and the cells of a table. */
function inspectTextLimits(path: string): void {
  const fix = (count: number): string =>
    `2300 ${(count / 160).toFixed(5)} ${(46 + 1e-9 * count).toFixed(9)} 7.000000000 600.0000 1 12 0.0100 0.0100 0.0200 0.0000 0.0000 0.0000 0.00 10.0${' '.repeat(20)}\n`;
  const posHead =
    '%  GPST latitude(deg) longitude(deg) height(m) Q ns sdn(m) sde(m) sdu(m) sdne(m) sdeu(m) sdun(m) age(s) ratio\n';
  writeRows(path, posHead, fix, (_, bytes) => bytes <= LARGEST_TEXT_BYTES);
  inspect('PPK solution', path);
  truncateSync(path, LARGEST_TEXT_BYTES + 1);
  inspect('PPK solution, just over the size', path);

  const { head, tile } = table(1);
  const spare = Array.from({ length: WIDEST_TABLE_COLUMNS - 7 }, (_, i) => `,spare_${i}`);
  const rest =
    tile(0)
      .toString()
      .split('\n')[0]
      .replace(/^[^,]*/, '') + ',0'.repeat(spare.length);
  for (const [label, share] of [
    ['Widest table', 1],
    ['Widest table, with too many cells', 1.05],
  ] as const) {
    const fits = (rows: number): boolean => rows * WIDEST_TABLE_COLUMNS <= share * MOST_TABLE_CELLS;
    writeRows(
      path,
      `${head.toString().trim()}${spare.join('')}\n`,
      (count) => `${count / 50}${rest}\n`,
      fits,
    );
    inspect(label, path);
  }
}

const isWanted = (name: string): boolean => process.argv.length < 3 || process.argv.includes(name);

const folder = mkdtempSync(join(tmpdir(), 'vdmcal-limits-'));
try {
  // The rates fill the limit of size in about the limit of time.
  const formats = {
    DataFlash: () => dataflash(980),
    ULog: () => ulog(810),
    CSV: () => table(570),
    blackbox: () => blackbox(1400),
  };
  for (const [name, make] of Object.entries(formats)) {
    if (!isWanted(name)) continue;
    const [{ head, tile, tileS }, path] = [make(), join(folder, 'log')];
    writeFileSync(path, head);
    let count = 0;
    for (; (count + 1) * tileS <= LIMIT_S - 2 + (name === 'blackbox' ? 60 : 0); count++)
      appendFileSync(path, tile(count));
    inspect(`${name}, ${((count * tileS) / 3600).toFixed(2)} h`, path);
    for (const index of [count, count + 1]) appendFileSync(path, tile(index));
    inspect(`${name}, just over the time`, path);
    truncateSync(path, LARGEST_LOG_BYTES + 1);
    inspect(`${name}, just over the size`, path);
  }
  if (isWanted('text')) inspectTextLimits(join(folder, 'text'));
} finally {
  rmSync(folder, { recursive: true });
}

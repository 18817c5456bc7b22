import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessageType, ULog } from '@foxglove/ulog';
import { FileReader } from '@foxglove/ulog/node';
import { readLogBytes } from '../src/files/log-files.js';
import { openUlog } from '../src/logs/ulog/container.js';
import { seededRandom } from '../src/math/random.js';
import { UlogWriter } from '../test/logs/support/ulog-writer.js';

export interface UlogBench {
  readonly oursS: number;
  readonly baselineS: number;
  readonly agree: boolean;
}

const LOG_BYTES = 100e6;
const REPEATS = 3;

/** Topics of PX4's high-rate profile, with their rates in Hz and their arrays of floats. */
const TOPICS: readonly (readonly [name: string, rateHz: number, arrays: Record<string, number>])[] = [
  ['sensor_combined', 250, { gyro_rad: 3, accelerometer_m_s2: 3, integral_dt: 2 }],
  ['vehicle_angular_velocity', 250, { xyz: 3, xyz_derivative: 3 }],
  ['vehicle_attitude', 250, { q: 4, delta_q_reset: 4 }],
  ['actuator_servos', 250, { control: 8 }],
  ['actuator_motors', 250, { control: 12 }],
  ['vehicle_local_position', 50, { states: 40 }],
  ['vehicle_air_data', 25, { readings: 4 }],
  ['vehicle_gps_position', 10, { readings: 24 }],
];

/** One second of messages, repeated with later stamps. */
function generatedLog(): Buffer {
  const random = seededRandom(1);
  const writer = new UlogWriter();
  for (const [name, , arrays] of TOPICS) {
    const fields = Object.entries(arrays).map(([field, length]) => `float[${length}] ${field}`);
    writer.format(name, ['uint64_t timestamp', ...fields].join(';')).data(name, {});
  }
  const parts = [writer.bytes()];
  writer.records = [];
  for (let stampUs = 4000; stampUs <= 1e6; stampUs += 4000) {
    for (const [name, , arrays] of TOPICS.filter(([, rateHz]) => stampUs % (1e6 / rateHz) === 0)) {
      const values = Object.entries(arrays).map(([field, length]) => [
        field,
        Array.from({ length }, random.normal),
      ]);
      writer.data(name, { timestamp: stampUs, ...Object.fromEntries(values) });
    }
  }
  const second = Buffer.concat(writer.records);
  const STAMP_OFFSET = 5;
  for (let seconds = 0; seconds * second.length < LOG_BYTES; seconds++) {
    const copy = Buffer.from(second);
    for (let at = 0; at < copy.length; at += 3 + copy.readUInt16LE(at)) {
      copy.writeUInt32LE(copy.readUInt32LE(at + STAMP_OFFSET) + seconds * 1e6, at + STAMP_OFFSET);
    }
    parts.push(copy);
  }
  return Buffer.concat(parts);
}

// Each reader decodes every field of every message, and gives for each topic the sums of its stamps and its floats.

async function ourTotals(path: string): Promise<number[]> {
  const ulog = openUlog(await readLogBytes(path), path);
  const total = (column: Float64Array): number => {
    let sum = 0;
    for (let row = 0; row < column.length; row++) sum += column[row];
    return sum;
  };
  return TOPICS.flatMap(([name, , arrays]) => {
    const topic = ulog.topic(name)!;
    const paths = Object.entries(arrays).flatMap(([field, length]) =>
      Array.from({ length }, (_, at) => `${field}[${at}]`),
    );
    const [stamps, ...floats] = topic.columns(['timestamp', ...paths])!.map(total);
    return [stamps, floats.reduce((sum, each) => sum + each)];
  });
}

async function baselineTotals(path: string): Promise<number[]> {
  const reader = new FileReader(path);
  const ulog = new ULog(reader);
  await ulog.open();
  const fields = TOPICS.map(([, , arrays]) => Object.keys(arrays));
  const totals = new Float64Array(2 * TOPICS.length);
  for await (const message of ulog.readMessages()) {
    if (message.type !== MessageType.Data) continue;
    totals[2 * message.msgId] += Number(message.value.timestamp);
    for (const field of fields[message.msgId]) {
      for (const value of message.value[field] as number[]) totals[2 * message.msgId + 1] += value;
    }
  }
  await reader.close();
  return [...totals];
}

async function fastest(
  read: () => Promise<number[]>,
  repeats: number,
): Promise<[seconds: number, totals: number[]]> {
  let [seconds, totals] = [Infinity, [] as number[]];
  for (let run = 0; run < repeats; run++) {
    const startMs = performance.now();
    totals = await read();
    seconds = Math.min(seconds, (performance.now() - startMs) / 1000);
  }
  return [seconds, totals];
}

/** The best of three runs each, from a file on disk to the sum of all its values. */
export async function benchUlog(): Promise<UlogBench> {
  const folder = await mkdtemp(join(tmpdir(), 'vdmcal-bench-'));
  try {
    const path = join(folder, 'generated.ulg');
    await writeFile(path, generatedLog());
    const [oursS, ours] = await fastest(() => ourTotals(path), REPEATS);
    const [baselineS, baseline] = await fastest(() => baselineTotals(path), REPEATS);
    return {
      oursS,
      baselineS,
      agree: ours.every((sum, at) => Math.abs(sum - baseline[at]) <= 1e-9 * Math.abs(sum)),
    };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

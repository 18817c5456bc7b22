import { min } from 'd3-array';
import { WEEK_S } from '../../earth/gps-time.js';
import { picked } from '../../flight/series.js';
import { numbersOf } from '../../navigation/input/sample-screen.js';
import type { Sample } from '../../navigation/input/samples.js';
import type { Damage } from '../autopilot/messages.js';
import { orderedRows } from '../common/rows.js';
import { BootClock, Timeline } from './boot-clock.js';
import { Echoes } from './fixes.js';
import { messageIn } from './frames.js';
import type { Message } from './messages.js';
import { Telemetry } from './telemetry.js';
import { framesOf } from './tlog.js';
import { isFrom, type ConfiguredVehicle } from './vehicle.js';

/** Every sample of a telemetry log, with all its boots on one clock. */
export interface Collected {
  /** By stream or channel: time, and then the values. */
  readonly tables: ReadonlyMap<string, readonly Float64Array[]>;
  /** The times at which each channel was really sent. */
  readonly sentS: (channel: string) => Float64Array | undefined;
  /** How far GPS time is ahead of that clock, or NaN. */
  readonly gpsAheadS: number;
  readonly aboveGeoid: boolean;
  readonly boots: number;
  readonly echoes: number;
}

const NO_VELOCITY = [NaN, NaN, NaN];
const SENT = 'sent ';

function valuesOf(sample: Sample, message: Message): readonly number[] {
  if (sample.kind !== 'gnss') return numbersOf(sample);
  const { latitudeRad, longitudeRad, heightM, velocityNedMps = NO_VELOCITY } = sample;
  const { sigmaHorizontalM = NaN, sigmaVerticalM = NaN, sigmaClimbMps = NaN } = sample;
  const type = 'fix_type' in message ? message.fix_type : NaN;
  return [
    type,
    latitudeRad,
    longitudeRad,
    heightM,
    sigmaHorizontalM,
    sigmaVerticalM,
    sigmaClimbMps,
    ...velocityNedMps,
  ];
}

export function collect(bytes: Uint8Array, vehicle: ConfiguredVehicle, damage: Damage): Collected {
  const [tables, starts, timeline, echoes] = [
    new Map<string, number[][]>(),
    new Map<string, number>(),
    new Timeline(),
    new Echoes(),
  ];
  const add = (name: string, timeS: number, values: readonly number[]): void => {
    if (Number.isNaN(timeS)) return;
    const table = tables.get(name) ?? [timeS, ...values].map((): number[] => []);
    tables.set(name, table);
    table[0].push(timeS);
    for (let i = 0; i < values.length; i++) table[i + 1].push(values[i]);
  };
  let current: Message;
  const begin = (): Telemetry =>
    new Telemetry(vehicle, echoes, (sample, isFilledIn) => {
      add(sample.kind === 'command' ? sample.channel : sample.kind, sample.timeS, valuesOf(sample, current));
      if (sample.kind === 'command' && !isFilledIn) add(SENT + sample.channel, sample.timeS, []);
    });
  let telemetry = begin();
  const result = { gpsAheadS: NaN, aboveGeoid: true, boots: 0, echoes: 0 };
  let [firstOffsetS, lastS] = [NaN, -Infinity];
  const end = (): void => {
    const { gpsAheadS, separationM } = telemetry.fixes;
    const firstS = min(tables, ([name, [timeS]]) => timeS[starts.get(name) ?? 0]);
    if (firstS === undefined) return;
    const offsetS = timeline.offsetS(firstS, gpsAheadS, lastS);
    if (result.boots++ === 0)
      [firstOffsetS, result.gpsAheadS] = [offsetS, offsetS + timeline.gpsWeek! * WEEK_S];
    result.aboveGeoid &&= separationM === undefined;
    for (const [name, [timeS]] of tables) {
      for (let row = starts.get(name) ?? 0; row < timeS.length; row++) {
        lastS = Math.max(lastS, timeS[row] + offsetS);
        timeS[row] += offsetS - firstOffsetS;
      }
      starts.set(name, timeS.length);
    }
  };
  const clock = new BootClock({
    take(message, timeS) {
      if (message.name === 'GLOBAL_POSITION_INT' && (message.lat || message.lon))
        add('position', timeS, [message.lat / 1e7, message.lon / 1e7]);
      if (message.name === telemetry.dialect.pitot && message.temperature_press_diff)
        add('temperature', timeS, [message.temperature_press_diff / 100]);
      if (message.name === telemetry.dialect.fixes && echoes.has(message)) result.echoes++;
      telemetry.take((current = message), timeS);
    },
    reboot() {
      end();
      telemetry = begin();
    },
  });
  for (const frame of framesOf(bytes, damage)) {
    const message =
      isFrom(frame, vehicle) || frame.layout?.name === 'GPS_INPUT' ? messageIn(frame) : undefined;
    if (message?.name === 'GPS_INPUT') echoes.note(message);
    else if (message) clock.push(message);
  }
  end();
  const inOrder = (table: readonly number[][]): Float64Array[] => {
    const columns = table.map((column) => Float64Array.from(column));
    const { rows } = orderedRows([columns[0]]);
    return columns.map((column) => picked(column, rows));
  };
  const columns = new Map([...tables].map(([name, table]) => [name, inOrder(table)]));
  return {
    ...result,
    tables: new Map([...columns].filter(([name]) => !name.startsWith(SENT))),
    sentS: (channel) => columns.get(SENT + channel)?.[0],
  };
}

import { CURRENT_CHANNEL, SUPPLY_CHANNEL, type Log, type Span, type Stream } from '../../flight/flight.js';
import { rowOf, rowsIn } from '../../flight/series.js';
import { fixOf } from '../../flight/sound-fixes.js';
import type { GnssSample } from '../sensors/gnss.js';
import type { ImuSample } from '../sensors/imu.js';
import { AID_NAMES, AIDING_SENSORS, type AidSample } from '../sensors/list.js';

/** One channel, which holds its value until its next sample. */
export interface CommandSample {
  readonly kind: 'command';
  readonly timeS: number;
  readonly channel: string;
  readonly value: number;
}

export type Sample = ImuSample | GnssSample | CommandSample | AidSample;

interface Cursor {
  readonly timeS: Float64Array;
  readonly end: number;
  readonly sample: (row: number) => Sample;
  row: number;
}

/** Plays a span of a log in time order. Commands begin with the values that hold at its start. */
export function replay(log: Log, spanS: Span, take: (sample: Sample) => void): void {
  const cursors: Cursor[] = [];
  const open = <S extends Stream>(
    stream: S | undefined,
    sample: (stream: S, row: number) => Sample,
    back = 0,
  ): void => {
    if (!stream) return;
    const [start, end] = rowsIn(stream, spanS);
    cursors.push({
      timeS: stream.timeS,
      row: Math.max(0, start - back),
      end,
      sample: (row) => sample(stream, row),
    });
  };
  open(log.imu, (imu, row) => ({
    kind: 'imu',
    timeS: imu.timeS[row],
    specificForceMps2: rowOf(imu.specificForceMps2, row),
    angularRateRadps: rowOf(imu.angularRateRadps, row),
  }));
  open(log.gnss, (gnss, row) => ({ kind: 'gnss', ...fixOf(gnss, row) }));
  for (const name of AID_NAMES) open<Stream>(log[name], AIDING_SENSORS[name].sampleAt);
  for (const [channel, series] of [
    ...log.commands,
    ...(log.supplyV ? [[SUPPLY_CHANNEL, log.supplyV] as const] : []),
    ...(log.currentA ? [[CURRENT_CHANNEL, log.currentA] as const] : []),
  ]) {
    open(
      series,
      ({ timeS, values }, row) => ({ kind: 'command', timeS: timeS[row], channel, value: values[row] }),
      1,
    );
  }

  for (;;) {
    let next: Cursor | undefined;
    for (const cursor of cursors) {
      if (cursor.row < cursor.end && (!next || cursor.timeS[cursor.row] < next.timeS[next.row]))
        next = cursor;
    }
    if (!next) return;
    take(next.sample(next.row++));
  }
}

/** Without the other commands, and without the battery's readings unless they are named. */
export const withChannels = (log: Log, channels: readonly string[]): Log => ({
  ...log,
  commands: new Map([...log.commands].filter(([channel]) => channels.includes(channel))),
  supplyV: channels.includes(SUPPLY_CHANNEL) ? log.supplyV : undefined,
  currentA: channels.includes(CURRENT_CHANNEL) ? log.currentA : undefined,
});

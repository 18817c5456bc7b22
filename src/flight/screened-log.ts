import type { Finding } from '../errors/finding.js';
import { CURRENT_CHANNEL, SUPPLY_CHANNEL, type Log, type Series, type Stream } from './flight.js';
import { withRows } from './series.js';
import { fixOf } from './sound-fixes.js';
import {
  channelKind,
  fixNumbers,
  STREAM_KINDS,
  wildFindings,
  WildScreen,
  type StreamKind,
} from './wild-screen.js';

export type Screened<L extends Log> = L & {
  /** Says what was dropped, if anything was. It also marks the log as screened, on any thread. */
  readonly wildSamples: readonly Finding[];
};

function withoutWild<S extends Stream>(
  screen: WildScreen,
  stream: S,
  numbersAt: (row: number) => ArrayLike<number>,
): S {
  const { timeS } = stream;
  const wild = new Set<number>();
  for (let row = 0; row < timeS.length; row++) {
    if (!screen.suspects(timeS[row], numbersAt(row))) continue;
    const comesInTime = timeS[row + 1] <= (screen.deadlineS as number);
    if (screen.settle(comesInTime ? numbersAt(row + 1) : undefined)) wild.add(row);
  }
  const isSound = (row: number): boolean => !wild.has(row);
  return wild.size > 0 ? withRows(stream, Uint32Array.from(timeS.keys()).filter(isSound)) : stream;
}

function screenLog<L extends Log>(log: L): Screened<L> {
  const screens: WildScreen[] = [];
  const screenOf = (kind: StreamKind): WildScreen => screens[screens.push(new WildScreen(kind)) - 1];
  /** `keys` name the stream's columns, and its threes of them. */
  const sound = <Key extends string, S extends Stream & Record<Key, Float64Array | readonly Float64Array[]>>(
    kind: StreamKind,
    stream: S | undefined,
    ...keys: Key[]
  ): S | undefined => {
    if (!stream) return undefined;
    const columns = keys.flatMap((key): Float64Array | readonly Float64Array[] => stream[key]);
    const numbers = new Float64Array(columns.length);
    return withoutWild(screenOf(kind), stream, (row) => {
      for (let i = 0; i < columns.length; i++) numbers[i] = columns[i][row];
      return numbers;
    });
  };
  const [gnss, ppk] = (['gnss', 'ppk'] as const).map((name) => {
    const fixes = log[name];
    return fixes && withoutWild(screenOf(STREAM_KINDS[name]), fixes, (row) => fixNumbers(fixOf(fixes, row)));
  });
  const channel = (name: string, series: Series | undefined): Series | undefined =>
    sound(channelKind(name), series, 'values');
  return {
    ...log,
    gnss,
    ppk,
    imu: sound(STREAM_KINDS.imu, log.imu, 'specificForceMps2', 'angularRateRadps'),
    baro: sound(STREAM_KINDS.baro, log.baro, 'altitudeM'),
    airspeed: sound(STREAM_KINDS.airspeed, log.airspeed, 'speedMps'),
    mag: sound(STREAM_KINDS.mag, log.mag, 'fieldUt'),
    airTemperatureK: sound(STREAM_KINDS.airTemperatureK, log.airTemperatureK, 'values'),
    commands: new Map([...log.commands].map(([name, series]) => [name, channel(name, series)])),
    supplyV: channel(SUPPLY_CHANNEL, log.supplyV),
    currentA: channel(CURRENT_CHANNEL, log.currentA),
    wildSamples: wildFindings(screens),
  };
}

const known = new WeakMap<Log, Log>();

/** The log without its single wild samples. It is screened once, however many steps ask. */
export function screened<L extends Log>(log: L): Screened<L> {
  if ('wildSamples' in log) return log as Screened<L>;
  if (!known.has(log)) known.set(log, screenLog(log));
  return known.get(log) as Screened<L>;
}

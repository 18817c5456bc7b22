import { deviation, extent, median } from 'd3-array';
import { centred, correlation, orthonormal } from '../../fit/correlation.js';
import type { Series } from '../../flight/flight.js';
import { meanAround } from '../../flight/series.js';
import type { Output } from '../common/recording.js';

/** Half of the time over which samples are averaged, to calm vibration. */
export const HALF_WIDTH_S = 0.05;
/** Long enough for a servo to move and the aircraft to answer, and too short for the autopilot to answer that. */
export const RESPONSE_S = 0.2;

/** A value for each of the times at which the flight is looked at, taken so much later. */
export type Signal = (shiftS: number) => readonly number[];

/** Its signal is in units of its travel. */
export interface Channel extends Omit<Output, 'role'> {
  readonly at: Signal;
}

function remembered(signal: Signal): Signal {
  const known = new Map<number, readonly number[]>();
  return (shiftS) => known.get(shiftS) ?? known.set(shiftS, signal(shiftS)).get(shiftS)!;
}

export const signalOf = (series: Series, timesS: readonly number[], halfWidthS = HALF_WIDTH_S): Signal =>
  remembered((shiftS) => timesS.map((atS) => meanAround(series, atS + shiftS, halfWidthS)));

/** The sum of weight × signal, plus a constant. */
export const mixed = (terms: readonly (readonly [number, Signal])[], constant = 0): Signal =>
  remembered((shiftS) =>
    terms.reduce<readonly number[]>(
      (totals, [weight, signal]) =>
        signal(shiftS).map((value, row) => (totals[row] ?? constant) + weight * value),
      [],
    ),
  );

export const meanOf = (channels: readonly Channel[]): Signal =>
  mixed(channels.map(({ at }) => [1 / channels.length, at]));

/** From `fromS` to `toS` after each time. */
export function changesOf(signal: Signal, fromS: number, toS: number): number[] {
  const before = signal(fromS);
  return signal(toS).map((value, row) => value - before[row]);
}

/** Pulse widths and normalised commands have a known scale. Any other is taken from what was flown. */
function scaleOf(values: readonly number[]): Pick<Output, 'neutral' | 'travel'> {
  const [low, high] = extent(values) as [number, number];
  if (low >= 700 && high <= 2300) return { neutral: 1500, travel: 500 };
  if (low >= -1.05 && high <= 1.05) return { neutral: 0, travel: 1 };
  const neutral = median(values)!;
  return { neutral, travel: Math.max(high - neutral, neutral - low) };
}

/** Undefined if it does not move. */
export function movingChannel(channel: string, logged: Signal): Channel | undefined {
  const { neutral, travel } = scaleOf(logged(0));
  const at = mixed([[1 / travel, logged]], -neutral / travel);
  return deviation(at(0))! > 0.002 ? { channel, neutral, travel, at } : undefined;
}

type Samples = readonly number[];

/** How well each answer follows a cause, from -1 to 1, once the other causes are accounted for. */
export function partialCorrelations(
  answers: readonly Samples[],
  cause: Samples,
  others: readonly Samples[],
): number[] {
  const basis = orthonormal([...others, cause].map(centred));
  return answers.map((answer) => correlation(basis, centred(answer))(0));
}

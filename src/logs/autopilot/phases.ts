import { median, range } from 'd3-array';
import type { Exclusion } from '../../flight/airborne.js';
import type { Series, Span } from '../../flight/flight.js';
import { interpolated } from '../../flight/series.js';
import type { Output } from '../common/recording.js';
import { linear } from '../common/rows.js';

/** Of their full travel. */
const FLAP_TOLERANCE = 0.1;
const REVERSE_TOLERANCE = 0.05;

/** The times for which a state holds. Its first value counts from the log's start, and its last to the end. */
export function exclusionsWhere(
  state: Series | undefined,
  reason: Exclusion['reason'],
  holds: (value: number) => boolean,
): Exclusion[] {
  const spans: [number, number][] = [];
  state?.values.forEach((value, row) => {
    const isOpen = spans.at(-1)?.[1] === Infinity;
    if (holds(value) && !isOpen) spans.push([row === 0 ? -Infinity : state.timeS[row], Infinity]);
    else if (!holds(value) && isOpen) spans[spans.length - 1][1] = state.timeS[row];
  });
  return spans.map((spanS) => ({ spanS, reason }));
}

/** An output's share of its travel. */
export const travelled = ({ series, neutral, travel }: Output & { readonly series: Series }): Series => ({
  timeS: series.timeS,
  values: linear(series.values, 1 / travel, -neutral / travel),
});

/** The model's propeller only pulls. */
export const reverseThrustExclusions = (
  outputs: readonly (Output & { readonly series: Series })[],
): Exclusion[] =>
  outputs
    .filter(({ role }) => role.kind === 'motor' && role.reverses)
    .flatMap((motor) =>
      exclusionsWhere(travelled(motor), 'reverse thrust', (share) => share < -REVERSE_TOLERANCE),
    );

export const ALWAYS_HOVERING: Exclusion = { spanS: [-Infinity, Infinity], reason: 'hover' };

/**
 * Times with flaps away from their clean position. `flaps` changes by 1 over the full travel. Clean is zero,
 * unless the aircraft hardly flew so: flaps may be set up to rest in the middle of their range.
 */
export function flapExclusions(flaps: Series, flights: readonly Span[]): Exclusion[] {
  const flown = flights.flatMap(([startS, endS]) =>
    range(startS, endS).map((atS) => interpolated(flaps.timeS, flaps.values, atS)),
  );
  const atZero = flown.filter((value) => Math.abs(value) <= FLAP_TOLERANCE).length;
  const clean = atZero >= 0.1 * flown.length ? 0 : median(flown)!;
  return exclusionsWhere(flaps, 'flaps', (value) => Math.abs(value - clean) > FLAP_TOLERANCE);
}

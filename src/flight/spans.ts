import { sum } from 'd3-array';
import { listed } from '../text/wording.js';
import type { Span } from './flight.js';
import { spanText } from './series.js';

const MOST_LISTED = 6;

export const lengthS = ([startS, endS]: Span): number => endS - startS;

export const durationS = (spans: readonly Span[]): number => sum(spans, lengthS);

export const overlap = (a: Span, b: Span): boolean => a[0] < b[1] && b[0] < a[1];

export const isWithin = (spans: readonly Span[], atS: number): boolean =>
  spans.some(([startS, endS]) => atS >= startS && atS <= endS);

/** In order of time, with those joined that are no more than `bridgeS` apart. */
export function merged(spans: readonly Span[], bridgeS = 0): Span[] {
  const joined: Span[] = [];
  for (const span of spans.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && span[0] <= last[1] + bridgeS)
      joined[joined.length - 1] = [last[0], Math.max(last[1], span[1])];
    else joined.push(span);
  }
  return joined;
}

/** The spans that instants form, where each is no more than `bridgeS` from the next. */
export const spansOfInstants = (timesS: Iterable<number>, bridgeS: number): Span[] =>
  merged(
    Array.from(timesS, (atS): Span => [atS, atS]),
    bridgeS,
  );

/** What is left of the spans outside the cuts. */
export const spansWithout = (spans: readonly Span[], cuts: readonly Span[]): Span[] =>
  cuts.reduce<Span[]>(
    (left, [cutStartS, cutEndS]) =>
      left
        .flatMap(([startS, endS]): Span[] => [
          [startS, Math.min(endS, cutStartS)],
          [Math.max(startS, cutEndS), endS],
        ])
        .filter(([startS, endS]) => endS > startS),
    [...spans],
  );

/** The parts of a window that are longer than `leastS` and hold none of the instants. */
export const gapsBetween = (timesS: Iterable<number>, windowS: Span, leastS: number): Span[] =>
  spansWithout([windowS], spansOfInstants(timesS, leastS)).filter((span) => lengthS(span) > leastS);

/** Such as `12.0 to 15.5 s and 80.1 to 83.0 s`. A long list ends with the number of the rest. */
export function spansText(spans: readonly Span[]): string {
  const rest = spans.length - MOST_LISTED;
  const texts = spans.map((span) => (lengthS(span) < 0.05 ? `${span[0].toFixed(1)} s` : spanText(span)));
  return listed(rest > 1 ? [...texts.slice(0, MOST_LISTED), `${rest} more`] : texts);
}

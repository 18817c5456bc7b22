import { range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { paint, type Tone } from '../base/tones.js';

const EIGHTHS = ' ▏▎▍▌▋▊▉█';

/** Fills `share` of `width` cells, to an eighth of a cell. */
export function bar(share: number, width: number, tone: Tone): string {
  const eighths = Math.round(8 * width * clamp(share || 0, 0, 1));
  const filled = '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7].trim();
  return paint(tone, filled.padEnd(width));
}

/** A bar up to the estimate, with whiskers at the ends of its interval. All are shares of the width. */
export function intervalBar(
  share: number,
  interval: readonly [number, number],
  width: number,
  tone: Tone,
): string {
  const cellOf = (value: number): number => clamp(Math.floor(value * width) || 0, 0, width - 1);
  const [low, middle, high] = [cellOf(interval[0]), cellOf(share), cellOf(interval[1])];
  const whisker = (cells: number, end: string): string => (cells > 0 ? end.padEnd(cells, '─') : '');
  const right = [...whisker(high - middle, '┤')].reverse().join('');
  return (
    paint(tone, '■'.repeat(low)) +
    whisker(middle - low, '├') +
    paint(tone, '●') +
    right.padEnd(width - middle - 1)
  );
}

/** For a view of `height` rows, from row `top` of `total`. Empty where all fit. */
export function scrollBar(top: number, total: number, height: number): string[] {
  if (total <= height || height < 1) return [];
  const thumb = Math.max(1, Math.round((height * height) / total));
  const start = Math.round(Math.min(1, top / (total - height)) * (height - thumb));
  return range(height).map((row) =>
    row >= start && row < start + thumb ? paint('accent', '┃') : paint('faint', '┊'),
  );
}

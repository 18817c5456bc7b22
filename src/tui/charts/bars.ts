import { range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { faint, toned, type Line } from '../text/line.js';
import type { Tone } from '../text/theme.js';

const EIGHTHS = ' ▏▎▍▌▋▊▉█';

/** Fills `share` of `width` cells, to an eighth of a cell. */
export function bar(share: number, width: number, tone: Tone, track = ' '): Line {
  const eighths = Math.round(8 * width * clamp(share || 0, 0, 1));
  const filled = '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7].trim();
  return [toned(tone, filled), faint(track.repeat(Math.max(0, width - filled.length)))];
}

/** A bar up to the estimate, with whiskers at the ends of its interval. All are shares of the width. */
export function intervalBar(
  share: number,
  interval: readonly [number, number],
  width: number,
  tone: Tone,
): Line {
  const cellOf = (value: number): number => clamp(Math.floor(value * width) || 0, 0, width - 1);
  const [low, middle, high] = [cellOf(interval[0]), cellOf(share), cellOf(interval[1])];
  return range(width).map((cell) => {
    if (cell === middle) return toned(tone, '●');
    if (cell === low) return '├';
    if (cell === high) return '┤';
    if (cell > low && cell < high) return '─';
    return cell < middle ? toned(tone, '■') : ' ';
  });
}

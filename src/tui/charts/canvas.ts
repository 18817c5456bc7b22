import { range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { paint, type Tone } from '../base/tones.js';

/** In cells. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** In dots, from the top left. */
export type Dot = readonly [x: number, y: number];
export type Stroke = 'solid' | 'dashed' | 'points';

const BRAILLE_BLANK = 0x2800;
/** The bit of each dot of a braille cell, by row and column. */
const BRAILLE_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

/** Two by four dots to a cell, which makes dots about square. A cell takes the tone drawn last. */
export class Canvas {
  readonly dotsWide: number;
  readonly dotsHigh: number;
  private readonly bits: Uint8Array;
  private readonly tones: Tone[] = [];
  private readonly letters = new Map<number, readonly [string, Tone]>();

  constructor(private readonly size: Size) {
    this.dotsWide = 2 * size.width;
    this.dotsHigh = 4 * size.height;
    this.bits = new Uint8Array(size.width * size.height);
  }

  private dot(x: number, y: number, tone: Tone): void {
    if (!(x >= 0 && x < this.dotsWide && y >= 0 && y < this.dotsHigh)) return;
    const cell = (y >> 2) * this.size.width + (x >> 1);
    this.bits[cell] |= BRAILLE_BITS[y & 3][x & 1];
    this.tones[cell] = tone;
  }

  /** A point that is not finite breaks the path. */
  path(points: readonly Dot[], tone: Tone, stroke: Stroke = 'solid'): void {
    // A point far outside must not cost a walk all the way there.
    const reach = 4 * (this.dotsWide + this.dotsHigh);
    let last: Dot | undefined;
    let walked = 0;
    for (const point of points) {
      if (!point.every(Number.isFinite)) {
        last = undefined;
        continue;
      }
      const [x, y] = point.map((value) => Math.round(clamp(value, -reach, reach)));
      const [fromX, fromY] = last ?? [x, y];
      const steps = Math.max(Math.abs(x - fromX), Math.abs(y - fromY));
      if (!last || stroke === 'points') this.dot(x, y, tone);
      else
        for (let step = 1; step <= steps; step++) {
          if (stroke === 'dashed' && ++walked % 3 !== 0) continue;
          const share = step / steps;
          this.dot(Math.round(fromX + share * (x - fromX)), Math.round(fromY + share * (y - fromY)), tone);
        }
      last = [x, y];
    }
  }

  /** Over the dots. Where another letter is in the way it moves right, so that none is hidden. */
  label([x, y]: Dot, text: string, tone: Tone): void {
    if (!Number.isFinite(x + y)) return;
    const { width, height } = this.size;
    const row = clamp(Math.round(y) >> 2, 0, height - 1);
    const wanted = clamp(Math.round(x) >> 1, 0, Math.max(0, width - text.length));
    const isFree = (column: number): boolean =>
      range(text.length).every((offset) => !this.letters.has(row * width + column + offset));
    const column =
      [...range(wanted, width - text.length + 1), ...range(wanted, -1, -1)].find(isFree) ?? wanted;
    [...text.slice(0, width)].forEach((letter, offset) =>
      this.letters.set(row * width + column + offset, [letter, tone]),
    );
  }

  /** Neighbours of one tone share an escape code, which keeps frames small. */
  lines(): string[] {
    return range(this.size.height).map((row) => {
      const runs: [text: string, tone: Tone][] = [['', 'plain']];
      for (const cell of range(row * this.size.width, (row + 1) * this.size.width)) {
        const last = runs[runs.length - 1];
        const dots = this.bits[cell] ? String.fromCharCode(BRAILLE_BLANK + this.bits[cell]) : ' ';
        const [text, tone] = this.letters.get(cell) ?? [dots, this.tones[cell] ?? 'plain'];
        if (tone === last[1]) last[0] += text;
        else runs.push([text, tone]);
      }
      return runs.map(([text, tone]) => paint(tone, text)).join('');
    });
  }
}

import { range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { decimal } from '../../text/wording.js';
import { markup, type Markup } from '../html/markup.js';
import { label, svgFigure, textWidth, widthOfOneIn } from './figure.js';

const LEVELS = 10;
const KEY = { gap: 20, width: 14, step: 8, labels: 70 };

const shade = (level: number, path: string): Markup =>
  markup`<path class="${level > 0 ? 'first' : 'second'} fill" opacity="${Math.abs(level) / LEVELS}" d="${path}"/>`;

/** A correlation matrix. The cells of one shade are one path, which keeps large matrices small. */
export function heatMap(
  title: string,
  names: readonly string[],
  matrix: readonly (readonly number[])[],
): Markup {
  const margin = 8 + textWidth(names);
  const room = widthOfOneIn(1) - margin - KEY.gap - KEY.width - KEY.labels;
  const cell = clamp(Math.floor(room / names.length), 8, 18);
  const side = cell * names.length;
  const keyLeft = margin + side + KEY.gap;
  const levels = range(LEVELS, -LEVELS - 1, -1);
  const paths = new Map(
    levels.map((level, i) => [
      level,
      `M${keyLeft},${12 + KEY.step * i}h${KEY.width}v${KEY.step}h${-KEY.width}z`,
    ]),
  );
  matrix.forEach((row, i) =>
    row.forEach((correlation, j) => {
      const level = Math.round(LEVELS * clamp(correlation, -1, 1));
      if (level)
        paths.set(
          level,
          `${paths.get(level)}M${margin + cell * j},${12 + cell * i}h${cell}v${cell}h${-cell}z`,
        );
    }),
  );
  const rules = range(0, side, cell).map((at) => `M${margin},${12 + at}h${side}M${margin + at},12v${side}`);
  const middle = (i: number): number => cell * (i + 0.5) + 4;
  const size = [keyLeft + KEY.width + KEY.labels, Math.max(200, 12 + side + margin)] as const;
  return svgFigure(title, [], size, [
    markup`<path class="rule" d="${rules.join('')}"/>`,
    [...paths].map(([level, path]) => level !== 0 && shade(level, path)),
    markup`<path class="frame" d="M${margin},12h${side}v${side}h${-side}z"/>
      <g font-size="${Math.min(12, cell)}">${names.map((name, i) => label(margin - 5, 12 + middle(i), 'end', name, true))}
      <g transform="rotate(-90)">${names.map((name, i) => label(-side - 17, margin + middle(i), 'end', name, true))}</g></g>`,
    levels.map(
      (level, i) =>
        level % 5 === 0 &&
        label(keyLeft + KEY.width + 5, 20 + KEY.step * i, 'start', `r = ${decimal(level / LEVELS, 1)}`),
    ),
  ]);
}

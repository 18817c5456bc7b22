import type { Extent } from '../../text/chart-scale.js';
import { markup, type Markup } from '../html/markup.js';
import { linearAxis, logAxis, rounded } from './axis.js';
import { label, svgFigure, textWidth, widthOfOneIn, type Key, type Tone } from './figure.js';

interface Bar {
  readonly value: number;
  readonly tone: Tone;
  readonly interval?: Extent;
}

interface BarChart {
  readonly title: string;
  readonly xTitle: string;
  readonly keys: readonly Key[];
  /** A row's notes stand in columns at its right. */
  readonly rows: readonly {
    readonly label: string;
    readonly bars: readonly Bar[];
    readonly notes?: readonly string[];
  }[];
  readonly noteTitles?: readonly string[];
  readonly extent: Extent;
  /** Bars then start from 1, on a logarithmic axis. */
  readonly ratios?: boolean;
}

/** Horizontal bars, for half of the page's width. */
export function barChart({ title, xTitle, keys, rows, noteTitles = [], extent, ratios }: BarChart): Markup {
  const width = widthOfOneIn(2);
  const thickness = 7;
  const pitch = 7 + thickness * (rows[0]?.bars.length ?? 1);
  const top = noteTitles.length > 0 ? 22 : 8;
  const bottom = top + pitch * rows.length;
  const noteWidths = noteTitles.map(
    (text, i) => 8 + textWidth([text, ...rows.map(({ notes = [] }) => notes[i])]),
  );
  const noteEnds = noteWidths.map((_, i) => noteWidths.slice(i + 1).reduce((end, next) => end - next, width));
  const left = Math.min(width / 2, 12 + textWidth(rows.map((row) => row.label)));
  const right = noteWidths.reduce((end, next) => end - next, width - 16);
  const x = ratios ? logAxis(extent, [left, right], 4) : linearAxis(rounded(extent, 4), [left, right], 4);
  const origin = x.place(ratios ? 1 : 0);

  const drawn = ({ value, tone, interval }: Bar, y: number): Markup => {
    const whisker = interval && `M${x.place(interval[0])},${y + 1}v5m0,-2.5H${x.place(interval[1])}m0,-2.5v5`;
    return markup`<path class="${tone} fill" d="M${origin},${y}H${x.place(value)}v${thickness}H${origin}z"/>
      ${whisker && markup`<path class="ink thin" d="${whisker}"/>`}`;
  };
  return svgFigure(
    title,
    keys,
    [width, bottom + 36],
    [
      markup`<path class="rule" d="${x.ticks.map(({ at }) => `M${at},${top}V${bottom}`).join('')}"/>
      <path class="frame" d="M${origin},${top}V${bottom}M${left},${bottom}H${right}"/>`,
      x.ticks.map((tick) => label(tick.at, bottom + 15, 'middle', tick.label)),
      label((left + right) / 2, bottom + 32, 'middle', xTitle),
      noteTitles.map((text, i) => label(noteEnds[i], 16, 'end', text)),
      rows.map(({ label: text, bars, notes = [] }, row) => {
        const baseline = top + pitch * (row + 0.5) + 4;
        return [
          label(left - 6, baseline, 'end', text, true),
          bars.map((bar, i) => drawn(bar, top + pitch * row + 3.5 + thickness * i)),
          notes.map((note, i) => label(noteEnds[i], baseline, 'end', note, true)),
        ];
      }),
    ],
  );
}

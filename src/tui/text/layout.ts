import { range, sum } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { clipped, faint, fitted, toned, widthOf, wrapped } from './line.js';
import type { Block, Line, Size, View } from './line.js';

/** Exactly the given size, whatever the view draws. */
export function drawn(view: View, { width, height }: Size): Block {
  const block = width > 0 && height > 0 ? view({ width, height }) : [];
  return range(height).map((row) => fitted(block[row] ?? [], width));
}

/** A view with its number of cells; bare views share what is left equally. */
type Part = View | readonly [view: View, cells: number];

function shared(parts: readonly Part[], total: number): [View, number][] {
  let spare = Math.max(0, total - sum(parts, (part) => (typeof part === 'function' ? 0 : part[1])));
  let flexible = parts.filter((part) => typeof part === 'function').length;
  return parts.map((part) => {
    if (typeof part !== 'function') return [part[0], part[1]];
    const cells = Math.ceil(spare / flexible--);
    spare -= cells;
    return [part, cells];
  });
}

export const beside =
  (...parts: Part[]): View =>
  ({ width, height }) => {
    const blocks = shared(parts, width).map(([view, cells]) => drawn(view, { width: cells, height }));
    return range(height).map((row) => blocks.flatMap((block) => block[row]));
  };

export const stacked =
  (...parts: Part[]): View =>
  ({ width, height }) =>
    shared(parts, height).flatMap(([view, cells]) => drawn(view, { width, height: cells }));

export const blank: View = () => [];

/** A rounded box with a title in its top edge, and a note in its bottom edge. */
export const panel =
  (title: string, view: View, note = '', hasFocus = false): View =>
  ({ width, height }) => {
    const edge = (text: string): Line => [toned(hasFocus ? 'accent' : 'faint', text)];
    const top = clipped([toned(hasFocus ? 'selected' : 'strong', ` ${title} `)], width - 4);
    const bottom = note ? clipped([faint(` ${note} `)], width - 4) : [];
    const rule = (label: Line): string => '─'.repeat(Math.max(0, width - 3 - widthOf(label)));
    return [
      [...edge('╭─'), ...top, ...edge(`${rule(top)}╮`)],
      ...drawn(view, { width: width - 4, height: Math.max(0, height - 2) }).map((line) => [
        ...edge('│ '),
        ...line,
        ...edge(' │'),
      ]),
      [...edge(`╰${rule(bottom)}`), ...bottom, ...edge('─╯')],
    ];
  };

export const paragraphs =
  (lines: Block): View =>
  ({ width }) =>
    lines.flatMap((line) => wrapped(line, width));

/** A few lines in the middle of an otherwise empty room. */
export const centred =
  (lines: Block): View =>
  ({ width, height }) => {
    const rows = lines.flatMap((line) => wrapped(line, Math.min(width, 72)));
    const above = range(Math.floor((height - rows.length) / 2)).map(() => []);
    return [...above, ...rows.map((row) => fitted(row, width, 'centre'))];
  };

/** The rows from `first` on, with a scroll bar where there are more than fit. */
export function excerpt(rows: Block, first: number, { width, height }: Size): Block {
  if (rows.length <= height) return rows;
  const top = clamp(first, 0, rows.length - height);
  const thumb = Math.max(1, Math.round((height * height) / rows.length));
  const thumbTop = Math.round((top / (rows.length - height)) * (height - thumb));
  return rows
    .slice(top, top + height)
    .map((row, index) => [
      ...fitted(row, width - 1),
      index >= thumbTop && index < thumbTop + thumb ? toned('accent', '┃') : faint('┊'),
    ]);
}

/** A place in a list or a text. Only drawing tells how far it can go, so the view sets `last`. */
export interface Cursor {
  position: number;
  last: number;
}

export const newCursor = (): Cursor => ({ position: 0, last: Infinity });

export function bounded(cursor: Cursor, last: number): number {
  cursor.last = Math.max(0, last);
  cursor.position = clamp(cursor.position, 0, cursor.last);
  return cursor.position;
}

/** Text of any length, scrolled by the cursor. */
export const scrolled =
  (view: View, cursor: Cursor): View =>
  (size) => {
    const whole = view(size);
    const rows = whole.length > size.height ? view({ ...size, width: size.width - 2 }) : whole;
    return excerpt(rows, bounded(cursor, rows.length - size.height), size);
  };

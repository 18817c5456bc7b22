import { sum } from 'd3-array';
import stringWidth from 'string-width';
import { plain } from '../../text/terminal-text.js';
import { styled, type Tone } from './theme.js';

export interface Piece {
  readonly text: string;
  readonly tone: Tone;
}

/** One row of the screen. A bare string has the plain tone. */
export type Line = readonly (Piece | string)[];
export type Block = readonly Line[];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Draws itself into the room it is given. */
export type View = (size: Size) => Block;

export const toned = (tone: Tone, text: string): Piece => ({ text, tone });
export const faint = (text: string): Piece => toned('faint', text);
export const strong = (text: string): Piece => toned('strong', text);

/** Latin, Greek, arrows, mathematics, boxes and braille: one cell each, with no need to segment. */
const NARROW =
  /^[ -~\u00ae-\u02ff\u0391-\u03c9\u2010-\u2027\u2190-\u22ff\u2500-\u25fc\u2713\u2717\u2800-\u28ff]*$/;

const cellsOf = (text: string): number => (NARROW.test(text) ? text.length : stringWidth(text));

/** Every line passes through here on its way to the screen, so no text from a file can steer the terminal. */
function piecesOf(line: Line): Piece[] {
  return line.map((part) => {
    const piece = typeof part === 'string' ? toned('plain', part) : part;
    return NARROW.test(piece.text) ? piece : toned(piece.tone, plain(piece.text.replace(/[\t\n]/g, ' ')));
  });
}

export const widthOf = (line: Line): number => sum(piecesOf(line), ({ text }) => cellsOf(text));

const graphemes = new Intl.Segmenter();

/** The longest start of the text that fills no more than `width` cells. */
function head(text: string, width: number): string {
  if (NARROW.test(text)) return text.slice(0, Math.max(0, width));
  let kept = '';
  let used = 0;
  for (const { segment } of graphemes.segment(text)) {
    used += cellsOf(segment);
    if (used > width) break;
    kept += segment;
  }
  return kept;
}

/** Cut to at most `width` cells, with an ellipsis where something is lost. */
export function clipped(line: Line, width: number): Line {
  if (width <= 0) return [];
  if (widthOf(line) <= width) return line;
  const kept: Piece[] = [];
  let room = width - 1;
  for (const { text, tone } of piecesOf(line)) {
    const part = head(text, room);
    kept.push(toned(tone, part));
    room -= cellsOf(part);
    if (part !== text) break;
  }
  return [...kept, faint('…')];
}

export const spaces = (count: number): string => ' '.repeat(Math.max(0, count));

/** Exactly `width` cells. */
export function fitted(line: Line, width: number, align: 'left' | 'right' | 'centre' = 'left'): Line {
  const kept = clipped(line, width);
  const spare = width - widthOf(kept);
  const before = { left: 0, right: spare, centre: Math.floor(spare / 2) }[align];
  return [spaces(before), ...kept, spaces(spare - before)];
}

/** One part at each end of the row; the left gives way. */
export const spread = (left: Line, right: Line, width: number): Line => [
  ...fitted(left, width - widthOf(right)),
  ...right,
];

export const retoned = (line: Line, tone: Tone): Line => piecesOf(line).map(({ text }) => toned(tone, text));

/** A figure and its unit count as one word. */
const WORDS = / +|[^ ]*\d (?:m\/s|km|m|s)\b[^ ]*|[^ ]+/g;

/** Breaks at spaces, and inside a word only where it is longer than a row. Later rows are indented. */
export function wrapped(line: Line, width: number, indent = 0): Block {
  const rows: Piece[][] = [[]];
  const room = Math.max(width, indent + 2);
  let used = 0;
  const breakRow = (): void => {
    rows.push([toned('plain', spaces(indent))]);
    used = indent;
  };
  for (const { text, tone } of piecesOf(line)) {
    for (let word of text.match(WORDS) ?? []) {
      if (word.startsWith(' ')) word = head(word, room - used);
      else if (used + cellsOf(word) > room && cellsOf(word) <= room - indent) breakRow();
      while (used + cellsOf(word) > room) {
        const part = head(word, room - used);
        rows[rows.length - 1].push(toned(tone, part));
        word = word.slice(part.length);
        breakRow();
      }
      rows[rows.length - 1].push(toned(tone, word));
      used += cellsOf(word);
    }
  }
  return rows;
}

/** The text with its escape codes. Neighbours of one tone share a code, which keeps frames small. */
export function painted(line: Line, colour: boolean): string {
  const runs: Piece[] = [];
  for (const piece of piecesOf(line)) {
    const last = runs.at(-1);
    if (last?.tone === piece.tone) runs[runs.length - 1] = toned(last.tone, last.text + piece.text);
    else if (piece.text) runs.push(piece);
  }
  return runs.map(({ text, tone }) => styled(text, tone, colour)).join('');
}

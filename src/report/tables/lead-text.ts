import { sum } from 'd3-array';
import wrapAnsi from 'wrap-ansi';
import type { Lead } from '../../review/lead.js';
import { nextText, type NextAction } from '../../review/next-action.js';
import { plain } from '../../text/terminal-text.js';
import { textTable } from '../../text/text-table.js';

// The lead for a terminal: the summary and the workbench both show these rows.

const NEXT_ROWS = 3;
/** Enough for "Do not navigate on this model." */
const LEAST_WORDS = 6;
const CUT = '…';

export const rowsOf = (text: string, width: number): string[] =>
  wrapAnsi(plain(text), width, { hard: true }).split('\n');

export const rowsTaken = (blocks: readonly string[][], width: number): number =>
  sum(blocks.flat(), (row) => Math.ceil(row.length / width));

const indented = (rows: readonly (readonly string[])[]): string[] =>
  rows.length > 0 ? textTable(rows.map((cells) => ['', ...cells])).split('\n') : [];

/** The reason gives way first, word by word. The findings have all of it. */
function nextRows(next: NextAction, width: number): string[] {
  const words = next.reason.split(' ');
  const room = Math.max(0, NEXT_ROWS * width - next.action.length);
  const fitting = next.reason.slice(0, room).split(' ').length;
  for (let kept = Math.max(fitting, Math.min(words.length, LEAST_WORDS)); ; kept--) {
    const reason = words.slice(0, kept).join(' ') + (kept < words.length ? CUT : '');
    const rows = rowsOf(`Do next: ${nextText({ ...next, reason })}`, width);
    if (rows.length <= NEXT_ROWS) return rows;
    if (kept <= LEAST_WORDS)
      return [...rows.slice(0, NEXT_ROWS - 1), rows[NEXT_ROWS - 1].slice(0, width - 1) + CUT];
  }
}

/** The aircraft, the drift and what to do: in about fourteen rows. With less `height`, only the pooled drift is given. */
export function leadBlocks(lead: Lead, width: number, height = Infinity): string[][] {
  const whole = blocksOf(lead, width);
  return rowsTaken(whole, width) <= height
    ? whole
    : blocksOf({ ...lead, drift: { ...lead.drift, rows: lead.drift.rows.slice(0, 1) } }, width);
}

function blocksOf({ aircraft, drift, next }: Lead, width: number): string[][] {
  const columns = Math.max(0, ...drift.rows.map(({ errors }) => errors.length));
  const figures = indented(
    aircraft.figures.map(({ label, value, remark, doubt }) => [
      label,
      [value, remark && `(${remark})`].filter(Boolean).join(' ') + (doubt && `, ${doubt}`),
    ]),
  );
  const errors = indented(
    drift.rows.map((row) => [
      row.label,
      ...Array.from({ length: columns }, (_, i) => row.errors[i]?.join(' ') ?? ''),
    ]),
  );
  return [
    [...rowsOf(`${aircraft.heading}.`, width), ...figures],
    [`${drift.heading}:`, ...errors.toSpliced(1, 0, `  ${drift.caption}`)],
    nextRows(next, width),
  ];
}

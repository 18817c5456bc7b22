import type { Coefficient } from '../../model/platform.js';
import { termNamed } from '../../model/terms.js';
import { faint, toned, type Piece } from '../text/line.js';
import type { Column } from '../text/table.js';

/** With a minus sign where the textbook counts the other way, as for lift and drag. */
export function textbookName(name: string): string {
  const term = termNamed(name);
  return term.textbookSign < 0 ? `-${term.textbookName}` : term.textbookName;
}

export const NAME_COLUMNS: readonly Column<{ readonly name: string }>[] = [
  { title: 'name', cell: ({ name }) => name },
  { title: 'textbook', cell: ({ name }) => faint(textbookName(name)) },
];

export const STATUS_MARKS: Readonly<Record<Coefficient['status'], Piece>> = {
  identified: toned('good', '● identified'),
  weak: toned('warning', '◐ weak'),
  prior: faint('○ prior'),
};

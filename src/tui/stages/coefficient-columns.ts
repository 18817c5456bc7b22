import type { Coefficient } from '../../model/platform.js';
import { textbookName } from '../../model/terms.js';
import { faint, toned, type Piece } from '../text/line.js';
import type { Column } from '../text/table.js';

export const NAME_COLUMNS: readonly Column<{ readonly name: string }>[] = [
  { title: 'name', cell: ({ name }) => name },
  { title: 'textbook', cell: ({ name }) => faint(textbookName(name)) },
];

export const STATUS_MARKS: Readonly<Record<Coefficient['status'], Piece>> = {
  identified: toned('good', '● identified'),
  weak: toned('warning', '◐ weak'),
  prior: faint('○ prior'),
  bound: toned('warning', '◑ bound'),
};

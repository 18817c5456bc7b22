import { max, sum } from 'd3-array';
import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import stringWidth from 'string-width';
import { clamp } from '../../math/vector.js';
import type { TextColumn } from '../../text/text-table.js';
import { scrollBar } from '../charts/bars.js';
import type { Tone } from '../base/tones.js';
import { Column, Row } from './layout.js';
import { Painted, useSize } from './picture.js';
import { Line, oneLine, Say } from './text.js';

export interface TableColumn<Item> extends TextColumn<Item> {
  readonly tone?: Tone | ((item: Item) => Tone);
  /** The cell is a painted chart, which keeps its own tones in the selected row. */
  readonly isPicture?: boolean;
}

/** A column that takes the width that the others leave. */
export type Filler<Item> = (width: number) => TableColumn<Item>;

/** A filler is no use if it is narrower. */
const LEAST_FILLER = 12;

/** A column of figures. */
export const figures = <Item,>(
  title: string,
  cell: (item: Item) => string,
  tone?: TableColumn<Item>['tone'],
): TableColumn<Item> => ({ title, cell, tone, align: 'right' });

interface TableProps<Item> {
  readonly columns: readonly (TableColumn<Item> | Filler<Item>)[];
  readonly items: readonly Item[];
  /** Kept in view. */
  readonly selected?: number;
}

/** Drops optional columns, from the right, where it is too narrow. */
export function Table<Item>({ columns, items, selected }: TableProps<Item>): ReactElement {
  const [box, { width, height }] = useSize();
  const measured = (column: TableColumn<Item>): TableColumn<Item> & { cells: string[]; width: number } => {
    const cells = items.map((item) => (column.isPicture ? column.cell(item) : oneLine(column.cell(item))));
    return { ...column, cells, width: max([column.title, ...cells], (cell) => stringWidth(cell)) ?? 0 };
  };
  const shown = columns.map((column) =>
    measured(typeof column === 'function' ? column(LEAST_FILLER) : column),
  );
  const widthWith = (gap: number): number => sum(shown, (column) => column.width + gap) - gap;
  const room = width - (items.length >= height ? 2 : 0);
  const lastOptional = (): number => shown.findLastIndex(({ optional }) => optional);
  while (widthWith(1) > room && lastOptional() >= 0) shown.splice(lastOptional(), 1);
  const gap = widthWith(2) <= room ? '  ' : ' ';
  columns.forEach((column, at) => {
    const spare = room - widthWith(gap.length);
    if (typeof column === 'function') shown[at] = measured(column(Math.max(1, LEAST_FILLER + spare)));
  });
  const padded = (text: string, at: number): string => {
    const spare = ' '.repeat(shown[at].width - stringWidth(text));
    return (at ? gap : '') + (shown[at].align ? spare + text : text + spare);
  };
  const toneOf = ({ warns, tone }: TableColumn<Item>, item: Item): Tone | undefined =>
    warns?.(item) ? 'warning' : typeof tone === 'function' ? tone(item) : tone;
  const first = clamp(
    (selected ?? 0) - Math.floor((height - 1) / 2),
    0,
    Math.max(0, items.length - height + 1),
  );
  return (
    <Box ref={box} flexDirection="column" flexGrow={1} flexBasis={0}>
      <Line tone="faint">{shown.map(({ title }, at) => padded(title, at)).join('')}</Line>
      <Row>
        <Column>
          {items.slice(first, first + Math.max(0, height - 1)).map((item, row) => (
            <Line key={row}>
              {shown.map((column, at) =>
                column.isPicture ? (
                  <Text key={at}>{padded(column.cells[first + row], at)}</Text>
                ) : (
                  <Say key={at} tone={first + row === selected ? 'selected' : toneOf(column, item)}>
                    {padded(column.cells[first + row], at)}
                  </Say>
                ),
              )}
            </Line>
          ))}
        </Column>
        <Painted rows={scrollBar(first, items.length, height - 1)} />
      </Row>
    </Box>
  );
}

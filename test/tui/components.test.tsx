import chalk from 'chalk';
import { Box, renderToString } from 'ink';
import { stripVTControlCharacters } from 'node:util';
import { afterEach, expect, it, vi } from 'vitest';
import { Panel } from '../../src/tui/components/layout.js';
import { Scroll } from '../../src/tui/components/scroll.js';
import { Table } from '../../src/tui/components/table.js';
import { Facts, Line, Say } from '../../src/tui/components/text.js';
import { StoreContext } from '../../src/tui/state/use-workbench.js';

chalk.level ||= 1;
afterEach(() => vi.unstubAllEnvs());

function drawn(element, width, height, store = {}) {
  const box = (
    <Box width={width} height={height}>
      {element}
    </Box>
  );
  return stripVTControlCharacters(renderToString(<StoreContext value={store}>{box}</StoreContext>)).split(
    '\n',
  );
}

it("never passes a file's control characters to the terminal", () => {
  expect(renderToString(<Say>{'a\x1b]0;title\x07\x1b[31m\r\nb\u202e'}</Say>)).toBe('a]0;title[31m b');
});

it('keeps the selection but no colour under NO_COLOR', () => {
  const selected = <Say tone="selected">b</Say>;
  vi.stubEnv('NO_COLOR', '');
  expect(renderToString(selected)).toContain('[36m');
  vi.stubEnv('NO_COLOR', '1');
  expect(renderToString(selected)).toBe('\x1b[7mb\x1b[27m');
});

it('puts titles and notes into the edges of panels, which share the width that fixed ones leave', () => {
  const panels = [
    <Panel key="a" title="A" size={10}>
      <Line>a long text</Line>
    </Panel>,
    <Panel key="b" title="B" note="n">
      <Line>飛機</Line>
    </Panel>,
  ];
  expect(drawn(panels, 20, 3)).toEqual([
    '╭─ A ────╮╭─ B ────╮',
    '│ a lon… ││ 飛機   │',
    '╰────────╯╰──── n ─╯',
  ]);
});

it('hangs a long value beside its label', () => {
  expect(drawn(<Facts rows={[['a', 'three four']]} />, 8, 2)).toEqual(['a  three', '   four']);
});

it('stops scrolling at the last row', () => {
  const store = { state: { cursors: { text: 99 } }, cursorLimits: new Map() };
  const text = (
    <Scroll name="text">
      {[...'abcdef'].map((letter) => (
        <Line key={letter}>{letter}</Line>
      ))}
    </Scroll>
  );
  expect(drawn(text, 3, 2, store)).toEqual(['e ┊', 'f ┃']);
  expect(store.cursorLimits.get('text')).toBe(4);
});

it('wraps scrolled text alike with and without a scroll bar', () => {
  const store = { state: { cursors: {} }, cursorLimits: new Map() };
  const text = (
    <Scroll name="text">
      <Say>one two three four</Say>
    </Scroll>
  );
  expect(drawn(text, 8, 4, store)).toEqual(['one', 'two', 'three', 'four']);
  expect(drawn(text, 8, 2, store)).toEqual(['one    ┃', 'two    ┊']);
});

it('keeps the selected row of a table in view, and drops optional columns first', () => {
  const columns = [
    { title: 'number', cell: (row) => `row ${row}` },
    { title: 'optional', cell: () => 'x', optional: true },
    { title: 'last', cell: () => 'y' },
  ];
  const rows = drawn(<Table columns={columns} items={[...Array(30).keys()]} selected={25} />, 16, 4);
  expect(rows[0]).toMatch(/^number +last$/);
  expect(rows[2]).toContain('row 25');
});

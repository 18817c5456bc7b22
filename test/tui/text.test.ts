import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { beside, drawn, panel, scrolled } from '../../src/tui/text/layout.js';
import { fitted, painted, toned, widthOf, wrapped } from '../../src/tui/text/line.js';
import { table } from '../../src/tui/text/table.js';
import { textOf } from '../support/terminal-text.js';

const anyText = fc.string({ unit: fc.constantFrom(...'ab  ,σ飛機\n\t\x1b\x07', 'e\u0301'), maxLength: 60 });

describe('lines', () => {
  it('fill exactly the width asked for, with wide and combining characters too', () => {
    fc.assert(
      fc.property(anyText, anyText, fc.integer({ min: 0, max: 40 }), (first, second, width) => {
        expect(widthOf(fitted([first, toned('good', second)], width))).toBe(width);
      }),
      { seed: 1 },
    );
    expect(widthOf(['飛機e\u0301'])).toBe(5);
  });

  it('wrap within the width and lose no letter', () => {
    fc.assert(
      fc.property(anyText, fc.integer({ min: 6, max: 30 }), (text, width) => {
        const rows = wrapped([text], width, 2);
        expect(Math.max(...rows.map(widthOf))).toBeLessThanOrEqual(width);
        expect(textOf(rows).replace(/\s/g, '')).toBe(painted([text], false).replace(/\s/g, ''));
      }),
      { seed: 2 },
    );
  });

  it("never pass a file's control characters to the terminal", () => {
    expect(painted(['a\x1b]0;title\x07\x1b[2J\r\nb\u202e'], true)).toBe('a]0;title[2J b');
  });

  it('keep the selection but no colour under NO_COLOR', () => {
    const line = [toned('good', 'a'), toned('selected', 'b')];
    expect(painted(line, true)).toBe('\x1b[32ma\x1b[0m\x1b[7;36mb\x1b[0m');
    expect(painted(line, false)).toBe('a\x1b[7mb\x1b[0m');
  });
});

describe('layout', () => {
  it('shares the width that fixed parts leave', () => {
    const view = beside(
      [panel('A', () => [['a long text']]), 10],
      panel('B', () => [['b']], 'n'),
    );
    expect(textOf(drawn(view, { width: 20, height: 3 })).split('\n')).toEqual([
      '╭─ A ────╮╭─ B ────╮',
      '│ a lon… ││ b      │',
      '╰────────╯╰──── n ─╯',
    ]);
  });

  it('stops scrolling at the last row', () => {
    const cursor = { position: 99, last: 0 };
    const view = scrolled(() => [...'abcdef'].map((letter) => [letter]), cursor);
    expect(textOf(view({ width: 3, height: 2 }))).toBe('e ┊\nf ┃');
    expect(cursor).toEqual({ position: 4, last: 4 });
  });

  it('keeps the selected row of a table in view, and drops optional columns first', () => {
    const columns = [
      { title: 'number', cell: (row) => `row ${row}` },
      { title: 'optional', cell: () => 'x', optional: true },
      { title: 'last', cell: () => 'y' },
    ];
    const text = textOf(table(columns, [...Array(30).keys()], 25)({ width: 16, height: 4 }));
    expect(text).toMatch(/^number +last\n/);
    expect(text).toContain('row 25');
  });
});

import { Damage, Offsets, textIn } from '../autopilot/messages.js';
import { plainNumber } from '../csv/numbers.js';
import { CUT_OFF_CURE, type Dataflash, type DataflashMessages } from './container.js';

const [LINE_FEED, SPACE, COMMA, POINT] = [10, 32, 44, 46];
const [LONGEST_LINE_BYTES, MOST_FORMATS] = [4096, 1024];

interface Format {
  readonly labels: readonly string[];
  /** Text and arrays may hold commas of their own. */
  readonly hasText: boolean;
  readonly starts: Offsets;
}

export const isDataflashText = (start: string): boolean => /^FMT, ?\d+, ?\d+, ?\w+,/m.test(start);

function messagesOf(bytes: Uint8Array, { labels, starts: { all: starts } }: Format): DataflashMessages {
  function eachCell(label: string, use: (row: number, start: number, end: number) => void): void {
    const cell = labels.indexOf(label);
    starts.forEach((lineStart, row) => {
      let start = lineStart;
      for (let commas = 0; commas <= cell; start++) if (bytes[start] === COMMA) commas++;
      if (bytes[start] === SPACE) start++;
      let end = start;
      while (bytes[end] !== COMMA && bytes[end] >= SPACE) end++;
      use(row, start, end);
    });
  }
  return {
    count: starts.length,
    column(...names) {
      const label = names.find((name) => labels.includes(name));
      if (!label) return undefined;
      const values = new Float64Array(starts.length);
      eachCell(label, (row, start, end) => {
        const value = plainNumber(bytes, start, end, POINT);
        values[row] = Number.isNaN(value) && end > start ? Number(textIn(bytes, start, end)) : value;
      });
      return values;
    },
    texts(label) {
      if (!labels.includes(label)) return undefined;
      const texts: string[] = [];
      eachCell(label, (_, start, end) => texts.push(textIn(bytes, start, end)));
      return texts;
    },
  };
}

/** Indexes the text form that Mission Planner writes: one message a line, its name first. */
export function openDataflashText(bytes: Uint8Array, file: string): Dataflash {
  const formats = new Map<string, Format>();
  const damage = new Damage();
  let start = bytes[0] === 0xef ? 3 : 0;
  for (let end; (end = bytes.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
    if (end - start < 2) continue;
    let [name, cells] = ['', 0];
    // A control character makes the count NaN, which fits no format.
    for (let at = start; at < end; at++) {
      if (bytes[at] === COMMA) cells++;
      else if (bytes[at] < SPACE && at < end - 1) cells = NaN;
      else if (cells === 0 && at < start + 8) name += String.fromCharCode(bytes[at]);
    }
    const format = formats.get(name);
    if (name === 'FMT' && cells >= 5 && end - start < LONGEST_LINE_BYTES && formats.size < MOST_FORMATS) {
      const [, , , defined, codes, ...labels] = textIn(bytes, start, end)
        .split(',')
        .map((cell) => cell.trim());
      if (!formats.has(defined))
        formats.set(defined, { labels, hasText: /[Za]/.test(codes), starts: new Offsets() });
    } else if (
      format &&
      (cells === format.labels.length || (format.hasText && cells > format.labels.length))
    ) {
      format.starts.push(start);
    } else damage.skip(start, end);
  }
  damage.cutOff = start < bytes.length;
  return {
    findings: damage.findings(file, CUT_OFF_CURE),
    messages(name) {
      const format = formats.get(name);
      return format?.starts.count ? messagesOf(bytes, format) : undefined;
    },
  };
}

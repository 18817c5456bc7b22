import { stripVTControlCharacters } from 'node:util';
import { painted } from '../../src/tui/text/line.js';

/** A drawn block as a reader sees it. */
export const textOf = (block) =>
  block.map((line) => stripVTControlCharacters(painted(line, false))).join('\n');

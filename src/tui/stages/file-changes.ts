import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../errors/input-error.js';
import { parseYaml } from '../../files/format/yaml-source.js';
import { parsePlatform } from '../../files/platform-file.js';
import type { Coefficient } from '../../model/platform.js';
import { OUTPUT_FILES } from '../../pipeline/outputs.js';
import { centred, panel, stacked, type Cursor } from '../text/layout.js';
import { faint, toned, wrapped, type View } from '../text/line.js';
import { changeTable } from './compare.js';

interface Content {
  readonly coefficients: readonly Coefficient[];
  readonly sections: Readonly<Record<string, unknown>>;
}

/** Parsing takes longer than drawing a frame, and only two texts are ever in use. */
const parsed = new Map<string, Content>();

function contentOf(text: string): Content {
  const content = parsed.get(text) ?? {
    coefficients: parsePlatform(text, OUTPUT_FILES.platform).platform.coefficients,
    sections: parseYaml(text, OUTPUT_FILES.platform).data as Content['sections'],
  };
  if (parsed.size > 4) parsed.clear();
  parsed.set(text, content);
  return content;
}

function changesView(existingText: string | undefined, text: string, cursor: Cursor): View {
  if (existingText === undefined) return centred([['The output folder has no platform.yaml yet.']]);
  if (existingText === text) return centred([['The exported platform.yaml is the same as the preview.']]);
  try {
    const [before, after] = [existingText, text].map(contentOf);
    const sections = Object.keys({ ...after.sections, ...before.sections }).filter(
      (key) => !isDeepStrictEqual(before.sections[key], after.sections[key]),
    );
    return (size) => {
      const heading = wrapped(
        [faint('Differs in: '), sections.join(', ') || 'comments and layout only'],
        size.width,
      );
      return stacked(
        [() => heading, heading.length],
        changeTable(before.coefficients, after.coefficients, cursor),
      )(size);
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return centred([[toned('warning', 'The existing file cannot be compared.')], [error.message]]);
  }
}

/** The existing platform file against the one that would replace it. */
export const fileChanges = (existingText: string | undefined, text: string, cursor: Cursor): View =>
  panel('Changes from the existing file', (size) => changesView(existingText, text, cursor)(size));

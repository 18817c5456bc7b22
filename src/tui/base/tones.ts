import chalk from 'chalk';

// The terminal's own sixteen colours, so that the user's palette decides, on a dark or a light ground.
const TONES = {
  plain: {},
  strong: { bold: true },
  faint: { dimColor: true },
  accent: { color: 'cyan' },
  key: { color: 'cyan', bold: true },
  selected: { color: 'cyan', inverse: true },
  cursor: { inverse: true },
  good: { color: 'green' },
  warning: { color: 'yellow' },
  bad: { color: 'red' },
  second: { color: 'magenta' },
} as const;

export type Tone = keyof typeof TONES;

/** The props of Ink's `Text` that tones use. */
interface Style {
  readonly color?: 'cyan' | 'green' | 'yellow' | 'red' | 'magenta';
  readonly bold?: boolean;
  readonly dimColor?: boolean;
  readonly inverse?: boolean;
}

/** Under NO_COLOR only weight and inversion remain. */
export const styleOf = (tone: Tone): Style =>
  process.env.NO_COLOR
    ? { ...TONES[tone], color: undefined, ...(tone === 'bad' && TONES.strong) }
    : TONES[tone];

/** For charts, whose rows are strings. */
export function paint(tone: Tone, text: string): string {
  const { color, bold, dimColor, inverse } = styleOf(tone);
  const names = [color, bold && 'bold', dimColor && 'dim', inverse && 'inverse'] as const;
  return names.reduce((painted: string, name) => (name ? chalk[name](painted) : painted), text);
}

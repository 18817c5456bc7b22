// The terminal's own sixteen colours, so that the user's palette decides, on a dark or a light ground.
// The second code is what stands under NO_COLOR: weight and inversion only.
const STYLES = {
  plain: ['', ''],
  strong: ['1', '1'],
  faint: ['2', '2'],
  accent: ['36', ''],
  key: ['1;36', '1'],
  selected: ['7;36', '7'],
  cursor: ['7', '7'],
  good: ['32', ''],
  warning: ['33', ''],
  bad: ['31', '1'],
  second: ['35', ''],
} as const;

export type Tone = keyof typeof STYLES;

export function styled(text: string, tone: Tone, colour: boolean): string {
  const code = STYLES[tone][colour ? 0 : 1];
  return code && text ? `\x1b[${code}m${text}\x1b[0m` : text;
}

const WIDEST_ROW = 100;

/** Indented JSON, with short maps and all lists of plain values on one line. */
export function jsonText(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  if (isList && value.every((item) => typeof item !== 'object' || item === null))
    return JSON.stringify(value);
  const entries = Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .map(([key, entry]) => `${isList ? '' : `${JSON.stringify(key)}: `}${jsonText(entry, `${indent}  `)}`);
  const [open, close] = isList ? '[]' : '{}';
  const row = entries.join(', ');
  if (row.length < WIDEST_ROW && !row.includes('\n')) return open + row + close;
  return `${open}\n${entries.map((entry) => `${indent}  ${entry}`).join(',\n')}\n${indent}${close}`;
}

import { InvalidArgumentError } from 'commander';

// Parsers for commander's options. What they throw is shown as bad usage.

export function finiteNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text)))
    return Number(text);
  throw new InvalidArgumentError('It must be a number, with a point for decimals and no unit.');
}

export const numberBetween =
  (least: number, most: number) =>
  (text: string): number => {
    const value = finiteNumber(text);
    if (value < least || value > most)
      throw new InvalidArgumentError(`It must lie between ${least} and ${most}.`);
    return value;
  };

export const wholeBetween =
  (least: number, most: number) =>
  (text: string): number => {
    const value = numberBetween(least, most)(text);
    if (!Number.isInteger(value)) throw new InvalidArgumentError('It must be a whole number.');
    return value;
  };

/** `A:B`. */
export function numberPair(text: string): [number, number] {
  const parts = text.split(':');
  if (parts.length !== 2) throw new InvalidArgumentError('It must be two numbers with a colon between them.');
  return [finiteNumber(parts[0]), finiteNumber(parts[1])];
}

/** `a,b`. The option may be repeated. */
export const listOf =
  <Choice extends string>(choices: readonly Choice[]) =>
  (text: string, earlier: readonly Choice[] = []): Choice[] => {
    const items = text.split(',').map((item) => item.trim().toLowerCase() as Choice);
    if (items.some((item) => !choices.includes(item)))
      throw new InvalidArgumentError(`It must list some of ${choices.join(', ')}, with commas between them.`);
    return [...earlier, ...items];
  };

/** From `START:SECONDS`. */
export function outageSpan(text: string): [startS: number, endS: number] {
  const [startS, durationS] = numberPair(text);
  if (durationS <= 0) throw new InvalidArgumentError('It must last more than 0 seconds.');
  return [startS, startS + durationS];
}

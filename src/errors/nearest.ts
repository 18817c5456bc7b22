import editDistance from 'damerau-levenshtein';

/** The option that a word was probably meant to be: misspelt, or with a part such as its unit left off. */
export function nearest(word: string, options: readonly string[]): string | undefined {
  const folded = (text: string): string =>
    text
      .slice(0, 100)
      .toLowerCase()
      .replace(/[\s_-]/g, '');
  const typed = folded(word);
  const costs = options.map(folded).map((option) => {
    const distance = editDistance(typed, option).steps;
    const isPart =
      Math.min(typed.length, option.length) >= 3 && (option.includes(typed) || typed.includes(option));
    if (distance <= Math.max(1, Math.floor(typed.length / 3))) return distance;
    return isPart ? 100 + distance : Infinity;
  });
  const least = Math.min(...costs);
  return Number.isFinite(least) ? options[costs.indexOf(least)] : undefined;
}

/** Insertions, deletions, changes and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
      );
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

/** The option that a word was probably meant to be: misspelt, or with a part such as its unit left off. */
export function nearest(word: string, options: readonly string[]): string | undefined {
  const folded = (text: string): string =>
    text
      .slice(0, 100)
      .toLowerCase()
      .replace(/[\s_-]/g, '');
  const typed = folded(word);
  const costs = options.map(folded).map((option) => {
    const distance = editDistance(typed, option);
    const isPart =
      Math.min(typed.length, option.length) >= 3 && (option.includes(typed) || typed.includes(option));
    if (distance <= Math.max(1, Math.floor(typed.length / 3))) return distance;
    return isPart ? 100 + distance : Infinity;
  });
  const least = Math.min(...costs);
  return Number.isFinite(least) ? options[costs.indexOf(least)] : undefined;
}

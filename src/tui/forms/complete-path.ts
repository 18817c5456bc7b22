import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, sep } from 'node:path';

/** No shell has seen what is typed into a form, so `~` and the quotes around a dropped file remain. */
export const typedPath = (text: string): string =>
  text.replace(/^(['"])(.*)\1$/, '$2').replace(/^~(?=$|[\\/])/, () => homedir());

/** Extends a path as far as the files there agree, as a shell does. */
export function completedPath(text: string): { text: string; candidates: string[] } {
  const stem = text.slice(Math.max(text.lastIndexOf('/'), text.lastIndexOf(sep)) + 1);
  const before = text.slice(0, text.length - stem.length);
  const folder = typedPath(before) || '.';
  try {
    const names = readdirSync(folder)
      .filter((name) => name.startsWith(stem) && (stem !== '' || !name.startsWith('.')))
      .map((name) =>
        statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory() ? name + sep : name,
      );
    let shared = names[0] ?? stem;
    while (!names.every((name) => name.startsWith(shared))) shared = shared.slice(0, -1);
    return { text: before + shared, candidates: names.length > 1 ? names : [] };
  } catch {
    // A folder that cannot be listed has nothing to offer; reading the file will say why.
    return { text, candidates: [] };
  }
}

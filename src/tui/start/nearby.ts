import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DEMO_CALIBRATION_PATH } from '../../files/program.js';

const DEPTH = 2;
/** Keeps the start quick in a home folder. */
const MOST_FOLDERS = 300;
const MOST_BYTES = 1 << 20;
const SKIPPED = /^(\.|node_modules$|vdmcal-out$)/;

/** By its look alone, so that a file with a mistake is listed, and opening it says what is wrong. */
function isCalibration(path: string): boolean {
  if (!/\.ya?ml$/i.test(path) || resolve(path) === DEMO_CALIBRATION_PATH) return false;
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > MOST_BYTES) return false;
  // Without its zero bytes, UTF-16 reads well enough.
  const text = readFileSync(path, 'latin1').replaceAll('\0', '');
  return /\bairframe\s*:/.test(text) && /^flights\s*:/m.test(text);
}

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** The calibration files in a folder and just below it, the nearest first. What cannot be read is passed over. */
export function nearbyCalibrations(root: string): string[] {
  const found: string[] = [];
  const folders = [{ folder: root, depth: 0 }];
  for (const { folder, depth } of folders)
    for (const entry of orElse(() => readdirSync(folder, { withFileTypes: true }), [])) {
      const path = join(folder, entry.name);
      if (SKIPPED.test(entry.name)) continue;
      if (orElse(() => isCalibration(path), false)) found.push(path);
      else if (entry.isDirectory() && depth < DEPTH && folders.length < MOST_FOLDERS)
        folders.push({ folder: path, depth: depth + 1 });
    }
  return found;
}

import { join } from 'node:path';
import type { Calibration } from '../model/calibration.js';

/** Where outputs go unless the user says: a folder of its own for each aircraft, under the working directory. */
export function defaultOutDir({ name }: Pick<Calibration, 'name'>): string {
  const folder = name
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
  return join('vdmcal-out', folder || 'platform');
}

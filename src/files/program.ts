import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** A file that ships with the program. `src/` and `dist/` lie equally deep. */
export const shippedPath = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const PROGRAM_VERSION: string = createRequire(import.meta.url)('../../package.json').version;

export const DEMO_CALIBRATION_PATH = shippedPath('calibrations/demo.yaml');

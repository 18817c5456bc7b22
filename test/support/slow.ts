import { test } from 'vitest';

/** `npm test -- --mode full` also runs the tests that each need a whole calibration of their own. */
export const isFullRun = import.meta.env.MODE === 'full';

export const slowTest = test.runIf(isFullRun);

import { describe, test } from 'vitest';

/** `npm test -- --mode full` also runs the tests that each need a whole calibration of their own. */
export const isFullRun = import.meta.env.MODE === 'full';

export const slowTest = test.runIf(isFullRun);

/** For a suite that calibrates as it is declared, which a skipped suite would still do. */
export const slowSuite = (name, suite) => (isFullRun ? describe(name, suite) : test.skip(name));

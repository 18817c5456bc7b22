export const EXIT = { internalFailure: 1, badInput: 2, failedChecks: 3 } as const;

import type { Platform } from '../../src/model/platform.js';

/** The platform with some coefficients changed or added. */
export const withCoefficients = (platform: Platform, values: Record<string, number>): Platform => ({
  ...platform,
  coefficients: [
    ...platform.coefficients.filter(({ name }) => !(name in values)),
    ...Object.entries(values).map(([name, value]) => ({ name, value, sigma: 0, status: 'prior' as const })),
  ],
});

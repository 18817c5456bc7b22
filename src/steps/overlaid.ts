import type { Given } from './calibration.js';

/** `base`, with whatever is given in its place. */
export function overlaid<T>(base: T, given: NoInfer<Given<T>> | undefined): T {
  if (given === undefined) return base;
  if (typeof given !== 'object' || Array.isArray(given) || !base) return given as T;
  const changes = Object.entries(given as object).map(([key, value]) => [
    key,
    overlaid(base[key as keyof T], value),
  ]);
  return { ...base, ...Object.fromEntries(changes) };
}

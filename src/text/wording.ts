import { clamp } from '../math/vector.js';

// How figures and lists read, wherever a result is put into words.

const NO_VALUE = '–';

/** Never `-0.00`, never `NaN`. */
export const decimal = (value: number, places: number): string =>
  Number.isFinite(value) ? value.toFixed(places).replace(/^-(?=[0.]*$)/, '') : NO_VALUE;

/** To about `digits` significant figures, in at most eight cells. */
export function figure(value: number, digits = 3): string {
  if (value === 0) return '0';
  if (!Number.isFinite(value)) return NO_VALUE;
  const power = Math.floor(Math.log10(Math.abs(value)));
  if (power < -4 || power > 6) return value.toExponential(1).replace('e+', 'e');
  return decimal(value, clamp(digits - 1 - power, 0, 5));
}

export const metres = (lengthM: number): string =>
  lengthM >= 10_000 ? `${figure(lengthM / 1000)} km` : `${decimal(lengthM, lengthM < 10 ? 1 : 0)} m`;

export const duration = (seconds: number): string =>
  seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;

export const percent = (share: number): string =>
  Math.abs(share) >= 10 ? '>999%' : `${decimal(100 * share, Math.abs(share) < 0.0995 ? 1 : 0)}%`;

/** The value to as many places as its σ earns. */
export function withSigma({ value, sigma }: { readonly value: number; readonly sigma: number }): string {
  if (!(sigma > 0)) return figure(value);
  const places = clamp(1 - Math.floor(Math.log10(sigma)), 0, 5);
  return `${decimal(value, places)} ± ${decimal(sigma, places)}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Such as `a, b and c`. */
export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

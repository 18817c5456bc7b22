import type { Random } from '../math/random.js';

/** Gives the next value at each call, one fixed step later. */
export type Process = () => number;

const NOTHING: Process = () => 0;

/** First-order and stationary from the start; white where `timeS` is zero. */
export function gaussMarkov(random: Random, sigma: number, timeS: number, stepS: number): Process {
  if (sigma === 0) return NOTHING;
  const kept = Math.exp(-stepS / timeS);
  const drive = sigma * Math.sqrt(1 - kept * kept);
  let value = sigma * random.normal();
  return () => (value = kept * value + drive * random.normal());
}

/** From zero, to which it returns in `returnS`. */
export function randomWalk(random: Random, density: number, stepS: number, returnS = Infinity): Process {
  if (density === 0) return NOTHING;
  const drive = density * Math.sqrt(stepS);
  const kept = Math.exp(-stepS / returnS);
  let value = 0;
  return () => (value = kept * value + drive * random.normal());
}

export function lagged(input: Process, timeS: number, stepS: number): Process {
  const share = 1 - Math.exp(-stepS / timeS);
  let value = input();
  return () => (value += share * (input() - value));
}

/** Dryden's spectrum across the flight path: white noise through (1 + √3 T s) / (1 + T s)². */
export function drydenTransverse(random: Random, sigma: number, timeS: number, stepS: number): Process {
  const first = gaussMarkov(random, sigma / Math.SQRT2, timeS, stepS);
  const share = 1 - Math.exp(-stepS / timeS);
  let second = (first() + (sigma / Math.SQRT2) * random.normal()) / 2;
  return () => {
    const value = first();
    second += share * (value - second);
    return Math.sqrt(3) * value + (1 - Math.sqrt(3)) * second;
  };
}

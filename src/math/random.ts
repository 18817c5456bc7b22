import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

export interface Random {
  /** From 0 up to, but not including, 1. */
  uniform(): number;
  normal(): number;
}

/** MurmurHash3's finaliser: nearby seeds would otherwise start with nearly the same numbers. */
function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** Each list of integers names its own stream, such as (seed, run, sensor). */
export function seededRandom(...seeds: number[]): Random {
  const generator = xoroshiro128plus(seeds.reduce((hash, seed) => mix(mix(hash + 0x9e3779b9) ^ seed), 0));
  for (let discarded = 0; discarded < 8; discarded++) generator.next();
  const uniform = (): number => uniformFloat64(generator);
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

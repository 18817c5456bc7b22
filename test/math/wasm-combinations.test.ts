import { range } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainBackend } from '../../src/math/program.js';
import { wasmBackend } from '../../src/math/wasm-backend.js';
import { withTwins } from '../../src/math/wasm-combinations.js';

const WIDTH = 22;
/** Three rows that are read, and four that are written. */
const SLOTS = 7 * WIDTH;

const combination = (target, rows, factors, subtract) => ({
  combine: {
    target: (3 + target) * WIDTH,
    width: WIDTH,
    terms: rows.map((row, term) => [factors[term], row * WIDTH]),
    subtract,
  },
});

test('neighbours share a loop only if they sum the same rows, and neither writes what the other needs', () => {
  const sizes = (...program) => withTwins(program).map(({ twins }) => twins.length);
  const first = combination(0, [0, 1], [0, 1]);
  expect(sizes(first, combination(1, [0, 1], [2, 3]), combination(2, [0, 1], [4, 5]))).toEqual([2, 1]);
  expect(sizes(first, combination(1, [0, 2], [2, 3]))).toEqual([1, 1]);
  expect(sizes(first, combination(0, [0, 1], [2, 3]))).toEqual([1, 1]);
  expect(sizes(first, combination(1, [0, 1], [3 * WIDTH, 3]))).toEqual([1, 1]);
});

test.each([1, 2])(
  'any sequence of combinations gives the bits of the plain backend, in %i lanes',
  (lanes) => {
    const factors = fc.array(fc.nat(SLOTS - 1), { minLength: 3, maxLength: 3 });
    const rows = fc.constantFrom([0, 1, 2], [0, 1, 2], [2]);
    const sound = fc
      .tuple(fc.nat(3), rows, factors, fc.boolean())
      .filter(([target, , slots]) => slots.every((slot) => Math.floor(slot / WIDTH) !== 3 + target));
    const property = fc.property(fc.array(sound, { minLength: 4, maxLength: 12 }), (recipes) => {
      const program = recipes.map((recipe) => combination(...recipe));
      const [plain, wasm] = [plainBackend, wasmBackend].map((backend) => {
        const { memory, run } = backend([program], SLOTS, lanes)();
        memory.set(range(memory.length).map((slot) => Math.sin(slot + 1)));
        run[0]();
        return memory;
      });
      expect(wasm).toEqual(plain);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  },
);

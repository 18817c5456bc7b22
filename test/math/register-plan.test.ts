import { range } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { add, mul, neg, sub, sum, variable } from '../../src/math/expression.js';
import { plainBackend } from '../../src/math/program.js';
import { planRegisters } from '../../src/math/register-plan.js';
import { wasmBackend } from '../../src/math/wasm-backend.js';

const SLOTS = 30;
const OPERATIONS = { add, sub, mul, neg };
const start = (length) => range(length).map((slot) => Math.sin(slot + 1));

/** Many values are alive at once, slots are read through several nodes, and most targets are read too. */
const assignments = fc
  .tuple(
    fc.array(fc.tuple(fc.constantFrom(...Object.values(OPERATIONS)), fc.nat(), fc.nat()), {
      minLength: 40,
      maxLength: 120,
    }),
    fc.uniqueArray(fc.tuple(fc.nat(SLOTS - 1), fc.nat()), { minLength: 15, selector: ([slot]) => slot }),
  )
  .map(([steps, targets]) => {
    const values = [...range(SLOTS).map(variable), ...range(SLOTS).map(variable), 0.5];
    const pick = (index) => values[index % values.length];
    for (const [operation, a, b] of steps) values.push(operation(pick(a), pick(b)));
    return targets.map(([slot, index]) => [slot, pick(index)]);
  });

function ran(backend, assign, lanes = 1) {
  const { memory, run } = backend([[{ assign }]], SLOTS, lanes)();
  memory.set(start(memory.length));
  run[0]();
  return [...memory];
}

test.each([2, 3, 12])('a plan for %i registers gives what the assignments say, and uses no more', (count) => {
  const property = fc.property(assignments, (assign) => {
    const { moves, end } = planRegisters(assign, count, SLOTS);
    const [memory, registers] = [start(SLOTS), []];
    const read = (operand) => operand.constant ?? registers[operand.register];
    for (const move of moves) {
      if ('load' in move) registers[move.into] = memory[move.load];
      else if ('store' in move) memory[move.store] = read(move.from);
      else registers[move.into] = OPERATIONS[move.compute](...move.operands.map(read));
    }
    // Adding zero hides its sign, which the graph's own arithmetic does not keep.
    const unsigned = (values) => values.slice(0, SLOTS).map((value) => value + 0);
    expect(unsigned(memory)).toEqual(unsigned(ran(plainBackend, assign)));
    expect(registers.length).toBeLessThanOrEqual(count);
    expect(memory.length).toBe(end);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([1, 2])(
  'WebAssembly that follows a plan gives the bits of the plain backend, in %i lanes',
  (lanes) => {
    const property = fc.property(assignments, (assign) => {
      expect(ran(wasmBackend, assign, lanes)).toEqual(ran(plainBackend, assign, lanes));
    });
    fc.assert(property, { seed: 2, numRuns: 50 });
  },
);

test('a value that is needed throughout is loaded once, and nothing waits in memory', () => {
  const factor = variable(0);
  const total = sum(range(1, 20).map((slot) => mul(factor, variable(slot))));
  const { moves, end } = planRegisters([[20, total]], 3, SLOTS);
  expect(moves.filter((move) => 'load' in move)).toHaveLength(20);
  expect(end).toBe(SLOTS);
});

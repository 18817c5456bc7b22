import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jacobian } from '../../src/math/differentiate.js';
import {
  add,
  atan2,
  div,
  exp,
  log,
  max,
  min,
  mul,
  neg,
  sqrt,
  square,
  step,
  sub,
  substitute,
  variable,
} from '../../src/math/expression.js';
import { plainBackend } from '../../src/math/program.js';
import { wasmBackend } from '../../src/math/wasm-backend.js';

const OPERATIONS = [
  add,
  sub,
  mul,
  (a, b) => div(a, add(1, square(b))),
  (a, b) => sqrt(add(1, square(sub(a, b)))),
  (a, b) => atan2(a, add(2, square(b))),
  (a, b) => max(neg(a), add(b, 0.123)),
  (a, b) => exp(min(a, add(b, 0.321))),
  (a, b) => mul(log(add(2, square(a))), step(add(b, 0.456))),
];

// Each step joins two earlier values, so that subexpressions are shared.
const recipes = fc.array(fc.tuple(fc.nat(OPERATIONS.length - 1), fc.nat(), fc.nat()), {
  minLength: 1,
  maxLength: 12,
});
const points = fc.array(
  fc.integer({ min: -999, max: 999 }).map((n) => n / 1013),
  { minLength: 3, maxLength: 3 },
);

function cook(recipe, inputs) {
  const values = [...inputs, 0.5];
  for (const [op, a, b] of recipe)
    values.push(OPERATIONS[op](values[a % values.length], values[b % values.length]));
  return values.at(-1);
}

function evaluate(backend, outputs, point) {
  const { memory, run } = backend([[{ assign: outputs.map((value, i) => [3 + i, value]) }]], 8)();
  memory.set(point);
  run[0]();
  return [...memory.subarray(3, 3 + outputs.length)];
}

describe('expressions', () => {
  it('fold numbers and share equal subexpressions', () => {
    const [x, y] = [variable(0), variable(1)];
    expect(mul(2, add(1, 3))).toBe(8);
    expect(mul(add(x, y), 1)).toBe(add(y, x));
    expect(sub(mul(x, y), mul(y, x))).toBe(0);
    expect(substitute([mul(x, add(y, 2))], new Map([[y, -1]]))).toEqual([x]);
  });

  it('compile to the value that plain numbers give, on both backends', () => {
    const property = fc.property(recipes, points, (recipe, point) => {
      const output = cook(recipe, [0, 1, 2].map(variable));
      const [plain, wasm] = [plainBackend, wasmBackend].map(
        (backend) => evaluate(backend, [output], point)[0],
      );
      expect(wasm).toBe(plain);
      expect(plain).toBeCloseTo(cook(recipe, point), 9);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it.each([plainBackend, wasmBackend])('give in each of two lanes what one lane gives', (backend) => {
    const property = fc.property(recipes, points, points, (recipe, ...both) => {
      const output = cook(recipe, [0, 1, 2].map(variable));
      const { memory, run } = backend([[{ assign: [[3, output]] }]], 4, 2)();
      both.forEach((point, lane) => point.forEach((value, slot) => (memory[2 * slot + lane] = value)));
      run[0]();
      expect([...memory.subarray(6)]).toEqual(both.map((point) => evaluate(backend, [output], point)[0]));
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it('have the derivatives that finite differences give', () => {
    const property = fc.property(recipes, points, (recipe, point) => {
      const inputs = [0, 1, 2].map(variable);
      evaluate(plainBackend, jacobian([cook(recipe, inputs)], inputs)[0], point).forEach((slope, i) => {
        const [up, down] = [1e-6, -1e-6].map((step) => cook(recipe, point.with(i, point[i] + step)));
        expect(Math.abs(slope - (up - down) / 2e-6)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
      });
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  it.each([plainBackend, wasmBackend])('store only after every read', (backend) => {
    const { memory, run } = backend(
      [
        [
          {
            assign: [
              [0, variable(1)],
              [1, variable(0)],
            ],
          },
        ],
      ],
      2,
    )();
    memory.set([3, 4]);
    run[0]();
    expect([...memory]).toEqual([4, 3]);
  });
});

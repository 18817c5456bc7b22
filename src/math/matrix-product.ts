import { range } from 'd3-array';
import type { Instruction } from './program.js';
import { fastestBackend } from './wasm-backend.js';

/** The sizes of a product of two matrices. `columns` is even. */
interface Shape {
  readonly rows: number;
  readonly inner: number;
  readonly columns: number;
  /** Whether the left factor is stored as its transpose. */
  readonly transposed?: boolean;
  /** Whether only the product's lower triangle is wanted. */
  readonly lower?: boolean;
}

/** A product in SIMD, for sums over all of a flight's innovations. The matrices are stored row by row. */
export interface MatrixProduct {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly result: Float64Array;
  /** The result loses left times right. */
  readonly subtract: () => void;
}

function compile({ rows, inner, columns, transposed, lower }: Shape): MatrixProduct {
  const [right, result, left] = [0, inner * columns, (inner + rows) * columns];
  const program = range(rows).map((i): Instruction => ({
    combine: {
      target: result + i * columns,
      width: lower ? 2 * Math.ceil((i + 1) / 2) : columns,
      terms: range(inner).map((k) => [
        left + (transposed ? k * rows + i : i * inner + k),
        right + k * columns,
      ]),
      subtract: true,
    },
  }));
  const { memory, run } = fastestBackend()([program], left + rows * inner)();
  return {
    left: memory.subarray(left),
    right: memory.subarray(right, result),
    result: memory.subarray(result, left),
    subtract: run[0],
  };
}

const MOST_KEPT = 16;
const kept = new Map<string, MatrixProduct>();

/** All zero. The next call for this shape gives the same arrays. */
export function matrixProduct(shape: Shape): MatrixProduct {
  const key = JSON.stringify(shape);
  const product = kept.get(key) ?? compile(shape);
  if (kept.size >= MOST_KEPT) kept.clear();
  kept.set(key, product);
  for (const matrix of [product.left, product.right, product.result]) matrix.fill(0);
  return product;
}

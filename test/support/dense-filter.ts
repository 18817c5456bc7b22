import { Matrix } from 'ml-matrix';

// A compiled filter's sparse matrices as dense ones, for oracles.

export function covarianceOf(filter) {
  const { states } = filter.compiled;
  return new Matrix(states.map((_, i) => states.map((_, j) => filter.covariance(i, j))));
}

/** With `square`, the rows that are not given are those of the identity. */
export function denseRows(filter, rows, square = false) {
  const size = filter.compiled.states.length;
  const matrix = square ? Matrix.eye(size) : Matrix.zeros(rows.length, size);
  rows.slice(0, matrix.rows).forEach((row, i) => {
    matrix.setRow(i, new Array(size).fill(0));
    for (const [j, slot] of row) matrix.set(i, j, filter.memory[slot]);
  });
  return matrix;
}

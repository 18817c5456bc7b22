import { probit } from 'simple-statistics';

const CELLS = 4096;
/** Nearer the ends, the quantile curves too much to interpolate. */
const TAIL_CELLS = 16;
const TABLE = Float64Array.from({ length: CELLS }, (_, cell) => probit(Math.max(cell, 1) / CELLS));

/** Standard normal numbers from uniform ones, to within 0.0002. The formula would take half of an analysis's time. */
export function writeNormals(uniforms: Float64Array, normals: Float64Array): void {
  for (let i = 0; i < uniforms.length; i++) {
    const position = uniforms[i] * CELLS;
    const cell = position | 0;
    if (cell < TAIL_CELLS || cell >= CELLS - TAIL_CELLS) normals[i] = probit(uniforms[i]);
    else normals[i] = TABLE[cell] + (position - cell) * (TABLE[cell + 1] - TABLE[cell]);
  }
}

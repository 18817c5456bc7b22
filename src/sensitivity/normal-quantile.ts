const TAIL = 0.02425;

function lowerTail(probability: number): number {
  const q = Math.sqrt(-2 * Math.log(probability));
  const high = (-7.784894002430293e-3 * q - 0.3223964580411365) * q - 2.400758277161838;
  const low = (7.784695709041462e-3 * q + 0.3224671290700398) * q + 2.445134137142996;
  return (
    (((high * q - 2.549732539343734) * q + 4.374664141464968) * q + 2.938163982698783) /
    ((low * q + 3.754408661907416) * q + 1)
  );
}

/** The inverse of the standard normal distribution, by Acklam's approximation: good to nine digits. */
function normalQuantile(probability: number): number {
  if (probability < TAIL) return lowerTail(probability);
  if (probability > 1 - TAIL) return -lowerTail(1 - probability);
  const q = probability - 0.5;
  const r = q * q;
  const high = (-39.69683028665376 * r + 220.9460984245205) * r - 275.9285104469687;
  const low = (-54.47609879822406 * r + 161.5858368580409) * r - 155.6989798598866;
  return (
    ((((high * r + 138.357751867269) * r - 30.66479806614716) * r + 2.506628277459239) * q) /
    (((low * r + 66.80131188771972) * r - 13.28068155288572) * r + 1)
  );
}

const CELLS = 4096;
/** Nearer the ends, the quantile curves too much to interpolate. */
const TAIL_CELLS = 16;
const TABLE = Float64Array.from({ length: CELLS }, (_, cell) => normalQuantile(Math.max(cell, 1) / CELLS));

/** Standard normal numbers from uniform ones, to within 0.0002. The formula would take half of an analysis's time. */
export function writeNormals(uniforms: Float64Array, normals: Float64Array): void {
  for (let i = 0; i < uniforms.length; i++) {
    const position = uniforms[i] * CELLS;
    const cell = position | 0;
    if (cell < TAIL_CELLS || cell >= CELLS - TAIL_CELLS) normals[i] = normalQuantile(uniforms[i]);
    else normals[i] = TABLE[cell] + (position - cell) * (TABLE[cell + 1] - TABLE[cell]);
  }
}

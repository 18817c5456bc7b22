import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { TERMS } from '../../model/terms.js';
import { between, section } from '../../text/fields.js';

type Square = readonly (readonly number[])[];

/** The names let a user add, remove and reorder coefficients without touching the matrix. */
export interface CorrelationEntry {
  readonly names: readonly string[];
  readonly matrix: Square;
}

const ROUNDING_ERROR = 1e-9;

const leastEigenvalue = (matrix: Square): number =>
  Math.min(
    ...new EigenvalueDecomposition(new Matrix(matrix as number[][]), { assumeSymmetric: true })
      .realEigenvalues,
  );

function flaw({ names, matrix }: CorrelationEntry): string | undefined {
  if (new Set(names).size < names.length) return 'names a coefficient twice';
  if (matrix.length !== names.length || matrix.some((row) => row.length !== names.length))
    return `needs ${names.length} rows of ${names.length} numbers, one for each name`;
  if (matrix.some((row, i) => row[i] !== 1 || row.some((value, j) => value !== matrix[j][i])))
    return 'must be symmetric, with ones on its diagonal';
  return leastEigenvalue(matrix) < -ROUNDING_ERROR
    ? 'is not positive semi-definite, as every correlation matrix is'
    : undefined;
}

export const correlationSchema = section<CorrelationEntry>({
  names: ['names', z.array(z.enum([...TERMS.keys()])).min(1)],
  matrix: ['matrix', z.array(z.array(between(-1, 1)))],
}).superRefine((entry, context) => {
  const message = flaw(entry);
  if (message) context.addIssue({ code: 'custom', message });
});

const SHRINKAGES = [0, 1e-5, 1e-4, 1e-3];

/**
 * As few decimals as keep the best-known combination of coefficients as well known as it is. Where even six
 * would leave the matrix indefinite, the correlations are weakened a little, which errs on the side of caution.
 */
export function roundedCorrelation(matrix: Square): Square {
  const rounded = (decimals: number, shrinkage = 0): Square =>
    matrix.map((row, i) =>
      row.map((value, j) =>
        i === j ? 1 : Number((((value + matrix[j][i]) / 2) * (1 - shrinkage)).toFixed(decimals)),
      ),
    );
  const exact = leastEigenvalue(rounded(15));
  const faithful = [3, 4, 5]
    .map((decimals) => rounded(decimals))
    .find((candidate) => Math.abs(leastEigenvalue(candidate) - exact) < 0.02 * exact);
  return (
    faithful ??
    SHRINKAGES.map((shrinkage) => rounded(6, shrinkage)).find(
      (candidate) => leastEigenvalue(candidate) > ROUNDING_ERROR,
    ) ??
    rounded(6)
  );
}

export function correlationFor(names: readonly string[], entry: CorrelationEntry): Square {
  const rows = names.map((name) => entry.names.indexOf(name));
  return rows.map((row, i) => rows.map((column, j) => entry.matrix[row]?.[column] ?? Number(i === j)));
}

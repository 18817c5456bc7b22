import { sum } from 'd3-array';
import { determinant, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { fromMatrix, type Quaternion } from '../math/rotation.js';
import { triple, type Mat3, type Vec3 } from '../math/vector.js';

/** Wahba's problem: the rotation that best turns each first vector into its second. Lengths are weights. */
export function bestRotation(pairs: readonly (readonly [from: Vec3, to: Vec3])[]): Quaternion {
  const entry = (i: number, j: number): number => sum(pairs, ([from, to]) => to[i] * from[j]);
  const profile = new Matrix(triple((i) => triple((j) => entry(i, j))));
  const { leftSingularVectors: left, rightSingularVectors: right } = new SingularValueDecomposition(profile);
  const proper = Matrix.diag([1, 1, determinant(left) * determinant(right)]);
  return fromMatrix(left.mmul(proper).mmul(right.transpose()).to2DArray() as unknown as Mat3);
}

import { range } from 'd3-array';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { rowOf, rowsIn } from '../../src/flight/series.js';
import { nedFromBodyAt, positionAt, positionOf } from '../../src/flight/track.js';
import { compose, inverse, toEuler, toRotationVector, wrapped } from '../../src/math/rotation.js';
import { DEGREE, norm } from '../../src/math/vector.js';

const rowsOf = (track, spanS = [-Infinity, Infinity]) => range(...rowsIn(track, spanS));

export const positionErrorNedM = (track, truth, row) =>
  offsetNedM(positionAt(truth, track.timeS[row]), positionOf(track, row));

export const largestErrorM = (track, truth, spanS) =>
  rowsOf(track, spanS).reduce(
    (largest, row) => Math.max(largest, norm(positionErrorNedM(track, truth, row))),
    0,
  );

export const attitudeErrorNedRad = (track, truth, row) =>
  toRotationVector(
    compose(nedFromBodyAt(track, track.timeS[row]), inverse(nedFromBodyAt(truth, track.timeS[row]))),
  );

/** Of roll, pitch and yaw. */
export function rmsEulerErrorsDeg(track, truth, spanS) {
  const rows = rowsOf(track, spanS);
  const squares = [0, 0, 0];
  for (const row of rows) {
    const actual = toEuler(nedFromBodyAt(truth, track.timeS[row]));
    rowOf(track.eulerRad, row).forEach(
      (angle, axis) => (squares[axis] += wrapped(angle - actual[axis]) ** 2),
    );
  }
  return squares.map((total) => Math.sqrt(total / rows.length) / DEGREE);
}

/** A stream without the rows for which `drop` holds. */
export function withoutRows(stream, drop) {
  const keep = (column) =>
    Array.isArray(column)
      ? column.map(keep)
      : (column.filter?.((_, row) => !drop(stream.timeS[row])) ?? column);
  return Object.fromEntries(Object.entries(stream).map(([key, column]) => [key, column && keep(column)]));
}

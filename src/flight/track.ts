import { bisectRight } from 'd3-array';
import { moved, offsetNedM, type Geodetic } from '../earth/wgs84.js';
import {
  compose,
  fromEuler,
  fromRotationVector,
  inverse,
  toRotationVector,
  type Quaternion,
} from '../math/rotation.js';
import { clamp, scaled } from '../math/vector.js';
import type { Columns3, Stream } from './flight.js';
import { asColumns, rowOf } from './series.js';

export interface Positions extends Stream {
  readonly latitudeRad: Float64Array;
  readonly longitudeRad: Float64Array;
  readonly heightM: Float64Array;
}

/** The motion of the centre of mass: estimated by a filter, or true in a simulation. */
export interface Track extends Positions {
  readonly velocityNedMps: Columns3;
  /** Roll, pitch and yaw of the body. */
  readonly eulerRad: Columns3;
  readonly positionSigmaNedM?: Columns3;
  readonly attitudeSigmaNedRad?: Columns3;
  readonly windNedMps?: Columns3;
}

export const positionOf = (positions: Positions, row: number): Geodetic => ({
  latitudeRad: positions.latitudeRad[row],
  longitudeRad: positions.longitudeRad[row],
  heightM: positions.heightM[row],
});

function bracket(timeS: Float64Array, atS: number): [before: number, after: number, share: number] {
  if (timeS.length < 2) return [0, 0, 0];
  const after = clamp(bisectRight(timeS, atS), 1, timeS.length - 1);
  // A step beyond either end is extrapolated, so that tracks with slightly different ends compare fairly.
  return [after - 1, after, clamp((atS - timeS[after - 1]) / (timeS[after] - timeS[after - 1]), -1, 2)];
}

export function positionAt(positions: Positions, atS: number): Geodetic {
  const [before, after, share] = bracket(positions.timeS, atS);
  const origin = positionOf(positions, before);
  return moved(origin, scaled(offsetNedM(origin, positionOf(positions, after)), share));
}

export function nedFromBodyAt(track: Track, atS: number): Quaternion {
  const [before, after, share] = bracket(track.timeS, atS);
  const start = fromEuler(rowOf(track.eulerRad, before));
  const turnRad = toRotationVector(compose(inverse(start), fromEuler(rowOf(track.eulerRad, after))));
  return compose(start, fromRotationVector(scaled(turnRad, share)));
}

/** East and north of the track's first position. */
export function groundTrackM(track: Track): { x: Float64Array; y: Float64Array } {
  const [y, x] = asColumns(
    Array.from(track.timeS, (_, row) => offsetNedM(positionOf(track, 0), positionOf(track, row))),
  );
  return { x, y };
}

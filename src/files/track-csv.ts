import type { Track } from '../flight/track.js';
import { DEGREE } from '../math/vector.js';
import { csvTable, vectorColumns, type Column } from './csv-table.js';

/** A track as CSV, in pieces. Positions keep a tenth of a millimetre. */
export function trackCsv(track: Track): Generator<string> {
  return csvTable([
    ['time_s', track.timeS, 6],
    ['lat_deg', track.latitudeRad, 9, DEGREE],
    ['lon_deg', track.longitudeRad, 9, DEGREE],
    ['height_m', track.heightM, 4],
    ...vectorColumns('vel', 'ned', 'mps', 4, track.velocityNedMps),
    ...['roll', 'pitch', 'yaw'].map((name, axis): Column => [`${name}_deg`, track.eulerRad[axis], 4, DEGREE]),
    ...vectorColumns('sigma', 'ned', 'm', 4, track.positionSigmaNedM),
    ...vectorColumns('wind', 'ned', 'mps', 4, track.windNedMps),
  ]);
}

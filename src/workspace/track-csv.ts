import type { Columns3 } from '../flight/flight.js';
import type { Track } from '../flight/track.js';
import { DEGREE } from '../math/vector.js';
import { csvTable, type Column } from './csv-table.js';

const ned = (name: string, unit: string, columns?: Columns3): Column[] =>
  columns?.map((values, axis) => [`${name}_${'ned'[axis]}_${unit}`, values, 4]) ?? [];

/** A track as CSV, in pieces. Positions keep a tenth of a millimetre. */
export function trackCsv(track: Track): Generator<string> {
  return csvTable([
    ['time_s', track.timeS, 6],
    ['lat_deg', track.latitudeRad, 9, DEGREE],
    ['lon_deg', track.longitudeRad, 9, DEGREE],
    ['height_m', track.heightM, 4],
    ...ned('vel', 'mps', track.velocityNedMps),
    ...['roll', 'pitch', 'yaw'].map((name, axis): Column => [`${name}_deg`, track.eulerRad[axis], 4, DEGREE]),
    ...ned('sigma', 'm', track.positionSigmaNedM),
    ...ned('wind', 'mps', track.windNedMps),
  ]);
}

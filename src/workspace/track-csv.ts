import type { Columns3 } from '../flight/flight.js';
import type { Track } from '../flight/track.js';
import { DEGREE } from '../math/vector.js';

type Column = readonly [header: string, values: Float64Array, decimals: number, unit?: number];

const ROWS_IN_A_PIECE = 5000;

const ned = (name: string, unit: string, columns?: Columns3): Column[] =>
  columns?.map((values, axis) => [`${name}_${'ned'[axis]}_${unit}`, values, 4]) ?? [];

/** A track as CSV, in pieces. Positions keep a tenth of a millimetre. */
export function* trackCsv(track: Track): Generator<string> {
  const columns: Column[] = [
    ['time_s', track.timeS, 6],
    ['lat_deg', track.latitudeRad, 9, DEGREE],
    ['lon_deg', track.longitudeRad, 9, DEGREE],
    ['height_m', track.heightM, 4],
    ...ned('vel', 'mps', track.velocityNedMps),
    ...['roll', 'pitch', 'yaw'].map((name, axis): Column => [`${name}_deg`, track.eulerRad[axis], 4, DEGREE]),
    ...ned('sigma', 'm', track.positionSigmaNedM),
    ...ned('wind', 'mps', track.windNedMps),
  ];
  let piece = `${columns.map(([header]) => header).join(',')}\n`;
  for (let row = 0; row < track.timeS.length; row++) {
    const cells = columns.map(([header, values, decimals, unit = 1]) => {
      if (!Number.isFinite(values[row]))
        throw new Error(`${header} is ${values[row]} at ${track.timeS[row]} s`);
      return (values[row] / unit).toFixed(decimals);
    });
    piece += `${cells.join(',')}\n`;
    if (row % ROWS_IN_A_PIECE !== ROWS_IN_A_PIECE - 1) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

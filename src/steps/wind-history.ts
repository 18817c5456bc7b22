import { asColumns } from '../flight/series.js';
import type { Vec3 } from '../math/vector.js';
import type { WindHistory } from './results.js';

export function windHistory(
  flight: string,
  rows: readonly { timeS: number; windNedMps: Vec3 }[],
): WindHistory {
  const windNedMps = asColumns(rows.map((row) => row.windNedMps));
  return { flight, timeS: Float64Array.from(rows, ({ timeS }) => timeS), windNedMps };
}

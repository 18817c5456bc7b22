import { readFile } from 'node:fs/promises';
import { InputError } from '../../errors/input-error.js';
import { quoted } from '../../logs/common/text.js';
import { headerKey } from '../../logs/csv/header.js';
import { readTable, type TableColumn } from '../../logs/csv/table.js';
import type { Waypoint } from '../../simulate/scenario.js';
import { fileError } from '../disk/file-errors.js';

const LIMITS = {
  north_m: [-1e5, 1e5],
  east_m: [-1e5, 1e5],
  up_m: [-1000, 5000],
  airspeed_mps: [3, 100],
} as const;
type Heading = keyof typeof LIMITS;

const LAYOUT = 'The columns are north_m, east_m and up_m from the launch site, and optionally airspeed_mps.';

export async function readWaypoints(file: string): Promise<Waypoint[]> {
  const bytes = await readFile(file).catch((error) => Promise.reject(fileError(error, 'read', file)));
  const { columns, lines, headerLine, findings } = readTable(bytes, ['north_m'], file);
  if (findings.length > 0) throw new InputError(findings[0].message, LAYOUT);
  const named = (heading: string): TableColumn | undefined =>
    columns.find(({ name }) => headerKey(name) === headerKey(heading));
  const unknown = columns.find((column) => !Object.keys(LIMITS).some((heading) => named(heading) === column));
  if (unknown)
    throw new InputError(`unknown column ${quoted(unknown.name)}`, LAYOUT, { file, line: headerLine });

  const cell = (heading: Heading, row: number): number => {
    const [value, [least, most]] = [named(heading)?.values[row] ?? NaN, LIMITS[heading]];
    if (value >= least && value <= most) return value;
    throw new InputError(`must be a number from ${least} to ${most}`, LAYOUT, {
      file,
      line: lines[row],
      at: heading,
    });
  };
  const speeds = named('airspeed_mps');
  const waypoints = Array.from(lines, (line, row): Waypoint => ({
    northM: cell('north_m', row),
    eastM: cell('east_m', row),
    upM: cell('up_m', row),
    ...(speeds &&
      (!Number.isNaN(speeds.values[row]) || speeds.text?.line === line) && {
        airspeedMps: cell('airspeed_mps', row),
      }),
  }));
  if (new Set(waypoints.map(({ northM, eastM }) => `${northM} ${eastM}`)).size < 2)
    throw new InputError('a route needs two different places', 'Add a waypoint.', { file });
  return waypoints;
}

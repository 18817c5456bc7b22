import { loadGeoid } from '../earth/geoid.js';
import { InputError } from '../errors/input-error.js';
import { spanOf } from '../flight/series.js';
import type { ColumnMap } from './column-map.js';
import { CSV_STREAMS, readCsvFlight } from './csv/flight.js';
import { LONGEST_LOG_S } from './limits.js';
import { looksLikePos, readPos } from './pos/read.js';
import { spanText, type Recording } from './recording.js';
import { decodeText } from './text.js';

/** Reads one file of any format, which is known by its content where it has a mark. */
export function readRecording(bytes: Uint8Array, path: string, columns?: ColumnMap): Recording {
  const start = decodeText(bytes.subarray(0, 4096), path);
  if (looksLikePos(start) || /\.(pos|llh)(\.gz)?$/i.test(path)) return readPos(bytes, path);
  const table = { path, bytes };
  return readCsvFlight(path, Object.fromEntries(CSV_STREAMS.map((stream) => [stream, table])), columns);
}

/** The recording within the limits, and with its heights above the ellipsoid. */
export async function finished(log: Recording): Promise<Recording> {
  const { imu, gnss, baro, airspeed, commands } = log;
  for (const [name, stream] of [...Object.entries({ imu, gnss, baro, airspeed }), ...commands]) {
    if (!stream || spanOf(stream)[1] - spanOf(stream)[0] <= LONGEST_LOG_S) continue;
    throw new InputError(
      `its times run from ${spanText(spanOf(stream))}, longer than the limit of ${LONGEST_LOG_S / 3600} hours`,
      log.format === 'csv'
        ? 'If they are not seconds, give their unit under `columns:`. Otherwise remove stray rows, or cut the log down to one flight.'
        : 'Cut the log down to one flight.',
      { file: log.source, at: name },
    );
  }
  if (!gnss || !log.gnssAboveGeoid) return log;
  const undulationM = await loadGeoid();
  const heightM = gnss.heightM.map(
    (height, row) => height + undulationM(gnss.latitudeRad[row], gnss.longitudeRad[row]),
  );
  const message = `${log.source}: heights above sea level were moved to the ellipsoid with the EGM96 geoid.`;
  return {
    ...log,
    gnss: { ...gnss, heightM },
    gnssAboveGeoid: false,
    findings: [...log.findings, { severity: 'note', code: 'geoid-applied', message }],
  };
}

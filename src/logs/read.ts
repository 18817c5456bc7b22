import { loadGeoid } from '../earth/geoid.js';
import { assemble } from './autopilot/assemble.js';
import { isBlackbox, logStarts } from './blackbox/header.js';
import { readInav } from './blackbox/inav.js';
import type { ColumnMap } from './common/column-map.js';
import { endsOf, glimpsesOf, isSlowToRead, refuseLongStreams } from './common/limits.js';
import type { Recording } from './common/recording.js';
import { textOf } from './common/text.js';
import { CSV_STREAMS, readCsvFlight } from './csv/flight.js';
import { readArdupilot } from './dataflash/ardupilot.js';
import { isDataflash, openDataflash } from './dataflash/container.js';
import { isDataflashText, openDataflashText } from './dataflash/text-container.js';
import { refuseForeignFile, refuseSdlog2 } from './common/foreign.js';
import { readTlog } from './mavlink/read-tlog.js';
import { isTlog } from './mavlink/tlog.js';
import { looksLikePos, readPos } from './pos/read.js';
import { isUlog, openUlog } from './ulog/container.js';
import { readPx4 } from './ulog/px4.js';

export interface ReadOptions {
  readonly columns?: ColumnMap;
  /** Fit an autopilot's clock only to the fixes before this time, so that those of an outage have no influence. */
  readonly clockUntilS?: number;
}

/** Reads one file of any format, which is known by its content where it has a mark. */
export function readRecording(
  bytes: Uint8Array,
  path: string,
  { columns, clockUntilS }: ReadOptions = {},
): Recording {
  if (isUlog(bytes)) return assemble(readPx4(openUlog(bytes, path), path), clockUntilS);
  if (isDataflash(bytes)) {
    refuseSdlog2(bytes, path);
    return assemble(readArdupilot(openDataflash(bytes, path), path), clockUntilS);
  }
  refuseForeignFile(bytes, path);
  if (isTlog(bytes, path)) return readTlog(bytes, path);
  if (isBlackbox(bytes)) return assemble(readInav(bytes, path, columns));
  const start = textOf(bytes.subarray(0, 4096));
  if (isDataflashText(start))
    return assemble(readArdupilot(openDataflashText(bytes, path), path), clockUntilS);
  if (looksLikePos(start) || /\.(pos|llh)(\.gz)?$/i.test(path)) return readPos(bytes, path);
  const table = { path, bytes };
  return readCsvFlight(path, Object.fromEntries(CSV_STREAMS.map((stream) => [stream, table])), columns);
}

/** Enough of a large file to show how long it lasts, and never more than that. A small one stays whole. */
export function excerptOf(bytes: Uint8Array): Uint8Array {
  if (!isSlowToRead(bytes)) return bytes;
  return isBlackbox(bytes) ? glimpsesOf(bytes, logStarts(bytes)) : endsOf(bytes);
}

/** The recording within the limits, and with its heights above the ellipsoid. */
export async function finished(log: Recording): Promise<Recording> {
  const { imu, gnss, baro, airspeed, mag, commands } = log;
  if (log.format === 'csv')
    refuseLongStreams(log.source, log.format, [
      ...Object.entries({ imu, gnss, baro, airspeed, mag }),
      ...commands,
    ]);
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

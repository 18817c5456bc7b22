import { resolve } from 'node:path';
import { InputError } from '../../errors/input-error.js';
import type { Span } from '../../flight/flight.js';
import { overlap } from '../../flight/spans.js';
import { channelName } from '../../logs/common/recording.js';
import { readCalibration } from '../calibration-file.js';
import { hashFlights } from '../flights.js';
import { sha256OfFile } from '../disk/hash.js';
import { filesOfLog } from '../read-log.js';
import { readFlownLogs, withFlights } from './flights.js';
import { requireChannels } from './prior.js';

export interface AddedLog {
  readonly calibrationPath: string;
  readonly log: string;
  readonly ppk?: string;
}

/** The keys of a calibration file's flight, but for its role and paths. */
export type AddedFlight = { readonly name: string; readonly window_s: Span } & Record<string, unknown>;

/** The flights of one more log, read like the file's last, and without those that the file has. Nothing is written. */
export async function flightsToAdd({ calibrationPath, log, ppk }: AddedLog): Promise<AddedFlight[]> {
  const file = await readCalibration(calibrationPath);
  const { columns, ignoredChannels } = file.flights[file.flights.length - 1];
  const names = file.flights.map(({ name }) => name);
  const read = await readFlownLogs([resolve(log)], ppk ? [ppk] : [], columns);
  const [flown] = withFlights(read, file.calibration.actuators, names);
  requireChannels(
    flown.log,
    Object.values(file.calibration.actuators).flatMap(({ bench, channels = {} }) =>
      bench ? [bench.channel] : Object.keys(channels),
    ),
  );
  const own = await Promise.all((await filesOfLog(log, columns)).map(sha256OfFile));
  const hashes = await hashFlights(file);
  const same = file.flights.filter((_, i) =>
    own.every((hash) => hashes[i].some(({ sha256 }) => sha256 === hash)),
  );
  const fresh = flown.flights.filter(
    ({ windowS }) => !same.some((other) => overlap(other.windowS ?? windowS, windowS)),
  );
  if (fresh.length === 0)
    throw new InputError(
      `this log is there already, as flight "${same[0].name}"`,
      'Name the log of a new flight.',
    );
  const takesColumns = flown.log.format === 'csv' || flown.log.format === 'blackbox';
  const ignored = ignoredChannels?.filter((channel) => flown.log.commands.has(channelName(channel)));
  return fresh.map(({ name, windowS }) => ({
    name,
    window_s: windowS,
    ...(takesColumns && columns && { columns }),
    ...(ignored?.length && { ignore_channels: ignored }),
  }));
}

import { ZERO_CELSIUS_K } from '../earth/atmosphere.js';
import { nearest } from '../errors/nearest.js';
import type { Flight, FlightInput, Log } from '../flight/flight.js';
import { withLoggerSettings } from '../flight/logger-settings.js';
import { screened } from '../flight/screened-log.js';
import { spanOf } from '../flight/series.js';
import { channelName } from '../logs/common/recording.js';
import { requireFlight } from '../logs/require-flight.js';
import type { Platform } from '../model/platform.js';
import { actuatorsIn } from '../model/terms.js';
import type { Provenance } from '../review/result.js';
import { fastSpeedMps } from '../steps/1-lever-arms/airframe-check.js';
import { BUILTIN_LOGS, requirePossible, type CalibrationFile } from './calibration-file.js';
import { sha256OfFile } from './disk/hash.js';
import { filesOfLog, readLog, type LogOptions } from './read-log.js';

/** A log from a file or folder, or one of the built-in flights. */
export async function openLog(path: string, options?: LogOptions): Promise<Log> {
  const builtin = BUILTIN_LOGS.get(path);
  if (builtin) return (await import('../simulate/demo.js')).demoFlight(builtin);
  return readLog(path, options);
}

function checkChannels(file: CalibrationFile, flight: Flight): void {
  const logged = [...flight.commands.keys()];
  for (const [name, { channels = {}, bench }] of actuatorsIn(file.calibration.actuators)) {
    const missing = (bench ? [bench.channel] : Object.keys(channels)).find(
      (channel) => !logged.includes(channel),
    );
    if (missing === undefined) continue;
    const guess = nearest(missing, logged);
    throw file.errorAt(
      ['actuators', name, ...(bench ? ['bench', 'channel'] : ['channels', missing])],
      `${flight.source} has no such channel`,
      guess ? `Did you mean ${guess}?` : `Its channels are: ${logged.join(', ')}.`,
    );
  }
}

function checkWindow(file: CalibrationFile, index: number, flight: Flight): void {
  const { windowS } = file.flights[index];
  const [startS, endS] = spanOf(flight.imu);
  if (windowS && (windowS[1] <= startS || windowS[0] >= endS))
    throw file.errorAt(
      ['flights', index, 'window_s'],
      `lies outside the log, which runs from ${startS.toFixed(1)} to ${endS.toFixed(1)} s`,
      'Use the times that `vdmcal inspect` shows, or remove the window.',
    );
}

/** One platform serves all flights, so all are read with one autopilot's settings: the prior's, else the last calibration flight's. */
function onOneSetting(inputs: readonly FlightInput[], prior: Platform | undefined): FlightInput[] {
  const last = inputs.findLast(({ role }) => role === 'calibration')?.flight;
  const wanted = last && withLoggerSettings(last, prior?.loggedWith).log.settings;
  return inputs.map((input) => {
    const { log, findings } = withLoggerSettings(input.flight, wanted);
    return findings.length > 0
      ? { ...input, flight: { ...log, findings: [...log.findings, ...findings] } }
      : input;
  });
}

/** Reads the flights of a calibration file, without their wild samples. A log that several of them name is read once. */
export async function loadFlights(file: CalibrationFile): Promise<FlightInput[]> {
  const read = new Map<string, Flight>();
  const inputs: FlightInput[] = [];
  for (const [index, source] of file.flights.entries()) {
    const key = JSON.stringify([source.log, source.ppk, source.columns]);
    const flight = read.get(key) ?? screened(requireFlight(await openLog(source.log, source)));
    read.set(key, flight);
    checkChannels(file, flight);
    checkWindow(file, index, flight);
    const { name, role, windowS, temperatureC, loading, ignoredChannels } = source;
    inputs.push({
      name,
      role,
      flight,
      windowS,
      temperatureK: temperatureC === undefined ? undefined : temperatureC + ZERO_CELSIUS_K,
      loading,
      ignoredChannels: ignoredChannels?.map(channelName),
    });
  }
  requirePossible(file.calibration.airframe, file.errorAt, fastSpeedMps([...read.values()]));
  return onOneSetting(inputs, file.calibration.prior);
}

/** For each flight, the files that it is read from. */
export async function hashFlights(file: CalibrationFile): Promise<Provenance['inputs'][]> {
  const hashes = new Map<string, string>();
  const flights: Provenance['inputs'][] = [];
  for (const { log, ppk, columns } of file.flights) {
    const paths = BUILTIN_LOGS.has(log)
      ? []
      : [...new Set([...(await filesOfLog(log, columns)), ...(ppk ? [ppk] : [])])];
    for (const path of paths) if (!hashes.has(path)) hashes.set(path, await sha256OfFile(path));
    flights.push(
      paths.map((path) => ({
        file: path,
        sha256: hashes.get(path)!,
      })),
    );
  }
  return flights;
}

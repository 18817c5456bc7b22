import { existsSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import type { Finding } from '../errors/finding.js';
import type { FlightInput } from '../flight/flight.js';
import { decodeText } from '../logs/common/text.js';
import { ROLES } from '../model/terms.js';
import { loadingFault } from '../model/with-loading.js';
import { imuErrorsFromKalibr } from '../noise/kalibr.js';
import { DEFAULT_OUTAGE, type Calibration } from '../model/calibration.js';
import { overlaid } from '../model/given.js';
import type { Airframe } from '../model/platform.js';
import type { Provenance } from '../review/result.js';
import { impossibleFigure } from '../steps/1-lever-arms/airframe-check.js';
import { requireActuators } from './format/aircraft.js';
import { calibrationSchema, type CalibrationEntry, type FlightEntry } from './format/calibration.js';
import type { KeyPath } from './format/outline.js';
import { decodeYaml, parseYaml, readYamlBytes, type YamlSource } from './format/yaml-source.js';
import { sha256 } from './disk/hash.js';
import { parsePlatform } from './platform-file.js';
import { lastPart } from './private-paths.js';

/** `log: builtin:NAME` is one of the demo's simulated flights. */
export const BUILTIN_LOGS: ReadonlyMap<string, FlightInput['role']> = new Map([
  ['builtin:calibration', 'calibration'],
  ['builtin:evaluation', 'evaluation'],
]);

/** Where a flight is found. Its paths can be opened from the working directory. */
type FlightSource = FlightEntry & Pick<FlightInput, 'name' | 'role'>;

export interface CalibrationFile {
  readonly path: string;
  readonly calibration: Calibration;
  readonly flights: readonly FlightSource[];
  /** This file, and the YAML files that it names, by their paths. */
  readonly inputs: Provenance['inputs'];
  /** What the earlier platform was made from. */
  readonly prior?: { readonly inputs: Provenance['inputs'] };
  readonly findings: readonly Finding[];
  readonly errorAt: YamlSource['errorAt'];
}

/** A path in a calibration file is relative to that file, and may have been typed on Windows. */
export const pathFrom = (calibrationPath: string, written: string): string =>
  isAbsolute(written) ? written : join(dirname(calibrationPath), written.replaceAll('\\', '/'));

type Locate = (written: string, keyPath: KeyPath) => string;

function flightSources(entry: CalibrationEntry, source: YamlSource, locate: Locate): FlightSource[] {
  const flights = entry.flights.map((flight, i): FlightSource => {
    const builtin = BUILTIN_LOGS.has(flight.log);
    if (builtin && (flight.ppk || flight.columns))
      throw source.errorAt(['flights', i], 'a built-in flight takes no ppk or columns', 'Remove them.');
    const fault = flight.loading && loadingFault(entry.airframe, flight.loading);
    if (fault) throw source.errorAt(['flights', i, 'loading', fault.key], fault.problem, fault.cure);
    return {
      ...flight,
      name: flight.name ?? `flight ${i + 1}`,
      role: flight.role ?? 'calibration',
      log: builtin ? flight.log : locate(flight.log, ['flights', i, 'log']),
      ppk: flight.ppk && locate(flight.ppk, ['flights', i, 'ppk']),
    };
  });
  const repeated = flights.findIndex(({ name }, i) => flights.findIndex((other) => other.name === name) < i);
  if (repeated >= 0)
    throw source.errorAt(['flights', repeated, 'name'], 'another flight has this name', 'Give each its own.');
  if (!flights.some(({ role }) => role === 'calibration'))
    throw source.errorAt(
      ['flights'],
      'there is no flight to calibrate on',
      'Give one of them `role: calibration`.',
    );
  return flights;
}

function checkActuators(entry: CalibrationEntry, source: YamlSource): void {
  if (Object.keys(entry.actuators).length === 0)
    throw source.errorAt(
      ['actuators'],
      'lists no actuator',
      `Add those of ${ROLES.join(', ')} that the aircraft has.`,
    );
  const named = Object.keys(entry.coefficients ?? {}).filter((name) => !entry.coefficients?.[name]?.omit);
  requireActuators(named, entry, source);
}

export function requirePossible(airframe: Airframe, errorAt: YamlSource['errorAt'], speedMps?: number): void {
  const impossible = impossibleFigure(airframe, speedMps);
  if (impossible) throw errorAt(['airframe', impossible.key], impossible.problem, impossible.cure);
}

/** Checks the content of a calibration file that is, or will be, at `path`, and reads the YAML files that it names. */
export async function parseCalibration(content: string | Uint8Array, path: string): Promise<CalibrationFile> {
  const source = parseYaml(typeof content === 'string' ? content : decodeText(content, path), path);
  const { document, errorAt } = source;
  if (!document.has('flights') && document.has('coefficients'))
    throw errorAt(
      [],
      'has no flights: it looks like a platform file',
      'Name the calibration file instead. `vdmcal init` writes one from a log.',
    );
  const entry = decodeYaml(source, calibrationSchema);
  requirePossible(entry.airframe, errorAt);
  checkActuators(entry, source);

  const locate: Locate = (written, keyPath) => {
    const found = pathFrom(path, written);
    if (existsSync(found)) return found;
    throw errorAt(
      keyPath,
      `there is no such file or folder: ${found}`,
      'Paths are relative to the calibration file.',
    );
  };
  const inputs = [{ file: path, sha256: sha256(content) }];
  async function include(written: string, keyPath: KeyPath): Promise<[text: string, file: string]> {
    const file = locate(written, keyPath);
    const bytes = await readYamlBytes(file);
    inputs.push({ file, sha256: sha256(bytes) });
    return [decodeText(bytes, file), file];
  }

  const flights = flightSources(entry, source, locate);
  const prior = entry.prior ? parsePlatform(...(await include(entry.prior, ['prior']))) : undefined;
  const { kalibr, ...givenImu } = entry.sensors?.imu ?? {};
  let imu = givenImu;
  if (kalibr) {
    const [text, file] = await include(kalibr, ['sensors', 'imu', 'kalibr']);
    // OpenCV's tools start the file with a directive that is not YAML.
    imu = overlaid(imuErrorsFromKalibr(parseYaml(text.replace(/^%YAML:.*/, ''), file).data, file), givenImu);
  }

  const calibration: Calibration = {
    name: entry.name ?? basename(path, extname(path)),
    airframe: entry.airframe,
    centreOfMassM: entry.centreOfMassM,
    sensors: { ...entry.sensors, imu },
    actuators: entry.actuators,
    coefficients: (entry.coefficients ?? {}) as Calibration['coefficients'],
    prior: prior?.platform,
    processNoise: entry.processNoise ?? {},
    states: entry.states ?? {},
    coefficientMode: entry.coefficientMode,
    outage: { ...DEFAULT_OUTAGE, ...entry.outage },
    requirement: entry.requirement,
  };
  const findings: Finding[] = [];
  if (prior?.record.checks?.passed === false)
    findings.push({
      severity: 'warning',
      code: 'prior-failed-checks',
      message: `The prior, ${lastPart(entry.prior!)}, failed its own checks.`,
      cure: 'Remove `prior`, or name a platform that passed.',
    });
  const priorFile = prior && { inputs: prior.record.provenance?.inputs ?? [] };
  return { path, calibration, flights, inputs, prior: priorFile, findings, errorAt };
}

export const readCalibration = async (path: string): Promise<CalibrationFile> =>
  parseCalibration(await readYamlBytes(path), path);

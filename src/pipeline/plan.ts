import { QUICK_RUN, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { BUILTIN_LOGS, readCalibration, type CalibrationFile } from '../files/calibration-file.js';
import { sha256 } from '../files/disk/hash.js';
import { hashFlights } from '../files/flights.js';
import { OUTAGE_LIMITS_S } from '../files/format/calibration.js';
import { isPlainObject } from '../files/format/plain-object.js';
import type { PlatformRecord } from '../files/format/record.js';
import { lastPart, sharedColumns } from '../files/private-paths.js';
import { PROGRAM_VERSION } from '../files/program.js';
import type { Calibration, OutageSettings } from '../model/calibration.js';
import type { Provenance } from '../review/result.js';
import { resolveLeverArms } from '../steps/1-lever-arms/lever-arms.js';
import type { LeverArmResult } from '../steps/results.js';
import { codeVersion } from './code-version.js';
import type { PipelineRequest, Stage } from './stages.js';

/** All that can be known of a run without parsing its logs. */
export interface Plan extends Pick<PipelineRequest, 'quick' | 'largeErrors'> {
  readonly file: CalibrationFile;
  /** With the request's outage. */
  readonly calibration: Calibration;
  /** Takes no time, and the later keys depend on it. */
  readonly leverArms: LeverArmResult;
  readonly provenance: NonNullable<PlatformRecord['provenance']>;
  /** Of all that the run reads. */
  readonly paths: readonly string[];
  readonly keys: Readonly<Record<Stage, string>>;
}

const sortedKeys = (_: string, value: unknown): unknown =>
  isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

const keyOf = (...inputs: unknown[]): string => sha256(JSON.stringify(inputs, sortedKeys)).slice(0, 24);

function outageOf(request: PipelineRequest, inFile: OutageSettings): OutageSettings {
  const { durationS = inFile.durationS, beforeEndS = inFile.beforeEndS } = request.outage ?? {};
  const { least, most } = OUTAGE_LIMITS_S;
  if (durationS >= least && durationS <= most && (beforeEndS ?? 0) >= 0 && (beforeEndS ?? 0) <= most)
    return { durationS, beforeEndS };
  throw new InputError(
    `an outage cannot last ${durationS} s and end ${beforeEndS ?? 0} s before the flight does`,
    `Its duration must lie between ${least} and ${most} s, and the time before the end between 0 and ${most} s.`,
  );
}

function leverArmsOf({ calibration, errorAt }: CalibrationFile): LeverArmResult {
  try {
    return resolveLeverArms(calibration);
  } catch (error) {
    // The step knows the key, but not the file.
    if (!(error instanceof InputError) || !error.place.at) throw error;
    throw errorAt(error.place.at.split('.'), error.problem, error.cure);
  }
}

/** Only a warning: the earlier platform may have used another window of the log, or only been evaluated on it. */
function repeatedFlights(
  { flights, prior }: CalibrationFile,
  flightFiles: readonly Provenance['inputs'][],
): Finding[] {
  const known = new Set(prior?.inputs.map((input) => input.sha256));
  return flights
    .filter(
      ({ role }, i) => role === 'calibration' && flightFiles[i].some((input) => known.has(input.sha256)),
    )
    .map(({ name }) => ({
      severity: 'warning',
      code: 'flight-in-prior',
      flight: name,
      message:
        'The prior was made from this log too. If it calibrated on the same stretch, that counts twice and σ is too small.',
      cure: 'Update a platform only with flights that are new to it, or remove `prior`.',
    }));
}

export async function planRun(request: PipelineRequest): Promise<Plan> {
  const quick = !!request.quick;
  const largeErrors = !quick && !!request.largeErrors;
  const read = await readCalibration(request.calibrationPath);
  const calibration = { ...read.calibration, outage: outageOf(request, read.calibration.outage) };
  const leverArms = leverArmsOf(read);
  const flightFiles = await hashFlights(read);
  const file = {
    ...read,
    findings: [...read.findings, ...repeatedFlights(read, flightFiles), ...(quick ? [QUICK_RUN] : [])],
  };
  const hashed = [...file.inputs, ...flightFiles.flat()];
  const paths = [...hashed.map((input) => input.file), ...file.flights.map(({ log }) => log)];
  const inputs = new Map(
    hashed.map(({ file, sha256 }) => [lastPart(file) + sha256, { file: lastPart(file), sha256 }]),
  );
  const columns = file.flights.findLast((flight) => flight.columns)?.columns;
  const antennaM = leverArms.platform.sensors.gnss.leverArmBodyM;
  const provenance = {
    measuredAntennaM: antennaM.some(Boolean) ? antennaM : undefined,
    columns: columns && sharedColumns(columns),
    programVersion: PROGRAM_VERSION,
    inputs: [...inputs.values()],
    simulatedFlights: file.flights
      .filter(({ log, simulated }) => simulated || BUILTIN_LOGS.has(log))
      .map(({ name }) => name),
  };

  const { name, airframe, sensors, states, actuators } = leverArms.platform;
  const { outage, requirement, ...settings } = calibration;
  const aircraft = keyOf(codeVersion(), name, airframe, sensors, states, actuators);
  // By content, so that neither the working directory nor a move of the files changes it.
  const flights = file.flights.map(
    ({ name, role, log, windowS, columns, temperatureC, loading, ignoredChannels }, i) => [
      {
        name,
        role,
        windowS,
        columns,
        temperatureC,
        loading,
        ignoredChannels,
        builtin: BUILTIN_LOGS.get(log),
      },
      flightFiles[i].map((input) => [lastPart(input.file), input.sha256]),
    ],
  );
  const references = keyOf(aircraft, flights);
  const parameters = keyOf(references, settings, quick);
  const outages = keyOf(parameters, outage, requirement);
  const sensitivity = keyOf(outages, file.findings, largeErrors);
  const keys = {
    leverArms: aircraft,
    references,
    parameters,
    outages,
    sensitivity,
    export: keyOf(sensitivity, provenance),
  };
  return { file, calibration, leverArms, provenance, paths, keys, quick, largeErrors };
}

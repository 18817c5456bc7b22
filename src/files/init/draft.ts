import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { greatest } from 'd3-array';
import { z } from 'zod';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { screened } from '../../flight/screened-log.js';
import { durationS } from '../../flight/spans.js';
import type { ColumnMap } from '../../logs/common/column-map.js';
import type { Output } from '../../logs/common/recording.js';
import { significant } from '../../math/rounding.js';
import { DEGREE, type Vec3 } from '../../math/vector.js';
import { guessInertiaKgm2 } from '../../model/defaults.js';
import type { Airframe } from '../../model/platform.js';
import { SURFACES } from '../../model/terms.js';
import { fastSpeedMps, impossibleFigure } from '../../steps/1-lever-arms/airframe-check.js';
import { FILE_VERSION } from '../../text/fields.js';
import { parseCalibration } from '../calibration-file.js';
import { sealed } from '../disk/seal.js';
import { airframeSchema } from '../format/aircraft.js';
import { calibrationSchema } from '../format/calibration.js';
import { schemaComment } from '../format/json-schema.js';
import { commentedYaml } from '../format/yaml-text.js';
import { logFindingsOf } from '../log-findings.js';
import { draftSurfaces, layoutOf, type Drafted } from './actuators.js';
import { readFlownLogs, spansOf, withFlights, type FlownLog } from './flights.js';
import { draftMotors, motorsAmong } from './motors.js';
import { airframeAfter, readPrior, requireChannels, type GivenAirframe } from './prior.js';
import { rolesOf, type Roles } from './roles.js';

export interface DraftRequest extends GivenAirframe {
  /** Of several, the last is for evaluation. */
  readonly logs: readonly string[];
  readonly ppk?: readonly string[];
  /** For the CSV flights among them, and to vouch for an INAV log's pitot. */
  readonly columns?: ColumnMap;
  /** An earlier platform file, which gives the airframe, the sensors and the actuators. */
  readonly prior?: string;
  /** Where the file will be: its paths are relative to that. */
  readonly outPath: string;
}

export type Draft = { readonly text: string; readonly findings: Finding[] };

type Sized = DraftRequest & Required<Pick<GivenAirframe, 'massKg' | 'spanM' | 'areaM2'>>;

/** Comments for the file, by key path. */
type Notes = Map<string, string>;

/** An autopilot sits near the centre of mass; an antenna may be anywhere on the fuselage. */
const UNMEASURED_SIGMA_M: Readonly<Record<string, Vec3>> = {
  imu: [0.1, 0.05, 0.05],
  gnss: [0.3, 0.15, 0.15],
};

const rounded = (value: number): number => significant(value, 3);

/** Only the user's own figures, since a guess follows them. */
function requirePossible(request: Sized, speedMps?: number): void {
  const { massKg, spanM, areaM2, chordM, propellerM, inertiaKgm2 } = request;
  const impossible = impossibleFigure(
    {
      massKg,
      wingSpanM: spanM,
      wingAreaM2: areaM2,
      meanChordM: chordM,
      propellerDiameterM: propellerM,
      inertiaKgm2,
    },
    speedMps,
  );
  if (impossible) throw new InputError(impossible.problem, impossible.cure);
}

function airframeEntry(airframe: Airframe): unknown {
  const { data, error } = z.safeEncode(airframeSchema, airframe);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(message, 'Check this figure and its unit.', { at: path.join('.') });
}

function airframeOf(request: Sized, outputs: readonly Output[], notes: Notes): Airframe {
  const { massKg, spanM, areaM2, chordM, propellerM, inertiaKgm2 } = request;
  if (!chordM) notes.set('airframe.mean_chord_m', 'A guess: the area over the span.');
  const isPowered = motorsAmong(outputs).length > 0;
  if (isPowered && !propellerM)
    notes.set('airframe.propeller_diameter_m', 'A guess from the mass. Thrust coefficients depend on it.');
  if (!inertiaKgm2) notes.set('airframe.inertia_kgm2', 'A guess from mass and size, good to about 40%.');
  const size = {
    layout: layoutOf(outputs),
    massKg,
    wingSpanM: spanM,
    wingAreaM2: areaM2,
    meanChordM: chordM ?? rounded(areaM2 / spanM),
  };
  const { xx, yy, zz } = guessInertiaKgm2(size);
  return {
    ...size,
    // Electric aircraft of 1 kg swing about 10 inches, and those of 10 kg about 17.
    propellerDiameterM: isPowered
      ? (propellerM ?? rounded(0.24 * (massKg / motorsAmong(outputs).length) ** 0.25))
      : 0,
    inertiaKgm2: {
      xx: rounded(xx),
      yy: rounded(yy),
      zz: rounded(zz),
      ...inertiaKgm2,
      xz: inertiaKgm2?.xz ?? 0,
    },
    inertiaIsGuess: !inertiaKgm2,
  };
}

function sensorsOf({ log: { autopilot } }: FlownLog, notes: Notes): object {
  const armsM = { imu: autopilot?.imuLeverArmBodyM, gnss: autopilot?.gnssLeverArmBodyM };
  const entries = Object.entries(armsM).map(([sensor, armM]) => {
    const note = armM
      ? "From the autopilot's parameters."
      : 'A guess: not in the log. Measure it from the centre of mass.';
    notes.set(`sensors.${sensor}.lever_arm_m`, note);
    const boresightRad = sensor === 'imu' ? autopilot?.imuBoresightRad : undefined;
    if (boresightRad) notes.set('sensors.imu.boresight_deg', "A tailsitter's IMU is in the axes of hover.");
    return [
      sensor,
      {
        lever_arm_m: armM ?? [0, 0, 0],
        lever_arm_sigma_m: armM ? undefined : UNMEASURED_SIGMA_M[sensor],
        boresight_deg: boresightRad?.map((angleRad) => angleRad / DEGREE),
      },
    ];
  });
  return Object.fromEntries(entries);
}

function actuatorsOf(
  main: FlownLog,
  all: readonly FlownLog[],
  roles: Roles,
  airframe: Airframe,
  notes: Notes,
): Omit<Drafted, 'notes'> {
  const { outputs, inferred } = roles;
  const [motors, surfaces] = [
    draftMotors(outputs, airframe, main, all),
    draftSurfaces(outputs, inferred, main.log),
  ];
  const actuators = { ...motors.actuators, ...surfaces.actuators };
  for (const [key, note] of [...motors.notes, ...surfaces.notes]) notes.set(key, note);
  return { actuators, findings: [...roles.findings, ...motors.findings] };
}

function findingsOf(
  all: readonly FlownLog[],
  { actuators, findings: actuatorFindings }: Omit<Drafted, 'notes'>,
  notes: Notes,
): Finding[] {
  const findings: Finding[] = all.flatMap(({ log, role, flights }) =>
    logFindingsOf(
      {
        name: flights[0].name,
        role,
        flight: log,
        windowS: flights.length === 1 ? flights[0].windowS : undefined,
      },
      actuators,
    ),
  );

  findings.push(...all.flatMap(({ log }) => screened(log).wildSamples), ...actuatorFindings);
  const guesses = [...notes].filter(
    ([key, note]) => note.startsWith('A guess') && !SURFACES.some((surface) => key.endsWith(surface)),
  );
  if (guesses.length > 0) {
    const message = `Guessed, and marked so in the file: ${guesses.map(([key]) => key).join(', ')}.`;
    findings.push({
      severity: 'note',
      code: 'guesses',
      message,
      cure: 'Replace those that you can measure.',
    });
  }
  return findings;
}

/** A prior has the maps already, so a flight that is too quiet to show them will do. Only its idle channels are wanted. */
function rolesIfShown(main: FlownLog, all: readonly FlownLog[], { propellerDiameterM }: Airframe): Roles {
  try {
    return rolesOf(main, all, propellerDiameterM === 0);
  } catch (error) {
    if (error instanceof InputError) return { outputs: [], inferred: [], idle: [], findings: [] };
    throw error;
  }
}

function sized(given: DraftRequest, earlier?: Airframe): Sized {
  const { massKg = earlier?.massKg, spanM = earlier?.wingSpanM, areaM2 = earlier?.wingAreaM2 } = given;
  if (massKg && spanM && areaM2) return { ...given, massKg, spanM, areaM2 };
  throw new InputError(
    `${massKg ? (spanM ? '--area' : '--span') : '--mass'} is required`,
    'Give --mass, --span and --area, or an earlier platform file with --prior.',
  );
}

/** A commented calibration file for these logs. Nothing is written. */
export async function draftCalibration(given: DraftRequest): Promise<Draft> {
  const prior = given.prior === undefined ? undefined : await readPrior(given.prior);
  const earlier = prior && airframeAfter(prior, given);
  const request = { ...sized(given, earlier), columns: given.columns ?? prior?.record.provenance?.columns };
  const { outPath } = request;
  requirePossible(request);
  const all = await readFlownLogs(request.logs, request.ppk ?? [], request.columns);
  const main = greatest(
    all.filter(({ role }) => role === 'calibration'),
    (flown) => durationS(spansOf(flown)),
  );
  if (!main) throw new InputError('no log is given', 'Name the log of a flight.');
  requirePossible(request, fastSpeedMps(all.map(({ log }) => log)));
  const roles = earlier ? rolesIfShown(main, all, earlier) : rolesOf(main, all, request.propellerM === 0);
  const notes: Notes = new Map();
  const airframe = earlier ?? airframeOf(request, roles.outputs, notes);
  const wanted = Object.values(prior?.platform.actuators ?? {}).flatMap(({ channels }) =>
    Object.keys(channels),
  );
  for (const { log } of all) requireChannels(log, wanted);
  const drafted = prior
    ? { actuators: prior.actuators, findings: [] }
    : actuatorsOf(main, all, roles, airframe, notes);
  const listed = withFlights(all, drafted.actuators);
  const pathTo = (path: string): string =>
    relative(dirname(resolve(outPath)), resolve(path)).replaceAll(sep, '/') || '.';
  const data = {
    version: FILE_VERSION,
    name: basename(outPath, extname(outPath)),
    airframe: airframeEntry(airframe),
    prior: given.prior && pathTo(given.prior),
    sensors: prior ? undefined : sensorsOf(main, notes),
    actuators: drafted.actuators,
    flights: listed.flatMap(({ log, ppk, role, flights }) =>
      flights.map(({ name, windowS }) => ({
        name,
        role,
        log: pathTo(log.source),
        ppk: ppk && pathTo(ppk),
        columns: log.format === 'csv' || log.format === 'blackbox' ? request.columns : undefined,
        window_s: windowS,
        ignore_channels: roles.idle.length > 0 ? roles.idle : undefined,
      })),
    ),
  };
  // The schema's comments on a flight's keys are said once, not for every flight.
  const body = commentedYaml(
    data,
    calibrationSchema,
    (path) => notes.get(path.join('.')) ?? (path[0] === 'flights' && path[1] ? '' : undefined),
  );
  const text = `${schemaComment('calibration')}\n# Drafted by \`vdmcal init\`. Every guess is marked as one.\n${body}`;
  await parseCalibration(text, outPath);
  return { text: sealed(text, 'init'), findings: findingsOf(listed, drafted, notes) };
}

import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { greatest } from 'd3-array';
import { z } from 'zod';
import { warning, type Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { BATTERY_CHANNELS, type Series, type Span } from '../../flight/flight.js';
import { durationS } from '../../flight/spans.js';
import type { Output } from '../../logs/common/recording.js';
import { inferOutputs } from '../../logs/infer-outputs.js';
import { rowsWithin } from '../../logs/measures.js';
import { significant } from '../../math/rounding.js';
import type { Vec3 } from '../../math/vector.js';
import { guessInertiaKgm2 } from '../../model/defaults.js';
import type { Airframe } from '../../model/platform.js';
import { SURFACES } from '../../model/terms.js';
import { FILE_VERSION } from '../../text/fields.js';
import { listed } from '../../text/wording.js';
import { parseCalibration } from '../calibration-file.js';
import { airframeSchema } from '../format/aircraft.js';
import { calibrationSchema } from '../format/calibration.js';
import { schemaComment } from '../format/json-schema.js';
import { commentedYaml } from '../format/yaml-text.js';
import { logFindingsOf } from '../log-findings.js';
import { guessedPropeller, layoutOf, measuredPropeller, surfaceMap } from './actuators.js';
import { readFlownLogs, type FlownLog } from './flights.js';

export interface DraftRequest {
  /** Of several, the last is for evaluation. */
  readonly logs: readonly string[];
  readonly ppk?: readonly string[];
  readonly massKg: number;
  readonly spanM: number;
  readonly areaM2: number;
  readonly chordM?: number;
  readonly propellerM?: number;
  readonly inertiaKgm2?: Omit<Airframe['inertiaKgm2'], 'xz'> & { readonly xz?: number };
  /** Where the file will be: its paths are relative to that. */
  readonly outPath: string;
}

/** Comments for the file, by key path. */
type Notes = Map<string, string>;

/** An autopilot sits near the centre of mass; an antenna may be anywhere on the fuselage. */
const UNMEASURED_SIGMA_M: Readonly<Record<string, Vec3>> = {
  imu: [0.1, 0.05, 0.05],
  gnss: [0.3, 0.15, 0.15],
};

const rounded = (value: number): number => significant(value, 3);

const spansOf = ({ flights }: FlownLog): Span[] => flights.map(({ windowS }) => windowS);

/** One elevon rolls and pitches the aircraft, but no model can be made without the other. */
function requireTwoControls(outputs: readonly Output[], flown: FlownLog): void {
  const [aileron, elevator] = [0, 1].map((axis) => Object.keys(surfaceMap(outputs, axis)?.channels ?? {}));
  if (elevator.length > 1 || aileron.join() !== elevator.join()) return;
  const isStill = ([, series]: [string, Series]): boolean =>
    new Set(rowsWithin(series, spansOf(flown)).map((row) => series.values[row])).size <= 1;
  const still = [...flown.log.commands].filter(isStill).map(([channel]) => channel);
  const stillText =
    still.length > 0 ? `, and ${listed(still)} never ${still.length > 1 ? 'move' : 'moves'} in flight` : '';
  throw new InputError(
    `only one elevon is logged: ${elevator[0]} alone both rolls and pitches the aircraft${stillText}`,
    'Log the outputs of both servos, and fly again.',
    { file: flown.log.source },
  );
}

/** The outputs that every log has, and whether their roles had to be read from the flight. */
function outputsOf(main: FlownLog, all: readonly FlownLog[]): { outputs: Output[]; inferred: boolean } {
  const isShared = (channel: string): boolean => all.every(({ log }) => log.commands.has(channel));
  const declared = main.log.autopilot?.outputs.filter(({ channel }) => isShared(channel)) ?? [];
  if (surfaceMap(declared, 1)) return { outputs: declared, inferred: false };
  const speeds = declared.filter(({ role }) => role.kind === 'propeller-speed');
  const candidates = [...main.log.commands.keys()].filter(
    (name) =>
      isShared(name) && !BATTERY_CHANNELS.includes(name) && !speeds.some(({ channel }) => channel === name),
  );
  const outputs = [...inferOutputs(main.log, candidates, spansOf(main)), ...speeds];
  if (surfaceMap(outputs, 1)) {
    requireTwoControls(outputs, main);
    return { outputs, inferred: true };
  }
  const others = all.filter(({ log }) =>
    [...main.log.commands.keys()].some((name) => !log.commands.has(name)),
  );
  throw others.length > 0
    ? new InputError(
        `its channels are not those of ${main.log.source}`,
        'Give logs of one aircraft and one autopilot.',
        { file: others[0].log.source },
      )
    : new InputError(
        `neither the parameters nor the motion show an elevator among the channels ${listed([...main.log.commands.keys()])}`,
        'Log the aileron and the elevator. If they are there, fly doublets on each, or write the calibration file by hand (docs/files.md).',
        { file: main.log.source },
      );
}

function airframeOf(request: DraftRequest, outputs: readonly Output[], notes: Notes): Airframe {
  const { massKg, spanM, areaM2, chordM, propellerM, inertiaKgm2 } = request;
  if (!chordM) notes.set('airframe.mean_chord_m', 'A guess: the area over the span.');
  if (!propellerM)
    notes.set('airframe.propeller_diameter_m', 'A guess from the mass. Thrust coefficients depend on it.');
  if (!inertiaKgm2) notes.set('airframe.inertia_kgm2', 'A guess from mass and size, good to about 30%.');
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
    propellerDiameterM: propellerM ?? rounded(0.24 * massKg ** 0.25),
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
    return [
      sensor,
      { lever_arm_m: armM ?? [0, 0, 0], lever_arm_sigma_m: armM ? undefined : UNMEASURED_SIGMA_M[sensor] },
    ];
  });
  return Object.fromEntries(entries);
}

function actuatorsOf(
  main: FlownLog,
  outputs: readonly Output[],
  inferred: boolean,
  airframe: Airframe,
  notes: Notes,
): object {
  const origin = inferred
    ? 'A guess: the log names no roles, so they were inferred from the motion.'
    : "From the autopilot's parameters.";
  for (const surface of SURFACES) notes.set(`actuators.${surface}`, origin);
  const measured = measuredPropeller(outputs, main.log, spansOf(main));
  notes.set(
    'actuators.propeller',
    measured
      ? 'The measured speed, from rpm. Check that the number of motor poles is set right.'
      : 'A guess that gives thrust coefficients of ordinary size. For true ones, measure the speed on the bench.',
  );
  return {
    propeller: measured
      ? { ...measured, time_constant_s: 0.02 }
      : guessedPropeller(outputs, airframe, main.log, spansOf(main)),
    ...Object.fromEntries(SURFACES.map((surface, axis) => [surface, surfaceMap(outputs, axis)])),
  };
}

function findingsOf(
  all: readonly FlownLog[],
  outputs: readonly Output[],
  inferred: boolean,
  notes: Notes,
): Finding[] {
  const findings: Finding[] = all.flatMap(({ log, role, flights }) =>
    logFindingsOf({
      name: flights[0].name,
      role,
      flight: log,
      windowS: flights.length === 1 ? flights[0].windowS : undefined,
    }),
  );

  if (inferred) {
    findings.push(
      warning(
        'roles-inferred',
        'The log does not say what its channels do, so their roles were inferred from the motion.',
        'Check `actuators` in the file.',
      ),
    );
  }
  if (!outputs.some(({ role }) => role.kind === 'motor')) {
    findings.push(
      warning(
        'no-throttle',
        'No throttle was found, so the model has no thrust.',
        'Unless this is a glider, add `propeller` under `actuators`.',
      ),
    );
  }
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

/** A commented calibration file for these logs. Nothing is written. */
export async function draftCalibration(
  request: DraftRequest,
): Promise<{ text: string; findings: Finding[] }> {
  const { outPath } = request;
  const all = await readFlownLogs(request.logs, request.ppk ?? []);
  const main = greatest(
    all.filter(({ role }) => role === 'calibration'),
    (flown) => durationS(spansOf(flown)),
  );
  if (!main) throw new InputError('no log is given', 'Name the log of a flight.');
  const { outputs, inferred } = outputsOf(main, all);
  const notes: Notes = new Map();
  const airframe = airframeOf(request, outputs, notes);
  const pathTo = (path: string): string =>
    relative(dirname(resolve(outPath)), resolve(path)).replaceAll(sep, '/') || '.';
  const data = {
    version: FILE_VERSION,
    name: basename(outPath, extname(outPath)),
    airframe: z.encode(airframeSchema, airframe),
    sensors: sensorsOf(main, notes),
    actuators: actuatorsOf(main, outputs, inferred, airframe, notes),
    flights: all.flatMap(({ log, ppk, role, flights }) =>
      flights.map(({ name, windowS }) => ({
        name,
        role,
        log: pathTo(log.source),
        ppk: ppk && pathTo(ppk),
        window_s: windowS,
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
  return { text, findings: findingsOf(all, outputs, inferred, notes) };
}

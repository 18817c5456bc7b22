import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { sharedData } from '../../test/support/shared-data.js';
import {
  coefficientOf,
  observed,
  PASSES,
  REFUSED_OR_FAILED,
  says,
  type Check,
  type FieldCase,
  type Observation,
} from './judge.js';
import { thorChecks } from './model-checks.js';
import type { FieldSession, Run } from './session.js';

const HOBBY_WING = '--mass 0.515 --span 0.762 --area 0.136 --chord 0.178 --propeller 0.14';
const AEROBATIC = '--mass 4.9 --span 1.85 --area 0.62 --chord 0.335 --propeller 0.53';
const THOR = '--mass 1.959 --span 1.27 --area 0.3097 --chord 0.25 --propeller 0.3048';
const NO_SURFACES = '--mass 3 --span 2.1 --area 0.8';

const runFile = (session: FieldSession, name: string, file = `${name}/calibration`): Promise<Run> =>
  session.run(name, () => sharedData('real', `${file}.yaml`));
export const runWing = (session: FieldSession, file: string): Promise<Run> =>
  runFile(session, `hobby-wing/${file}`, `hobby-wing/${file}`);

function realCase(
  name: string,
  start: (session: FieldSession) => Promise<Run>,
  checks: (run: Run) => Check[] = () => [],
  right = PASSES,
): FieldCase {
  return {
    name: `real/${name}`,
    right,
    async observe(session) {
      const run = await start(session);
      return observed(run, checks(run));
    },
  };
}

const fromInit = (name: string, log: string, options: string) => (session: FieldSession) =>
  session.initAndRun(name, [sharedData('real', log)], options);

/** Which channels `init` gave each surface. */
function maps(run: Run, wanted: Readonly<Record<string, string>>): Check[] {
  const actuators = run.calibrationPath ? parse(readFileSync(run.calibrationPath, 'utf8')).actuators : {};
  return Object.entries(wanted).map(([surface, channels]) => [
    `the ${surface} is ${channels}`,
    Object.keys(actuators[surface]?.channels ?? {}).join('+') === channels,
  ]);
}

const isLevel = ({ result }: Run): Check => [
  'the IMU stays level',
  result?.parameters.platform.sensors.imu.boresight_rad.every((angle) => angle === 0),
];

/** That two runs agree on their coefficients, each within `limit` of their joint σ. */
function agreement(
  a: Run,
  b: Run,
  limit: number,
  isCompared: (name: string) => boolean = () => true,
): Observation {
  const apart = (a.result?.parameters.coefficients ?? []).flatMap(({ name, value, sigma }) => {
    const other = coefficientOf(b, name);
    if (!other || !isCompared(name)) return [];
    return [{ name, sigmas: Math.abs(value - other.value) / Math.hypot(sigma, other.sigma) }];
  });
  return {
    exit: a.status === 0 ? b : a,
    checks: apart.map(({ name, sigmas }) => [
      `${name} agrees, not ${sigmas.toFixed(1)}σ apart`,
      sigmas < limit,
    ]),
    coefficients: `at most ${Math.max(...apart.map(({ sigmas }) => sigmas)).toFixed(1)}σ apart`,
  };
}

const sameDay: FieldCase = {
  name: 'real/hobby-wing/same-day',
  right: PASSES,
  observe: async (session) =>
    agreement(await runWing(session, 'b'), await runWing(session, 'c'), 3, (name) => !name.startsWith('CFT')),
};

/** A blackbox file against the tables that another decoder made of it, with the same maps, since thrust scales with its guess. */
const blackbox = (file: string, shiftsS: Readonly<Record<string, number>>): FieldCase => ({
  name: `real/hobby-wing/blackbox-${file}`,
  right: PASSES,
  async observe(session) {
    const log = sharedData('real/hobby-wing/blackbox', `${file}.TXT`);
    const native = await session.initAndRun(
      `hobby-wing/blackbox-${file}`,
      [log],
      '--mass 0.515 --span 0.762 --area 0.136',
    );
    if (!native.result) return observed(native);
    const tables = await session.run(`hobby-wing/tables-${file}`, (folder) => {
      const draft = parse(readFileSync(native.calibrationPath, 'utf8').replace('motor0', 'motor'));
      const flights = Object.entries(shiftsS).map(([name, shiftS], at) => ({
        log: sharedData('real/hobby-wing', name),
        window_s: draft.flights[at].window_s.map((timeS: number) => timeS - shiftS),
      }));
      writeFileSync(join(folder, 'calibration.yaml'), stringify({ ...draft, flights }));
      return join(folder, 'calibration.yaml');
    });
    const { checks, ...compared } = agreement(native, tables, 1.5);
    return { ...observed(native, checks), ...compared };
  },
});

export const REAL_CASES: readonly FieldCase[] = [
  realCase('thor75', (session) => runFile(session, 'thor75'), thorChecks),
  realCase('thor75/init', fromInit('thor75/init', 'thor75/flight', THOR)),
  ...['a', 'b', 'c', 'd', 'b-and-c', 'calibration'].map((file) =>
    realCase(`hobby-wing/${file}`, (session) => runWing(session, file)),
  ),
  sameDay,
  ...['a', 'b', 'c', 'd'].map((log) =>
    realCase(
      `hobby-wing/init-${log}`,
      fromInit(`hobby-wing/init-${log}`, `hobby-wing/${log}`, HOBBY_WING),
      (run) => maps(run, { aileron: 'servo0+servo1', elevator: 'servo0+servo1' }),
    ),
  ),
  realCase(
    'hobby-wing/one-elevon',
    fromInit('hobby-wing/one-elevon', 'hobby-wing/one-elevon', HOBBY_WING),
    (run) => [says(run, /servo0/)],
    REFUSED_OR_FAILED,
  ),
  blackbox('a', { a: 0 }),
  blackbox('b-and-c', { b: 0, c: 400 }),
  realCase(
    'aerobatic',
    (session) => runFile(session, 'aerobatic'),
    (run) => [isLevel(run)],
  ),
  realCase('aerobatic/init', fromInit('aerobatic/init', 'aerobatic/flight', AEROBATIC), (run) => [
    isLevel(run),
    ...maps(run, { aileron: 'ch2+ch3', elevator: 'ch4', rudder: 'ch5' }),
    ['there is one flight', run.result?.references.flights.length === 1],
  ]),
  realCase(
    'no-surfaces',
    (session) => runFile(session, 'no-surfaces'),
    (run) => [says(run, /aileron.*elevator/)],
    REFUSED_OR_FAILED,
  ),
  realCase(
    'no-surfaces/init',
    fromInit('no-surfaces/init', 'no-surfaces/flight', NO_SURFACES),
    (run) => [says(run, /elevator/)],
    REFUSED_OR_FAILED,
  ),
];

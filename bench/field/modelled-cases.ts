import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { sharedData } from '../../test/support/shared-data.js';
import { observed, PASSES, readJson, type FieldCase, type Truth } from './judge.js';
import { backlashChecks, jsbsimChecks, sitlChecks } from './model-checks.js';
import type { FieldSession, Run } from './session.js';

// Aircraft that others simulated: the independent simulator's, JSBSim's and ArduPlane's own.

export const truthOf = (folder: string): Truth =>
  readJson<{ coefficients: Truth }>(sharedData(folder, 'truth', 'truth.json')).coefficients;

/** One degree, of a throw of 25°. */
const BACKLASH: Readonly<Record<string, number>> = { 'jsbsim/rascal': 0, 'jsbsim/us25e': 0.04 };

export const calibrateOwn = (session: FieldSession, folder: string): Promise<Run> =>
  session.run(folder, () => sharedData(folder, 'calibration.yaml'));

const withOwnFile = (folder: string): FieldCase => ({
  name: folder,
  right: PASSES,
  async observe(session) {
    const run = await calibrateOwn(session, folder);
    const checks =
      folder in BACKLASH
        ? [...(await jsbsimChecks(run, folder)), ...backlashChecks(run, BACKLASH[folder])]
        : [];
    return observed(run, checks, truthOf(folder));
  },
});

/** The aircraft's calibration file, with another of its flights as the only one. */
export const calibrateOn = (session: FieldSession, folder: string, flight: string): Promise<Run> =>
  session.run(`${folder}/${flight}`, (outDir) => {
    const file = parse(readFileSync(sharedData(folder, 'calibration.yaml'), 'utf8'));
    const flights = [{ name: flight, log: sharedData(folder, flight), simulated: true }];
    writeFileSync(join(outDir, 'calibration.yaml'), stringify({ ...file, flights }));
    return join(outDir, 'calibration.yaml');
  });

const withOtherFlight = (folder: string, flight: string): FieldCase => ({
  name: `${folder}/${flight}`,
  right: PASSES,
  async observe(session) {
    const run = await calibrateOn(session, folder, flight);
    return observed(
      run,
      backlashChecks(run, flight === 'no-backlash' ? 0 : BACKLASH[folder]),
      truthOf(folder),
    );
  },
});

const SITL = '--mass 2 --span 1.88 --area 0.45';
const TRUE_SITL = `${SITL} --chord 0.24 --propeller 0.33 --inertia 1,1,1`;

export const sitlLog = (log: string): string => sharedData('ardupilot-sitl', `${log}.bin.gz`);
export const calibrateSitl = (session: FieldSession, log: string): Promise<Run> =>
  session.initAndRun(`ardupilot-sitl/${log}`, [sitlLog(log)], SITL);

/** With a guessed inertia, the moments cannot be held against the truth. */
const sitlCalibration = (log: string): FieldCase => ({
  name: `ardupilot-sitl/${log}`,
  right: PASSES,
  observe: async (session) => observed(await calibrateSitl(session, log)),
});

const sitlWithTrueInertia: FieldCase = {
  name: 'ardupilot-sitl/true-inertia',
  right: PASSES,
  async observe(session) {
    const run = await session.initAndRun('ardupilot-sitl/true-inertia', [sitlLog('calibration')], TRUE_SITL);
    return observed(run, sitlChecks(run, truthOf('ardupilot-sitl')), truthOf('ardupilot-sitl'));
  },
};

export const MODELLED_CASES: readonly FieldCase[] = [
  ...['simulated/topo', 'simulated/trainer', 'simulated/wing', 'jsbsim/rascal', 'jsbsim/us25e'].map(
    withOwnFile,
  ),
  withOtherFlight('jsbsim/rascal', 'calm'),
  withOtherFlight('jsbsim/us25e', 'calm'),
  withOtherFlight('jsbsim/us25e', 'no-backlash'),
  ...[
    'calibration',
    'calm-calibration',
    'stock-calibration',
    'stock-survey',
    'v-tail-calibration',
    'quadplane-calibration',
  ].map(sitlCalibration),
  sitlWithTrueInertia,
];

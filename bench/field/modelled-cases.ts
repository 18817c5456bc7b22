import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { sharedData } from '../../test/support/shared-data.js';
import { navigated, observed, PASSES, readJson, type FieldCase, type Truth } from './judge.js';
import { backlashChecks, jsbsimChecks, sitlChecks } from './model-checks.js';
import type { FieldSession, Run } from './session.js';

// Aircraft that others simulated: the independent simulator's, JSBSim's and ArduPlane's own.

export const truthOf = (folder: string): Truth =>
  readJson<{ coefficients: Truth }>(sharedData(folder, 'truth', 'truth.json')).coefficients;

/** One degree, of a throw of 25°. */
const BACKLASH: Readonly<Record<string, number>> = { 'jsbsim/rascal': 0, 'jsbsim/us25e': 0.04 };

const withOwnFile = (folder: string): FieldCase => ({
  name: folder,
  right: PASSES,
  async observe(session) {
    const run = await session.run(folder, () => sharedData(folder, 'calibration.yaml'));
    const checks =
      folder in BACKLASH
        ? [...(await jsbsimChecks(run, folder)), ...backlashChecks(run, BACKLASH[folder])]
        : [];
    return observed(run, checks, truthOf(folder));
  },
});

/** The aircraft's calibration file, with another of its flights as the only one. */
const withOtherFlight = (folder: string, flight: string): FieldCase => ({
  name: `${folder}/${flight}`,
  right: PASSES,
  async observe(session) {
    const run = await session.run(`${folder}/${flight}`, (outDir) => {
      const file = parse(readFileSync(sharedData(folder, 'calibration.yaml'), 'utf8'));
      const flights = [{ name: flight, log: sharedData(folder, flight), simulated: true }];
      writeFileSync(join(outDir, 'calibration.yaml'), stringify({ ...file, flights }));
      return join(outDir, 'calibration.yaml');
    });
    return observed(
      run,
      backlashChecks(run, flight === 'no-backlash' ? 0 : BACKLASH[folder]),
      truthOf(folder),
    );
  },
});

const SITL = '--mass 2 --span 1.88 --area 0.45';
const TRUE_SITL = `${SITL} --chord 0.24 --propeller 0.33 --inertia 1,1,1`;
const OUTAGE_S = 180;

interface SitlTruth {
  readonly logs: Record<
    string,
    { outages?: { start_s: number; autopilot_max_horizontal_error_m: number }[] }
  >;
}

const sitlLog = (log: string): string => sharedData('ardupilot-sitl', `${log}.bin.gz`);
const calibrateSitl = (session: FieldSession, log: string): Promise<Run> =>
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

/** A log in which the receiver was really off, navigated with the platform of another. */
const sitlOutages = (log: string, calibration: string, ...options: string[]): FieldCase => ({
  name: `ardupilot-sitl/${log}${calibration === 'stock-survey' ? '-by-survey' : ''}`,
  right: PASSES,
  async observe(session) {
    const run = await calibrateSitl(session, calibration);
    if (!run.result) return observed(run);
    const outages =
      readJson<SitlTruth>(sharedData('ardupilot-sitl/truth/truth.json')).logs[log].outages ?? [];
    const { exit, errorsM } = await navigated(
      session,
      run,
      [sitlLog(log), ...options],
      sharedData('ardupilot-sitl/truth', `${log}.csv`),
      outages.map(({ start_s }) => [start_s, start_s + OUTAGE_S - 1]),
    );
    const typical = (values: readonly number[]): string =>
      (values.reduce((product, value) => product * value, 1) ** (1 / values.length)).toFixed(0);
    const rivalsM = outages.map((outage) => outage.autopilot_max_horizontal_error_m);
    return {
      exit,
      checks: [['each gap is reported', exit.stderr.split(/ to [\d.]+ s/).length > outages.length]],
      outage: `${typical(errorsM)}, autopilot ${typical(rivalsM)}`,
    };
  },
});

export const MODELLED_CASES: readonly FieldCase[] = [
  ...['simulated/topo', 'simulated/trainer', 'simulated/wing', 'jsbsim/rascal', 'jsbsim/us25e'].map(
    withOwnFile,
  ),
  withOtherFlight('jsbsim/rascal', 'calm'),
  withOtherFlight('jsbsim/us25e', 'calm'),
  withOtherFlight('jsbsim/us25e', 'no-backlash'),
  ...['calibration', 'stock-calibration', 'stock-survey', 'v-tail-calibration', 'quadplane-calibration'].map(
    sitlCalibration,
  ),
  sitlWithTrueInertia,
  sitlOutages('legs-outages', 'calibration'),
  sitlOutages('legs-outages-bent-compass', 'calibration'),
  sitlOutages('legs-outages-no-pitot', 'calibration', '--without', 'airspeed'),
  sitlOutages('after-export-outage', 'calibration'),
  sitlOutages('stock-survey-outage', 'stock-calibration'),
  sitlOutages('stock-survey-outage', 'stock-survey'),
];

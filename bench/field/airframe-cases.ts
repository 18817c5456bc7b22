import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { openLog } from '../../src/files/flights.js';
import { readPlatform } from '../../src/files/platform-file.js';
import type { Platform } from '../../src/model/platform.js';
import { inFileOrder } from '../../src/model/terms.js';
import { withLoading } from '../../src/model/with-loading.js';
import { sharedData } from '../../test/support/shared-data.js';
import { geometricMean } from '../score/compare.js';
import { outagesOf, sweep } from '../score/sweep.js';
import {
  coefficientOf,
  hasFinding,
  MAIN_DERIVATIVES,
  near,
  observed,
  PASSES,
  positionsOf,
  readColumns,
  says,
  withinThreeSigma,
  type Check,
  type FieldCase,
  type Truth,
} from './judge.js';
import { calibrateOwn, truthOf } from './modelled-cases.js';
import type { Run } from './session.js';

// Two motors, flaps and a payload, from the independent simulator.

const [TWIN, FLAPS, PAYLOAD] = ['twin', 'flaps', 'payload'].map((name) => `airframes/${name}`);
const HEAVY = {
  massKg: 5.04,
  centreOfMassShiftM: [-0.011, 0, 0],
  inertiaKgm2: { xx: 0.34, yy: 0.46, zz: 0.767 },
} as const;

const accurate = (run: Run, truth: Truth, names: readonly string[], share: number): Check[] =>
  names
    .filter((name) => name in truth)
    .flatMap((name) => [
      near(name, coefficientOf(run, name)?.value, truth[name], share * Math.abs(truth[name])),
      withinThreeSigma(run, name, truth[name]),
    ]);

const withTrue = (platform: Platform, truth: Truth): Platform => ({
  ...platform,
  correlation: undefined,
  coefficients: inFileOrder(Object.keys(truth)).map((name) => ({
    name,
    value: truth[name],
    sigma: 0,
    status: 'identified',
  })),
});

/** Over outages of 180 s all along the evaluation flight. */
async function strays(
  folder: string,
  own: Platform,
  other: Platform,
  most: number,
): Promise<[Check, string]> {
  const log = await openLog(sharedData(folder, 'evaluation'));
  const truth = positionsOf(readColumns(sharedData(folder, 'truth', 'evaluation.csv')));
  const [ownM, otherM] = [own, other].map((platform) =>
    geometricMean(
      sweep(platform, log, truth, outagesOf(log, undefined, 180), 'vdm').map(([errorM]) => errorM),
    ),
  );
  const words = `${ownM.toFixed(0)} m against ${otherM.toFixed(0)} m`;
  return [[`it strays at most ${most} times as far, not ${words}`, ownM <= most * otherM], words];
}

const againstTruth = (folder: string, checks: (run: Run, truth: Truth) => Check[]): FieldCase => ({
  name: folder,
  right: PASSES,
  async observe(session) {
    const [run, truth] = [await calibrateOwn(session, folder), truthOf(folder)];
    const platform = await readPlatform(run.platformPath);
    const [check, outage] = await strays(folder, platform, withTrue(platform, truth), 1.5);
    return { ...observed(run, [...checks(run, truth), check], truth), outage };
  },
});

const payload: FieldCase = {
  name: PAYLOAD,
  right: PASSES,
  async observe(session) {
    const light = await calibrateOwn(session, PAYLOAD);
    const heavy = await session.run(`${PAYLOAD}/heavy`, (outDir) => {
      const { flights, ...file } = parse(readFileSync(sharedData(PAYLOAD, 'both.yaml'), 'utf8'));
      const { log, ppk, ...flight } = flights[1];
      const alone = [{ ...flight, log: sharedData(PAYLOAD, log), ppk: sharedData(PAYLOAD, ppk) }];
      writeFileSync(join(outDir, 'calibration.yaml'), stringify({ ...file, flights: alone }));
      return join(outDir, 'calibration.yaml');
    });
    const [own, other] = await Promise.all(
      [light, heavy].map(async ({ platformPath }) => withLoading(await readPlatform(platformPath), HEAVY)),
    );
    const [check, outage] = await strays(PAYLOAD, own, other, 1.3);
    const truth = truthOf(PAYLOAD);
    // The heavy aircraft's coefficients refer to the light one's centre of mass too.
    return {
      ...observed(light, [check, ...accurate(heavy, truth, ['CFz_alpha', 'CMy_alpha'], 0.1)], truth),
      outage,
    };
  },
};

const bothLoadings: FieldCase = {
  name: `${PAYLOAD}/both`,
  right: PASSES,
  async observe(session) {
    const [run, truth] = [
      await session.run(`${PAYLOAD}/both`, () => sharedData(PAYLOAD, 'both.yaml')),
      truthOf(PAYLOAD),
    ];
    const agree: Check = ['the flights agree', run.result?.parameters.disagreements.length === 0];
    return observed(run, [...accurate(run, truth, MAIN_DERIVATIVES, 0.1), agree], truth);
  },
};

export const AIRFRAME_CASES: readonly FieldCase[] = [
  againstTruth(TWIN, (run, truth) => [
    ...accurate(run, truth, MAIN_DERIVATIVES, 0.1),
    says(run, /propeller_right is the weaker motor/),
  ]),
  againstTruth(FLAPS, (run, truth) => [
    ...accurate(run, truth, ['CFz_flap', 'CMy_flap'], 0.15),
    ['no time is left out', !run.result?.parameters.left_out?.length && !hasFinding(run, 'unmapped-channel')],
  ]),
  payload,
  bothLoadings,
];

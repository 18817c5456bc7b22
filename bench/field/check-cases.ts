import { sharedData } from '../../test/support/shared-data.js';
import { PASSES, type Check, type FieldCase } from './judge.js';
import { calibrateOn, calibrateOwn, calibrateSitl, sitlLog } from './modelled-cases.js';
import { runWing } from './real-cases.js';
import type { FieldSession, Run } from './session.js';

// `check` on aircraft that have changed, and on those that have not.

/** The part of `check --json` that the suite reads. */
interface Checked {
  readonly changed?: boolean;
  readonly causes?: readonly { cause: string }[];
  readonly mass_kg?: { value: number; sigma: number };
}

type Calibrated = (session: FieldSession) => Promise<Run>;

const CHANGED = [3];
const ownFile =
  (folder: string): Calibrated =>
  (session) =>
    calibrateOwn(session, folder);

function checkCase(
  name: string,
  calibrated: Calibrated,
  words: readonly string[],
  right: readonly number[],
  checks: (checked: Checked) => Check[],
): FieldCase {
  return {
    name: `check/${name}`,
    right,
    async observe(session) {
      const { platformPath } = await calibrated(session);
      const out = session.folder(`check/${name}`);
      const exit = await session.vdmcal('check', platformPath, ...words, '--out', out, '--json');
      return { exit, checks: checks(JSON.parse(exit.stdout || '{}') as Checked) };
    },
  };
}

const unchanged = (name: string, calibrated: Calibrated, ...words: string[]): FieldCase =>
  checkCase(name, calibrated, words, PASSES, ({ changed }) => [['it finds no change', changed === false]]);

const named = (cause: string, { causes = [] }: Checked): Check => [
  `the likeliest cause is ${cause}, not ${causes[0]?.cause}`,
  causes[0]?.cause === cause,
];

const LIGHT = ownFile('airframes/payload');
const HEAVY = { log: sharedData('airframes/payload/evaluation'), massKg: 5.04, shift: '-0.011,0,0' };
/** The simulator's air is the standard one, and these flights are at about 900 m. */
const AIR = ['--temperature', '9'];

const heavy = (name: string, mostShare: number, ...words: string[]): FieldCase =>
  checkCase(name, LIGHT, [HEAVY.log, ...words], CHANGED, (checked) => {
    const { value = NaN, sigma = NaN } = checked.mass_kg ?? {};
    const limitKg = Math.min(3 * sigma, mostShare * HEAVY.massKg);
    return [
      named('mass', checked),
      [
        `the mass is near ${HEAVY.massKg} kg, not ${value} ± ${sigma}`,
        Math.abs(value - HEAVY.massKg) < limitKg,
      ],
    ];
  });

/** Each flight that the platform has not seen, both ways between calm and rough air. */
const jsbsim = (folder: string): FieldCase[] => [
  unchanged(folder, ownFile(folder), sharedData(folder, 'evaluation'), sharedData(folder, 'calm')),
  unchanged(
    `${folder}/calm`,
    (session) => calibrateOn(session, folder, 'calm'),
    ...['evaluation', 'calibration'].map((log) => sharedData(folder, log)),
  ),
];

const LEGS = ['legs-outages', 'legs-outages-bent-compass', 'legs-outages-no-pitot', 'after-export-outage'];
const SITL_FLIGHTS = {
  calibration: ['calm-calibration', ...LEGS],
  'calm-calibration': ['calibration', ...LEGS],
  'stock-calibration': ['stock-survey', 'stock-survey-outage'],
  'stock-survey': ['stock-calibration'],
};

export const CHECK_CASES: readonly FieldCase[] = [
  unchanged('changed/none', LIGHT, sharedData('airframes/changed/none')),
  ...['mass', 'balance', 'drag', 'thrust', 'aileron'].map((cause) =>
    checkCase(`changed/${cause}`, LIGHT, [sharedData('airframes/changed', cause)], CHANGED, (checked) => [
      named(cause, checked),
    ]),
  ),
  heavy('payload', Infinity),
  heavy('payload/temperature', 0.05, ...AIR),
  unchanged(
    'payload/stated',
    LIGHT,
    HEAVY.log,
    `--mass=${HEAVY.massKg}`,
    `--centre-of-mass-shift=${HEAVY.shift}`,
  ),
  ...['simulated/topo', 'simulated/trainer', 'simulated/wing'].map((folder) =>
    unchanged(folder, ownFile(folder), sharedData(folder, 'evaluation')),
  ),
  checkCase(
    'another-aircraft',
    ownFile('simulated/trainer'),
    [sharedData('simulated/topo/evaluation')],
    CHANGED,
    () => [],
  ),
  ...['jsbsim/rascal', 'jsbsim/us25e'].flatMap(jsbsim),
  ...Object.entries(SITL_FLIGHTS).map(([log, others]) =>
    unchanged(`ardupilot-sitl/${log}`, (session) => calibrateSitl(session, log), ...others.map(sitlLog)),
  ),
  ...['bc', 'cb'].map(([own, other]) =>
    unchanged(`hobby-wing/${own}`, (session) => runWing(session, own), sharedData('real/hobby-wing', other)),
  ),
];

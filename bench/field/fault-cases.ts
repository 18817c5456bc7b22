import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sharedData } from '../../test/support/shared-data.js';
import {
  hasFinding,
  headlineOf,
  navigated,
  near,
  observed,
  PASSES,
  REFUSED,
  says,
  withinThreeSigma,
  type Check,
  type FieldCase,
} from './judge.js';
import { truthOf } from './modelled-cases.js';
import { execute, type FieldSession, type Run } from './session.js';

// The flights that the two scripts of faults/ make. The right results are those of its README.

type Checks = (run: Run, session: FieldSession) => Check[] | Promise<Check[]>;

const TRAINER = 'simulated/trainer';

function faultCase(
  name: string,
  make: (folder: string) => string[],
  checks: Checks,
  right = PASSES,
): FieldCase {
  return {
    name: `faults/${name}`,
    right,
    async observe(session) {
      const run = await session.run(`faults/${name}`, async (folder) => {
        const exit = await execute(['python3', ...make(folder)]);
        return exit.status === 0 ? join(folder, 'calibration.yaml') : exit;
      });
      return observed(run, await checks(run, session), truthOf(TRAINER));
    },
  };
}

const spoilt = (fault: string, checks: Checks, right = PASSES): FieldCase =>
  faultCase(
    fault,
    (folder) => [sharedData('faults/spoil.py'), fault, sharedData(TRAINER), folder],
    checks,
    right,
  );

const flown = (scenario: string, checks: Checks): FieldCase =>
  faultCase(
    scenario,
    (folder) => {
      copyFileSync(sharedData('faults/fly.yaml'), join(folder, 'calibration.yaml'));
      return [sharedData('faults/fly.py'), join(folder, 'flight'), scenario];
    },
    checks,
  );

const pitotScale = (run: Run): Check =>
  near("the pitot's scale", run.result?.parameters.platform.sensors.airspeed.scale, 0.98, 0.02);

async function heldFix(run: Run, session: FieldSession): Promise<Check[]> {
  const log = join(dirname(run.platformPath), 'evaluation');
  const truthPath = sharedData(TRAINER, 'truth/evaluation.csv');
  const { exit, errorsM } = await navigated(session, run, [log], truthPath, [[-Infinity, Infinity]]);
  return [
    ['the run names the gap', hasFinding(run, 'gnss-gaps')],
    says(exit, /repeat/),
    near("navigate's largest error in m", errorsM[0], 18, 18),
  ];
}

/** The evaluation flight of a fault, on the platform of the clean trainer. */
async function onCleanPlatform(run: Run, session: FieldSession): ReturnType<typeof navigated> {
  const clean = await session.run(TRAINER, () => sharedData(TRAINER, 'calibration.yaml'));
  const options = [join(dirname(run.platformPath), 'evaluation'), '--outage', '300180:180'];
  return navigated(session, clean, options, sharedData(TRAINER, 'truth/evaluation.csv'), [[300180, 300360]]);
}

async function spikes(run: Run, session: FieldSession): Promise<Check[]> {
  const { exit, errorsM } = await onCleanPlatform(run, session);
  return [
    says(run, /Dropped 28 single wild samples/),
    ['the barometer is kept', run.result?.parameters.platform.sensors.baro.use],
    near('the outage error in m', headlineOf(run)?.vdm.max_error_m, 39, 16),
    says(exit, /Dropped 30 single wild samples/),
    near("navigate's largest error in m", errorsM[0], 40, 16),
  ];
}

async function pitotReversed(run: Run, session: FieldSession): Promise<Check[]> {
  const { exit } = await onCleanPlatform(run, session);
  return [
    ...[run, exit].map((each) => says(each, /tubes are swapped/)),
    ['it is not called blocked', !hasFinding(run, 'pitot-blocked')],
  ];
}

const stall: Checks = (run) => [
  [
    'the stall is left out',
    run.result?.parameters.left_out?.some(({ span_s }) => span_s[0] < 200158 && span_s[1] > 200156),
  ],
  says(run, /stall/),
  [
    'the wind is not blamed',
    !hasFinding(run, 'wind-changed') && !/barely see the wind/.test(String(run.result?.review.summary)),
  ],
];

export const FAULT_CASES: readonly FieldCase[] = [
  spoilt('held-fix', heldFix),
  spoilt('gnss-jump', (run) => [
    says(run, /(29\d|30\d) m/),
    near('the outage error in m', headlineOf(run)?.vdm.max_error_m, 32, 16),
  ]),
  spoilt('ppk-without-velocity', (run) => [
    says(run, /no velocity/),
    ['no fix is rejected', !hasFinding(run, 'gnss-outliers')],
  ]),
  spoilt('pitot-icing', (run) => [says(run, /warning.*pitot/), pitotScale(run)]),
  spoilt('imu-increments', (run) => [says(run, /increments/), says(run, /scale: 100\b/)], REFUSED),
  spoilt('battery-sag', (run) => [withinThreeSigma(run, 'CFT1', 0.088), says(run, /battery/)]),
  spoilt('hot-day', (run) => [withinThreeSigma(run, 'CFz_alpha', -4.686), pitotScale(run)]),
  spoilt('spikes', spikes),
  spoilt('pitot-late', (run) => [
    near("the pitot's delay in s", run.result?.parameters.platform.sensors.airspeed.delay_s, 0.45, 0.15),
    pitotScale(run),
  ]),
  spoilt('pitot-reversed', pitotReversed),
  flown('loop', (run) => [['no command is called frozen', !hasFinding(run, 'command-frozen')]]),
  flown('stall', stall),
  ...['touch', 'climb', 'norudder'].map((scenario) => flown(scenario, () => [])),
  flown('glide', (run) => [withinThreeSigma(run, 'CFT1', 0.088), withinThreeSigma(run, 'CFT2', -0.09)]),
  flown('flaps', (run) => [says(run, /flap\b/), withinThreeSigma(run, 'CFz1', -0.329)]),
];

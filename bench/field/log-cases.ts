import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import type { Inspection } from '../../src/logs/inspection.js';
import { sharedData } from '../../test/support/shared-data.js';
import {
  coefficientOf,
  near,
  observed,
  PASSES,
  REFUSED,
  says,
  withinThreeSigma,
  type Check,
  type FieldCase,
} from './judge.js';
import type { Exit, Run } from './session.js';

// The files of faults/logs. The right results are those of the README of faults/.

const DEMO = '--mass 3.1 --span 1.8 --area 0.42 --chord 0.24 --propeller 0.3 --inertia 0.19,0.22,0.39';
const TAILSITTER = '--mass 1.8 --span 1.383 --area 0.278';

interface Draft {
  readonly airframe: { layout: string };
  readonly sensors: { gnss: { lever_arm_m: number[] } };
  readonly actuators: Record<string, { channels: Record<string, number> } | undefined>;
}

const pathOf = (file: string): string => sharedData('faults/logs', file);
const nameOf = (file: string): string => `faults/logs/${file.replace(/[./].*/, '')}`;

const command = (
  file: string,
  words: string,
  checks: (exit: Exit) => Check[],
  right = PASSES,
): FieldCase => ({
  name: nameOf(file),
  right,
  async observe(session) {
    const folder = session.folder(nameOf(file));
    const exit = await session.vdmcal(
      ...words.split(' ').map((word) => word.replace('FILE', pathOf(file)).replace('OUT', folder)),
    );
    return { exit, checks: checks(exit) };
  },
});

const inspected = (file: string, check: (gnss: Inspection['streams']['gnss']) => Check): FieldCase =>
  command(file, 'inspect FILE --json', ({ stdout }) => [
    check((JSON.parse(stdout || '{}') as Partial<Inspection>).streams?.gnss),
  ]);

const drafted = (file: string, checks: (draft: Draft) => Check[]): FieldCase => ({
  name: nameOf(file),
  right: PASSES,
  async observe(session) {
    const path = join(session.folder(nameOf(file)), 'calibration.yaml');
    const exit = await session.vdmcal('init', pathOf(file), ...DEMO.split(' '), '--out', path);
    return { exit, checks: exit.status === 0 ? checks(parse(readFileSync(path, 'utf8')) as Draft) : [] };
  },
});

const channels = ({ actuators }: Draft, surface: string, right: string): Check => [
  `the ${surface} is ${right}`,
  Object.keys(actuators[surface]?.channels ?? {}).join('+') === right,
];

type Exported = (name: string, right: number, tolerance: number) => Check;

/** `init`, `run` and the export for ArduPilot. */
const exported = (
  file: string,
  checks: (parameter: Exported, run: Run) => Check[],
  logs = [pathOf(file)],
): FieldCase => ({
  name: nameOf(file),
  right: PASSES,
  async observe(session) {
    const run = await session.initAndRun(nameOf(file), logs, DEMO);
    const out = join(dirname(run.platformPath), 'export.param');
    const { status } = await session.vdmcal(
      'export',
      run.platformPath,
      '--format',
      'ardupilot',
      '--out',
      out,
    );
    const lines = status === 0 ? readFileSync(out, 'utf8').split('\n') : [];
    const parameter: Exported = (name, right, tolerance) =>
      near(
        name,
        Number(lines.find((line) => line.startsWith(`${name},`))?.split(/[, ]/)[1]),
        right,
        tolerance,
      );
    return observed(run, checks(parameter, run));
  },
});

export const LOG_CASES: readonly FieldCase[] = [
  exported('base.bin.gz', (parameter, run) => [
    parameter('ARSPD_RATIO', 1.97, 0.06),
    parameter('TRIM_THROTTLE', 58, 3),
    parameter('GPS_POS1_X', -0.29, 0.04),
    near('CMy_elevator', coefficientOf(run, 'CMy_elevator')?.value, 0.4, 0.03),
  ]),
  inspected('ael-unknown.bin.gz', (gnss) => near('the number of fixes', gnss?.samples, 601, 0)),
  inspected('drv-option-no-undulation.bin.gz', (gnss) => near('the height', gnss?.first.height_m, 620, 15)),
  inspected('gps-switch.bin.gz', (gnss) => near('the number of fixes', gnss?.samples, 391, 0)),
  exported('second-slots.bin.gz', (parameter) => [
    parameter('ARSPD2_RATIO', 1.58, 0.06),
    parameter('GPS_POS2_X', -0.29, 0.04),
  ]),
  exported('reverse.bin.gz', (parameter, run) => [
    parameter('TRIM_THROTTLE', 58, 3),
    withinThreeSigma(run, 'CFT1', 0.105),
  ]),
  drafted('rudder-passthru.bin.gz', (draft) => [channels(draft, 'rudder', 'servo3')]),
  drafted('dspoiler.bin.gz', (draft) => [channels(draft, 'elevator', 'servo2')]),
  drafted('ratio-changed.bin.gz', ({ actuators }) => [
    near("the rudder's weight", Object.values(actuators.rudder?.channels ?? {})[0], -0.0025, 1e-5),
  ]),
  exported('own-antenna.pos.gz', (parameter) => [parameter('GPS_POS1_X', -0.3, 0.04)], [
    pathOf('base.bin.gz'),
    '--ppk',
    pathOf('own-antenna.pos.gz'),
  ]),
  {
    name: nameOf('tailsitter'),
    right: PASSES,
    async observe(session) {
      const run = await session.initAndRun(nameOf('tailsitter'), [pathOf('tailsitter.ulg.gz')], TAILSITTER);
      return observed(run, [
        ['it has an aileron', coefficientOf(run, 'CMx_aileron')?.status === 'identified'],
        near("the IMU's pitch", run.result?.parameters.platform.sensors.imu.boresight_rad[1], -1.57, 0.01),
      ]);
    },
  },
  command('px4-114-profile27.ulg.gz', 'inspect FILE', (exit) => [
    ['the cure is not the profile that it has', !/SDLOG_PROFILE (to )?27/.test(exit.stdout + exit.stderr)],
  ]),
  drafted('px4-main-gnss0.ulg.gz', ({ sensors }) => [
    near('the antenna', sensors.gnss.lever_arm_m[0], -0.3, 0.001),
  ]),
  command(
    'not-rtklib.pos',
    'inspect FILE --json',
    ({ status, stdout }) => [
      [
        'the heading is no σ',
        status !== 0 || !((JSON.parse(stdout) as Inspection).streams.gnss!.first.sigma_horizontal_m > 5),
      ],
    ],
    [...PASSES, ...REFUSED],
  ),
  command('two-imus/calibration.yaml', 'run FILE --out OUT', (exit) => [says(exit, /too short/)], REFUSED),
  command('static-euroc.csv.gz', 'noise FILE', (exit) => [says(exit, /0\.002|2\.0\d*e-3/)]),
  command('static-in-g.csv.gz', 'noise FILE', (exit) => [says(exit, /\bin g\b/)], [...PASSES, ...REFUSED]),
  command('static-time-in-ms.csv.gz', 'noise FILE', (exit) => [says(exit, /millisecond|\bin ms\b/)], [
    ...PASSES,
    ...REFUSED,
  ]),
];

import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse, stringify } from 'yaml';
import { CALIBRATION_FILE, writeSimulatedFolder } from '../src/files/simulation/simulated-folder.js';
import { overlaid } from '../src/model/given.js';
import { DEMO_PLATFORM, DEMO_SCENARIOS } from '../src/simulate/demo.js';
import { simulateFlight } from '../src/simulate/simulate.js';
import { fastestS, outputOf, pythonWith, type Comparison } from './measure.js';

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const PROGRAM = beside('../dist/cli/main.js');
const TRAINER = beside('../../shared/data/simulated/trainer/calibration.yaml');
const ARDUPLANE_LOGS = ['stock-calibration', 'stock-survey'].map((name) =>
  beside(`../../shared/data/ardupilot-sitl/${name}.bin.gz`),
);
const ARDUPLANE_SIZE = ['--mass', '2', '--span', '1.88', '--area', '0.45'];
/** With the white noise of the thesis's IMU, which is so low that the filters need 50 Hz. */
const QUIET_PLATFORM = overlaid(DEMO_PLATFORM, {
  sensors: {
    imu: {
      accelerometer: { whiteDensity: [6.6e-4, 6.6e-4, 6.6e-4] },
      gyro: { whiteDensity: [8.7e-5, 8.7e-5, 8.7e-5] },
    },
  },
});
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'vdmcal-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A built program from start to exit, with nothing saved. */
const timedRun = (
  words: readonly string[],
  program = PROGRAM,
): Promise<{ seconds: number; peakMb: number }> =>
  inScratchFolder((out) => {
    let lastLine = '';
    const seconds = fastestS(() => {
      const output = outputOf(process.execPath, [
        '--import',
        PRINT_PEAK,
        program,
        'run',
        ...words,
        '--out',
        out,
      ]);
      lastLine = output.trim().split('\n').at(-1) ?? '';
    }, 1);
    return { seconds, peakMb: Math.round((Number(lastLine) * 1024) / 1e6) };
  });

/** The calibration file of a case, as that program's users would have it. */
type Case = (folder: string, program: string) => string;

export const CASES = {
  trainer: () => TRAINER,
  arduplane(folder, program) {
    const path = join(folder, 'plane.yaml');
    outputOf(process.execPath, [program, 'init', ...ARDUPLANE_LOGS, ...ARDUPLANE_SIZE, '--out', path]);
    return path;
  },
} satisfies Record<string, Case>;

const NO_DATA = { skipped: 'needs the reference flights in ../shared/data' };
const timings = new Map<string, Awaited<ReturnType<typeof timedRun>>>();

/** Several rows share a run, which is made once. */
async function timedCase(
  flights: Case,
  options: readonly string[],
  program = PROGRAM,
): ReturnType<typeof timedRun> {
  const key = JSON.stringify([flights.name, options, program]);
  const timing =
    timings.get(key) ??
    (await inScratchFolder((folder) => timedRun([flights(folder, program), ...options], program)));
  timings.set(key, timing);
  return timing;
}

export async function againstNumpy(flights: Case): Promise<Comparison> {
  const python = pythonWith('import numpy');
  if (!python) return { skipped: 'needs Python with NumPy' };
  if (!existsSync(TRAINER)) return NO_DATA;
  // NumPy is to choose the best kernels for this processor itself.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
  );
  const numpyS = (): number => Number(outputOf(python, [beside('covariance-numpy.py')], { env }));
  // A shared machine's speed wanders, so the baseline is taken on both sides of the run.
  const beforeS = numpyS();
  const { seconds, peakMb } = await timedCase(flights, []);
  return { oursS: seconds, baselineS: (beforeS + numpyS()) / 2, note: `${peakMb} MB` };
}

/** Against a whole run of the build in another checkout. */
export async function againstBuild(
  checkout: string | undefined,
  flights: Case,
  ...options: string[]
): Promise<Comparison> {
  if (checkout === undefined) return { skipped: 'needs --beside CHECKOUT' };
  if (!existsSync(TRAINER)) return NO_DATA;
  const theirs = await timedCase(flights, [], join(checkout, 'dist/cli/main.js'));
  const { seconds, peakMb } = await timedCase(flights, options);
  return { oursS: seconds, baselineS: theirs.seconds, note: `${peakMb} MB against ${theirs.peakMb} MB` };
}

/** The demo's two flights as CSV folders with a quiet IMU, each `times` as long. */
const timedDemo = (times: number): ReturnType<typeof timedRun> =>
  inScratchFolder(async (folder) => {
    const roles = ['calibration', 'evaluation'] as const;
    for (const role of roles) {
      const scenario = DEMO_SCENARIOS[role];
      const simulation = simulateFlight(QUIET_PLATFORM, {
        ...scenario,
        durationS: times * (scenario.durationS as number),
      });
      await writeSimulatedFolder(join(folder, role), QUIET_PLATFORM, simulation);
    }
    const file = parse(readFileSync(join(folder, roles[0], CALIBRATION_FILE), 'utf8'));
    const flights = roles.map((role) => ({
      name: role,
      role,
      log: `${role}/flight`,
      ppk: `${role}/flight/ppk.pos`,
    }));
    writeFileSync(join(folder, 'both.yaml'), stringify({ ...file, flights }));
    return timedRun([join(folder, 'both.yaml')]);
  });

export async function benchLongFlights(): Promise<Comparison> {
  const [usual, long] = [await timedDemo(1), await timedDemo(10)];
  return { oursS: long.seconds, baselineS: usual.seconds, note: `${long.peakMb} MB` };
}

export const benchHelp = (): Comparison => ({
  oursS: fastestS(() => outputOf(process.execPath, [PROGRAM, '--help']), 40),
  baselineS: fastestS(() => outputOf(process.execPath, ['-e', '']), 40),
});

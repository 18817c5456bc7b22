import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse, stringify } from 'yaml';
import { CALIBRATION_FILE, writeSimulatedFolder } from '../src/files/simulation/simulated-folder.js';
import { DEMO_PLATFORM, DEMO_SCENARIOS } from '../src/simulate/demo.js';
import { simulateFlight } from '../src/simulate/simulate.js';
import { fastestS, outputOf, pythonWith, type Comparison } from './measure.js';

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const PROGRAM = beside('../dist/cli/main.js');
const TRAINER = beside('../../shared/data/simulated/trainer/calibration.yaml');
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'vdmcal-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The built program from start to exit, with nothing saved. */
const timedRun = (calibrationPath: string): Promise<{ seconds: number; peakMb: number }> =>
  inScratchFolder((out) => {
    let lastLine = '';
    const seconds = fastestS(() => {
      const output = outputOf(process.execPath, [
        '--import',
        PRINT_PEAK,
        PROGRAM,
        'run',
        calibrationPath,
        '--out',
        out,
      ]);
      lastLine = output.trim().split('\n').at(-1) ?? '';
    }, 1);
    return { seconds, peakMb: Math.round((Number(lastLine) * 1024) / 1e6) };
  });

export async function benchRun(): Promise<Comparison> {
  const python = pythonWith('import numpy');
  if (!python) return { skipped: 'needs Python with NumPy' };
  if (!existsSync(TRAINER)) return { skipped: 'needs the reference flights in ../shared/data' };
  // NumPy is to choose the best kernels for this processor itself.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
  );
  const baselineS = Number(outputOf(python, [beside('covariance-numpy.py')], { env }));
  const { seconds, peakMb } = await timedRun(TRAINER);
  return { oursS: seconds, baselineS, note: `${peakMb} MB` };
}

/** The demo's two flights as CSV folders, each `times` as long. */
const timedDemo = (times: number): ReturnType<typeof timedRun> =>
  inScratchFolder(async (folder) => {
    const roles = ['calibration', 'evaluation'] as const;
    for (const role of roles) {
      const scenario = DEMO_SCENARIOS[role];
      const simulation = simulateFlight(DEMO_PLATFORM, {
        ...scenario,
        durationS: times * (scenario.durationS as number),
      });
      await writeSimulatedFolder(join(folder, role), DEMO_PLATFORM, simulation);
    }
    const file = parse(readFileSync(join(folder, roles[0], CALIBRATION_FILE), 'utf8'));
    const flights = roles.map((role) => ({
      name: role,
      role,
      log: `${role}/flight`,
      ppk: `${role}/flight/ppk.pos`,
    }));
    writeFileSync(join(folder, 'both.yaml'), stringify({ ...file, flights }));
    return timedRun(join(folder, 'both.yaml'));
  });

export async function benchLongFlights(): Promise<Comparison> {
  const [usual, long] = [await timedDemo(1), await timedDemo(10)];
  return { oursS: long.seconds, baselineS: usual.seconds, note: `${long.peakMb} MB` };
}

export const benchHelp = (): Comparison => ({
  oursS: fastestS(() => outputOf(process.execPath, [PROGRAM, '--help']), 40),
  baselineS: fastestS(() => outputOf(process.execPath, ['-e', '']), 40),
});

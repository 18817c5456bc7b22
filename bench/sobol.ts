import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { SEA_LEVEL_DENSITY_KGPM3 } from '../src/earth/atmosphere.js';
import { isMoment, termNamed } from '../src/model/terms.js';
import { trimLevelFlight } from '../src/model/trim.js';
import { rankCoefficients } from '../src/sensitivity/rank.js';
import { DEMO_PLATFORM } from '../src/simulate/demo.js';

export type SobolBench =
  | { readonly skipped: string }
  | { readonly oursS: number; readonly baselineS: number; readonly agree: boolean };

const REPEATS = 5;
/** The two scramble differently, so they agree only to within their sampling errors. */
const AGREEMENT = 0.02;

/** The best of five runs each. Ours includes the bootstrap; scipy's does not, nor Python's start-up. */
export async function benchSobol(): Promise<SobolBench> {
  const python = ['python3', 'python'].find(
    (name) => spawnSync(name, ['-c', 'from scipy.stats import sobol_indices']).status === 0,
  );
  if (!python) return { skipped: 'needs Python with scipy 1.11 or later' };

  const runs = Array.from({ length: REPEATS }, () => {
    const startMs = performance.now();
    const result = rankCoefficients(DEMO_PLATFORM, { envelope: 'thesis' });
    return { result, seconds: (performance.now() - startMs) / 1000 };
  });
  const { samples, forces, moments } = runs[0].result;
  const terms = DEMO_PLATFORM.coefficients.map(({ name, value }) => ({ ...termNamed(name), value }));
  const job = {
    repeats: REPEATS,
    samples,
    airframe: DEMO_PLATFORM.airframe,
    levelElevator: trimLevelFlight(DEMO_PLATFORM, 15, SEA_LEVEL_DENSITY_KGPM3)?.actuators.elevator ?? 0,
    forces: terms.filter((term) => !isMoment(term)),
    moments: terms.filter(isMoment),
  };
  const script = fileURLToPath(new URL('sobol-scipy.py', import.meta.url));
  const run = spawnSync(python, [script], { input: JSON.stringify(job), encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`the scipy baseline failed:\n${run.stderr}`);
  const baseline = JSON.parse(run.stdout) as { seconds: number; totals: Record<string, number> };
  return {
    oursS: Math.min(...runs.map(({ seconds }) => seconds)),
    baselineS: baseline.seconds,
    agree: [...forces, ...moments].every(
      ({ name, total }) => Math.abs(total - baseline.totals[name]) < AGREEMENT,
    ),
  };
}

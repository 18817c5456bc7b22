import { offsetNedM, type Geodetic } from '../../earth/wgs84.js';
import type { Fix } from '../../flight/fix-screen.js';
import { GAP_S, JUMP_SIGMAS, LEAST_SIGMA_M, STAMP_JITTER_S } from '../../flight/thresholds.js';
import { minus, norm, plus, scaled, ZERO3, type Vec3 } from '../../math/vector.js';

/** Of the fixes before, in the mean of their scatter. */
const KEPT_SHARE = 0.9;

/** Fixes that follow each other, and their own velocities, without a gap. No filter has a say in it. */
export interface FixRun {
  readonly last: Fix;
  readonly durationS: number;
  /** How far the positions have gone beyond what the velocities say. */
  readonly slipNedM: Vec3;
  /** What unknown accelerations and stamps may explain of that. */
  readonly roomM: number;
  /** The variance of a position's white noise, horizontally and vertically, from the steps between fixes. */
  readonly scatterM2?: readonly [number, number];
}

const stepSlipNedM = (from: Geodetic, to: Geodetic, velocityNedMps: Vec3, stepS: number): Vec3 =>
  minus(offsetNedM(from, to), scaled(velocityNedMps, stepS));

/** The run with this fix, or a new one that begins with it, as it must if `breaks`. */
export function extended(run: FixRun | undefined, fix: Fix, breaks: boolean): FixRun {
  const fresh = { last: fix, durationS: 0, slipNedM: ZERO3, roomM: 0, scatterM2: run?.scatterM2 };
  const stepS = run ? fix.timeS - run.last.timeS : Infinity;
  if (!run || breaks || stepS > GAP_S) return fresh;
  const [before, after] = [run.last.velocityNedMps, fix.velocityNedMps];
  const durationS = run.durationS + stepS;
  if (!before || !after) return { ...fresh, durationS };
  const stepM = stepSlipNedM(run.last, fix, scaled(plus(before, after), 0.5), stepS);
  const slipNedM = plus(run.slipNedM, stepM);
  const roomM = run.roomM + STAMP_JITTER_S * norm(minus(after, before));
  const noiseM = JUMP_SIGMAS * Math.max(LEAST_SIGMA_M.horizontal, fix.sigmaHorizontalM ?? 0);
  if (Math.hypot(slipNedM[0], slipNedM[1]) > noiseM + roomM) return fresh;
  const [horizontal, vertical] = [(stepM[0] ** 2 + stepM[1] ** 2) / 4, stepM[2] ** 2 / 2].map(
    (seen, i) => KEPT_SHARE * (run.scatterM2?.[i] ?? LEAST_SIGMA_M.vertical ** 2) + (1 - KEPT_SHARE) * seen,
  );
  return { last: fix, durationS, slipNedM, roomM, scatterM2: [horizontal, vertical] };
}

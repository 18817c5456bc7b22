import { add, div, max, mul, sub, type Expr } from '../math/expression.js';
import { scale3, type Expr3 } from '../math/expression-vector.js';
import { triple } from '../math/vector.js';
import { NED, toBody, type NavigationSpace, type Node3, type Pose } from '../model/navigation-space.js';
import type { Platform } from '../model/platform.js';

export interface Wind {
  readonly meanNedMps: Node3;
  readonly gustNedMps: Node3;
  /** Mean and gusts: what the aircraft feels. */
  readonly totalNedMps: Node3;
}

/** A slow mean, and gusts that decay. First-order gusts would be too strong at high frequency, and bias the slopes. */
export function declareWind(space: NavigationSpace, pace: Expr, gustDriveNed: Expr3): Wind {
  const part = (axis: number): 'Horizontal' | 'Vertical' => (axis < 2 ? 'Horizontal' : 'Vertical');
  const meanNedMps = triple((axis) =>
    space.state(`mean wind ${NED[axis]}`, {
      walkVariance: space.constant(({ processNoise }) => processNoise[`windDrift${part(axis)}`] ** 2),
    }),
  );
  // Air cannot go on rising or sinking near the ground. A filter that lets it will explain errors of drag by that.
  const returnPerS = space.constant(({ processNoise }) => 1 / (processNoise.verticalWindTimeS ?? Infinity));
  space.setRate(meanNedMps[2], mul(-1, returnPerS, meanNedMps[2]));
  const gusts = triple((axis) =>
    space.markov(
      `gust ${NED[axis]}`,
      ({ processNoise }) => [processNoise[`gust${part(axis)}Mps`], processNoise.gustTimeS],
      { pace, drive: gustDriveNed[axis] },
    ),
  );
  const perSecond = space.constant(({ processNoise }) => 1 / processNoise.gustRollOffS);
  const totalNedMps = triple((axis) => {
    const total = space.state(`wind ${NED[axis]}`);
    const fast = space.constant(({ processNoise }) => (processNoise[`fastGust${part(axis)}Mps`] ?? 0) ** 2);
    const change = mul(perSecond, sub(add(meanNedMps[axis], gusts[axis]), total));
    space.setRate(total, add(change, space.noise(mul(2, perSecond, fast))));
    space.lags.set(total, perSecond);
    return total;
  });
  return { meanNedMps, gustNedMps: gusts, totalNedMps };
}

/** The tail meets a gust later than the wing does, which the airframe feels as a rate of pitch or yaw. */
export function gustRateBodyRadps(
  space: NavigationSpace,
  pose: Pose,
  wind: Wind,
  airVelocityBodyMps: Expr3,
): Expr3 {
  const changeNed = triple((axis) => space.motion.get(wind.totalNedMps[axis]) as Expr);
  const gradientPerS = scale3(toBody(pose, changeNed), div(1, max(airVelocityBodyMps[0], 1)));
  const [pitch, yaw] = [0, 1].map((i) =>
    space.constant(({ processNoise }) => processNoise.gustGradientShare[i]),
  );
  return [0, mul(pitch, gradientPerS[2]), mul(-1, yaw, gradientPerS[1])];
}

/** The eddy that moves the air across an aircraft also turns it, so the moment errors share some of the gusts' noise. */
export function rotationalGustDrive(space: NavigationSpace, [, right, down]: Expr3): Expr3 {
  return triple((axis) => {
    const correlation = ({ processNoise }: Platform): number =>
      processNoise.momentGustCorrelation?.[axis] ?? 0;
    const own = space.noise(space.constant((platform) => 1 - correlation(platform) ** 2));
    return add(own, mul(space.constant(correlation), axis === 1 ? down : right));
  });
}

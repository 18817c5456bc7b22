import { add, div, max, mul, sub, type Expr, type Node } from '../math/expression.js';
import { scale3, type Expr3 } from '../math/expression-vector.js';
import { triple } from '../math/vector.js';
import { SLOW_GUST_TIME_S } from '../model/defaults.js';
import { NED, toBody, type NavigationSpace, type Node3, type Pose } from '../model/navigation-space.js';
import type { Platform } from '../model/platform.js';

/** A profile of wind lasts about as long as the weather, or the ground below, stays the same. */
const SHEAR_TIME_S = 1000;
/** Against the calibration's day: about 10 K of temperature. */
const DENSITY_SIGMA = 0.035;

/** What the navigator sets from the turbulence that it has met. */
export interface DayNoise {
  /** Of the gusts' variances to the platform's. */
  readonly gustFactor: Node;
  readonly slowVariance: Node;
  readonly slowPerS: Node;
  readonly driftVariance: Node;
}

export interface Wind {
  readonly meanNedMps: Node3;
  readonly gustNedMps: Node3;
  /** North and east. */
  readonly slowNedMps: readonly Node[];
  /** Mean and gusts: what the aircraft feels. */
  readonly totalNedMps: Node3;
  readonly day?: DayNoise;
}

export interface WindTraits {
  /** How much faster than the platform says the gusts pass. */
  readonly pace: Expr;
  readonly gustDriveNed: Expr3;
  /** Where given, the wind has slow eddies and shear too, and the day's noise. The slot holds the rate of climb. */
  readonly climbMps?: Node;
}

function declareSlowWind(space: NavigationSpace, day: DayNoise, axis: number): Node {
  const slow = space.state(`slow gust ${NED[axis]}`, {
    start: ({ processNoise }) => ({ value: 0, sigma: processNoise.slowGustMps ?? 0 }),
  });
  space.setRate(slow, sub(space.noise(mul(2, day.slowPerS, day.slowVariance)), mul(day.slowPerS, slow)));
  space.lags.set(slow, day.slowPerS);
  return slow;
}

/** A slow mean, and gusts that decay. First-order gusts would be too strong at high frequency, and bias the slopes. */
export function declareWind(space: NavigationSpace, { pace, gustDriveNed, climbMps }: WindTraits): Wind {
  const part = (axis: number): 'Horizontal' | 'Vertical' => (axis < 2 ? 'Horizontal' : 'Vertical');
  const day = climbMps && {
    gustFactor: space.slot(),
    slowVariance: space.slot(),
    slowPerS: space.slot(),
    driftVariance: space.slot(),
  };
  const drift = (axis: number): Expr =>
    day && axis < 2
      ? day.driftVariance
      : space.constant(({ processNoise }) => processNoise[`windDrift${part(axis)}`] ** 2);
  const meanNedMps = triple((axis) => space.state(`mean wind ${NED[axis]}`, { walkVariance: drift(axis) }));
  // Air cannot go on rising or sinking near the ground. A filter that lets it will explain errors of drag by that.
  const returnPerS = space.constant(({ processNoise }) => 1 / (processNoise.verticalWindTimeS ?? Infinity));
  space.setRate(meanNedMps[2], mul(-1, returnPerS, meanNedMps[2]));
  if (climbMps)
    for (const axis of [0, 1]) {
      const shearPerS = space.markov(`wind shear ${NED[axis]}`, ({ processNoise }) => [
        processNoise.windShearPerS ?? 0,
        SHEAR_TIME_S,
      ]);
      space.setRate(meanNedMps[axis], mul(shearPerS, climbMps));
    }
  const slowNedMps = [0, 1].map((axis) =>
    day
      ? declareSlowWind(space, day, axis)
      : space.markov(`slow gust ${NED[axis]}`, ({ processNoise }) => [
          processNoise.slowGustMps ?? 0,
          processNoise.slowGustTimeS ?? SLOW_GUST_TIME_S,
        ]),
  );
  const gusts = triple((axis) =>
    space.markov(
      `gust ${NED[axis]}`,
      ({ processNoise }) => [processNoise[`gust${part(axis)}Mps`], processNoise.gustTimeS],
      { pace, drive: gustDriveNed[axis], variance: (usual) => mul(usual, day?.gustFactor ?? 1) },
    ),
  );
  const perSecond = space.constant(({ processNoise }) => 1 / processNoise.gustRollOffS);
  const totalNedMps = triple((axis) => {
    const total = space.state(`wind ${NED[axis]}`);
    const fast = space.constant(({ processNoise }) => (processNoise[`fastGust${part(axis)}Mps`] ?? 0) ** 2);
    const change = mul(perSecond, sub(add(add(meanNedMps[axis], gusts[axis]), slowNedMps[axis] ?? 0), total));
    space.setRate(total, add(change, space.noise(mul(2, perSecond, fast))));
    space.lags.set(total, perSecond);
    return total;
  });
  return { meanNedMps, gustNedMps: gusts, slowNedMps, totalNedMps, day };
}

/** An error of heading turns every horizontal part of the wind with it. */
export function turnWindWith(space: NavigationSpace, pose: Pose, wind: Wind): void {
  for (const [north, east] of [wind.meanNedMps, wind.gustNedMps, wind.slowNedMps, wind.totalNedMps])
    if (north) space.turnsWith(pose.attitudeErrorRad[2], north, east);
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

/** The air's density over the standard one. */
export const declareDensity = (space: NavigationSpace, estimated: boolean): Node =>
  space.quantity('air density', estimated, (platform) => ({
    value: platform.densityRatio ?? 1,
    sigma: DENSITY_SIGMA,
  }));

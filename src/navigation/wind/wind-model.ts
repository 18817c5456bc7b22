import { add, div, max, mul, sqrt, sub, type Expr, type Node } from '../../math/expression.js';
import { scale3, type Expr3 } from '../../math/expression-vector.js';
import { triple } from '../../math/vector.js';
import { NED, toBody, type NavigationSpace, type Node3, type Pose } from '../../model/navigation-space.js';
import { SLOW_GUST_TIME_S, VERTICAL_WIND_TIME_S, WIND_SHEAR_PER_S } from '../../model/defaults.js';
import type { Platform, ProcessNoise } from '../../model/platform.js';
import { declareLevel, type Level } from '../common/noise-levels.js';

/** A profile of wind lasts about as long as the weather, or the ground below, stays the same. */
const SHEAR_TIME_S = 1000;
/** Against the calibration's day: about 10 K of temperature. */
export const DENSITY_SIGMA = 0.035;

const PARTS = ['Horizontal', 'Vertical'] as const;

/** Where every navigator starts, whatever air its platform was calibrated in: light turbulence. */
export const USUAL_AIR = {
  windDriftHorizontal: 0.02,
  windDriftVertical: 0.05,
  verticalWindTimeS: VERTICAL_WIND_TIME_S,
  slowGustMps: 0.6,
  slowGustTimeS: SLOW_GUST_TIME_S,
  windShearPerS: WIND_SHEAR_PER_S,
  gustHorizontalMps: 0.5,
  gustVerticalMps: 0.5,
  gustTimeS: 4,
  gustRollOffS: 0.08,
  fastGustHorizontalMps: 0.1,
  fastGustVerticalMps: 0.1,
} as const satisfies Partial<ProcessNoise>;

/** From still air to a day on which few would fly. The two slow levels are over the root of the gusts' σ. */
const LEARNING = {
  drift: { windowS: 40, memoryS: 1200, limits: [0.007, 0.2] },
  slow: { windowS: 10, memoryS: 600, limits: [0.07, 7] },
  gust: { windowS: 1, memoryS: 60, limits: [0.03, 5] },
  fast: { windowS: 0.05, memoryS: 5, limits: [0.005, 3] },
} as const;

export interface Wind {
  readonly meanNedMps: Node3;
  readonly gustNedMps: Node3;
  /** North and east. */
  readonly slowNedMps: readonly Node[];
  /** Mean and gusts: what the aircraft feels. */
  readonly totalNedMps: Node3;
  /** Horizontal, and then vertical where the air has that. */
  readonly levels: Readonly<Record<keyof typeof LEARNING, readonly Level[]>>;
}

export interface WindTraits {
  /** How much faster than the platform says the gusts pass. */
  readonly pace: Expr;
  readonly gustDriveNed: Expr3;
  /** Where given, the wind has shear too. The slot holds the rate of climb. */
  readonly climbMps?: Node;
}

function declareLevels(space: NavigationSpace): Wind['levels'] {
  const levels = (
    scale: keyof typeof LEARNING,
    state: string,
    read: (noise: ProcessNoise, part: (typeof PARTS)[number]) => number,
    parts: number = PARTS.length,
  ): Level[] =>
    PARTS.slice(0, parts).map((part) =>
      declareLevel(
        space,
        (part === 'Horizontal' ? NED.slice(0, 2) : NED.slice(2)).map((axis) => `${state} ${axis}`),
        ({ processNoise }) => read(processNoise, part),
        LEARNING[scale],
      ),
    );
  return {
    drift: levels(
      'drift',
      'mean wind',
      (noise, part) => noise[`windDrift${part}`] / Math.sqrt(noise[`gust${part}Mps`]),
    ),
    slow: levels(
      'slow',
      'slow gust',
      (noise) => (noise.slowGustMps ?? 0) / Math.sqrt(noise.gustHorizontalMps),
      1,
    ),
    gust: levels('gust', 'gust', (noise, part) => noise[`gust${part}Mps`]),
    fast: levels('fast', 'wind', (noise, part) => noise[`fastGust${part}Mps`] ?? 0),
  };
}

/**
 * A drifting mean, slow eddies, gusts and fast gusts. All pass through one short lag: first-order gusts would be too
 * strong at high frequency, and bias the slopes.
 */
export function declareWind(space: NavigationSpace, { pace, gustDriveNed, climbMps }: WindTraits): Wind {
  const levels = declareLevels(space);
  // The gusts show within seconds that a day is rough, where its slow wind would take many minutes.
  const varianceOf = (scale: keyof typeof levels, axis: number): Expr =>
    mul(
      levels[scale][axis < 2 ? 0 : 1].variance,
      scale === 'drift' || scale === 'slow' ? sqrt(varianceOf('gust', axis)) : 1,
    );
  const meanNedMps = triple((axis) =>
    space.state(`mean wind ${NED[axis]}`, { walkVariance: varianceOf('drift', axis) }),
  );
  // Air cannot go on rising or sinking near the ground. A filter that lets it will explain errors of drag by that.
  const returnPerS = space.constant(
    ({ processNoise }) => 1 / (processNoise.verticalWindTimeS ?? VERTICAL_WIND_TIME_S),
  );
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
    space.markov(
      `slow gust ${NED[axis]}`,
      ({ processNoise }) => [processNoise.slowGustMps ?? 0, processNoise.slowGustTimeS ?? SLOW_GUST_TIME_S],
      { variance: varianceOf('slow', axis) },
    ),
  );
  const gustNedMps = triple((axis) =>
    space.markov(
      `gust ${NED[axis]}`,
      ({ processNoise }) => [processNoise[`gust${PARTS[axis < 2 ? 0 : 1]}Mps`], processNoise.gustTimeS],
      { pace, drive: gustDriveNed[axis], variance: varianceOf('gust', axis) },
    ),
  );
  const perSecond = space.constant(({ processNoise }) => 1 / processNoise.gustRollOffS);
  const totalNedMps = triple((axis) => {
    const total = space.state(`wind ${NED[axis]}`);
    const change = mul(
      perSecond,
      sub(add(add(meanNedMps[axis], gustNedMps[axis]), slowNedMps[axis] ?? 0), total),
    );
    space.setRate(total, add(change, space.noise(mul(2, perSecond, varianceOf('fast', axis)))));
    space.lags.set(total, perSecond);
    return total;
  });
  return { meanNedMps, gustNedMps, slowNedMps, totalNedMps, levels };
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

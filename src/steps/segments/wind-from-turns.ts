import { NormalEquations } from '../../fit/least-squares.js';
import { interpolated } from '../../flight/series.js';
import { toMatrix, type Quaternion } from '../../math/rotation.js';
import { dot, transposed, type Vec3 } from '../../math/vector.js';

export const WIND_ROW_SPACING_S = 0.5;
export const KNOT_SPACING_S = 20;
/** How far the wind moves from knot to knot, and how far each relation below holds; all in m/s. */
const SIGMAS_MPS = { knot: 0.3, sideways: 1.5, pitot: 2, steadySpeed: 8, wind: 10 };

export interface WindRow {
  readonly timeS: number;
  readonly nedFromBody: Quaternion;
  readonly velocityNedMps: Vec3;
  readonly sideForceMps2: number;
  /** True airspeed, as the pitot reads it. */
  readonly pitotMps?: number;
}

/** At knots, between which all is linear. */
export interface WindKnots {
  readonly timeS: Float64Array;
  readonly northMps: Float64Array;
  readonly eastMps: Float64Array;
  readonly airspeedPerReading: Float64Array;
}

export const windAt = ({ timeS, northMps, eastMps }: WindKnots, atS: number): Vec3 => [
  interpolated(timeS, northMps, atS),
  interpolated(timeS, eastMps, atS),
  0,
];

/**
 * A slowly changing wind that needs neither model nor pitot: an aircraft's sideways airspeed is in proportion to
 * its side force, and its forward airspeed is what the pitot says, or else roughly steady. Turns give the rest.
 * The pitot's scale may change by `scaleDrift` from knot to knot.
 */
export function windFromTurns(rows: readonly WindRow[], scaleDrift = 1e-4): WindKnots {
  const startS = rows[0]?.timeS ?? 0;
  const knots = 2 + Math.floor(((rows.at(-1)?.timeS ?? 0) - startS) / KNOT_SPACING_S);
  const [north, east, scale, sideForceGain] = [0, 1, 2, 3].map((part) => part * knots);
  const [sideslipOffset, steadySpeed, size] = [1, 2, 3].map((i) => sideForceGain + i);
  const equations = new NormalEquations(size);
  const relate = (terms: readonly (readonly number[])[], value: number, sigma: number): void => {
    const factors = new Float64Array(size);
    for (const [unknown, factor] of terms) factors[unknown] = factor;
    equations.add(factors, value, sigma);
  };

  for (const { timeS, nedFromBody, velocityNedMps, sideForceMps2, pitotMps } of rows) {
    const [forwardNed, rightNed] = transposed(toMatrix(nedFromBody));
    const place = (timeS - startS) / KNOT_SPACING_S;
    const now = (first: number, factor: number): number[][] => [
      [first + Math.floor(place), factor * (1 - (place % 1))],
      [first + Math.floor(place) + 1, factor * (place % 1)],
    ];
    const along = (axisNed: Vec3, airspeed: number[][], sigmaMps: number): void =>
      relate(
        [...now(north, axisNed[0]), ...now(east, axisNed[1]), ...airspeed],
        dot(axisNed, velocityNedMps),
        sigmaMps,
      );
    along(
      rightNed,
      [
        [sideForceGain, sideForceMps2],
        [sideslipOffset, 1],
      ],
      SIGMAS_MPS.sideways,
    );
    if (pitotMps === undefined) along(forwardNed, [[steadySpeed, 1]], SIGMAS_MPS.steadySpeed);
    else along(forwardNed, now(scale, pitotMps), SIGMAS_MPS.pitot);
  }

  for (const [first, value, sigma, drift] of [
    [north, 0, SIGMAS_MPS.wind, SIGMAS_MPS.knot],
    [east, 0, SIGMAS_MPS.wind, SIGMAS_MPS.knot],
    [scale, 1, 0.2, scaleDrift],
  ]) {
    equations.addPrior(first, value, sigma);
    for (let knot = first + 1; knot < first + knots; knot++)
      relate(
        [
          [knot, 1],
          [knot - 1, -1],
        ],
        0,
        drift,
      );
  }
  equations.addPrior(sideForceGain, -1, 2);
  equations.addPrior(sideslipOffset, 0, 1);
  equations.addPrior(steadySpeed, 15, 30);
  const solution = Float64Array.from(equations.solve());
  const [northMps, eastMps, airspeedPerReading] = [north, east, scale].map((first) =>
    solution.slice(first, first + knots),
  );
  return {
    timeS: northMps.map((_, knot) => startS + knot * KNOT_SPACING_S),
    northMps,
    eastMps,
    airspeedPerReading,
  };
}

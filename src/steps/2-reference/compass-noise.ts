import { mean, median, range } from 'd3-array';
import { inverse, rotate } from '../../math/rotation.js';
import { clamp, cross, dot, minus, norm } from '../../math/vector.js';
import type { Magnetometer } from '../../model/platform.js';
import type { CompassFit, CompassRow } from './compass-fit.js';
import { COMPASS_FLOORS } from './thresholds.js';

type CompassNoise = Pick<Magnetometer, 'noiseSigmaUt' | 'jitterS' | 'markovSigmaUt' | 'markovTimeS'>;

/** The median of χ² with three degrees of freedom. */
const MEDIAN_OF_SQUARES = 2.366;
/** The slow part is what lasts this long. Its time is judged over the span after that. */
const LASTING_S = 1;
const JUDGED_S = 30;

/** How fast the field turns in the IMU's axes, in µT/s. */
export const turningUtps = (
  { fieldsNedUt }: CompassFit,
  { flight, nedFromImu, rateImuRadps }: CompassRow,
): number => norm(cross(rateImuRadps, rotate(inverse(nedFromImu), fieldsNedUt[flight])));

/** The residuals' covariance, for one axis, between rows of one flight that are a lag apart. */
function autocovarianceOf(
  rows: readonly CompassRow[],
  { residualsUt }: CompassFit,
): (lagS: number) => number {
  const keys = Float64Array.from(rows, ({ flight, timeS }) => flight * 1e7 + timeS);
  return (lagS) => {
    let later = 0;
    const productUt2 = (key: number, i: number): number | undefined => {
      while (keys[later] < key + lagS - 0.05) later++;
      return keys[later] < key + lagS + 0.5 ? dot(residualsUt[i], residualsUt[later]) / 3 : undefined;
    };
    return mean(keys, productUt2) ?? 0;
  };
}

/** The white part from the change between neighbours, in calm and in turns; the slow part from the autocovariance. */
export function compassNoise(rows: readonly CompassRow[], fit: CompassFit): CompassNoise {
  const changes = range(1, rows.length)
    .map((i) => ({
      squaredUt2: norm(minus(fit.residualsUt[i], fit.residualsUt[i - 1])) ** 2 / 2,
      turning: turningUtps(fit, rows[i]) ** 2,
    }))
    .sort((a, b) => a.turning - b.turning);
  const [calm, brisk] = [changes.slice(0, changes.length / 2), changes.slice(0.8 * changes.length)].map(
    (part) => ({
      varianceUt2: (median(part, ({ squaredUt2 }) => squaredUt2) ?? 0) / MEDIAN_OF_SQUARES,
      turning: median(part, ({ turning }) => turning) ?? 0,
    }),
  );
  const jitterS = Math.sqrt(
    Math.max(0, (brisk.varianceUt2 - calm.varianceUt2) / (brisk.turning - calm.turning)) || 0,
  );

  const autocovarianceUt2 = autocovarianceOf(rows, fit);
  const covariances = range(LASTING_S, JUDGED_S).map(autocovarianceUt2);
  const positive = covariances.slice(
    0,
    covariances.concat(0).findIndex((each) => each <= 0),
  );
  const lastingUt2 = positive[0] ?? 0;
  const timeS = clamp(
    positive.reduce((total, each) => total + each / lastingUt2, 0),
    LASTING_S,
    JUDGED_S,
  );
  const totalUt2 = autocovarianceUt2(0);
  const whiteUt2 =
    calm.varianceUt2 + jitterS ** 2 * ((mean(changes, ({ turning }) => turning) as number) - calm.turning);
  return {
    noiseSigmaUt: Math.max(COMPASS_FLOORS.noiseSigmaUt, Math.sqrt(calm.varianceUt2)),
    jitterS: Math.max(COMPASS_FLOORS.jitterS, jitterS),
    markovSigmaUt: Math.sqrt(Math.max(COMPASS_FLOORS.markovSigmaUt ** 2, lastingUt2, totalUt2 - whiteUt2)),
    markovTimeS: timeS,
  };
}

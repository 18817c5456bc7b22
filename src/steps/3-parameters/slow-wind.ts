import { mean } from 'd3-array';
import { rowOf } from '../../flight/series.js';
import { SLOW_GUST_TIME_S, USUAL_SLOW_WIND, WIND_SHEAR_PER_S } from '../../model/defaults.js';
import { overlaid, type Given } from '../../model/given.js';
import type { ProcessNoise } from '../../model/platform.js';
import { TurbulenceEstimator, turbulenceOf, type Turbulence } from '../../navigation/turbulence.js';
import type { WindHistory } from '../results.js';

/**
 * The wind over minutes, as the calibration flights met it. The fit has no slow eddies, so its drift stands for them
 * too, and would be far too fast in an outage. What the user has given stays.
 */
export function withSlowWind(
  fitted: ProcessNoise,
  winds: readonly WindHistory[],
  given: Given<ProcessNoise>,
): ProcessNoise {
  const usual = overlaid({ ...fitted, ...USUAL_SLOW_WIND, slowGustTimeS: SLOW_GUST_TIME_S }, given);
  const met = winds.map(({ timeS, windNedMps }) => {
    const estimator = new TurbulenceEstimator(usual);
    timeS.forEach((atS, row) => estimator.observe(atS, rowOf(windNedMps, row)));
    return estimator.estimate();
  });
  const average = (key: keyof Turbulence): number =>
    mean(met, (each) => each[key]) ?? turbulenceOf(usual)[key];
  return overlaid(
    {
      ...fitted,
      windDriftHorizontal: average('driftMpsPerSqrtS'),
      slowGustMps: average('slowGustMps'),
      slowGustTimeS: average('slowGustTimeS'),
      windShearPerS: fitted.windShearPerS ?? WIND_SHEAR_PER_S,
    },
    given,
  );
}

import { deviation, extent, mean } from 'd3-array';
import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import { inverse, rotate } from '../../math/rotation.js';
import { minus, norm, ZERO3, type Vec3 } from '../../math/vector.js';
import { ENVELOPE_QUANTITIES, type Envelope, type Platform } from '../../model/platform.js';
import { byRole, isLiftDevice, namesOf, roleOf } from '../../model/terms.js';
import type { WindHistory } from '../results.js';
import { windHistory } from '../wind-history.js';
import type { SegmentFilter } from '../segments/segment-filter.js';

export const SAMPLE_PERIOD_S = 0.2;
const SAMPLES_PER_WIND_ROW = 5;

export type FlownSample = Record<keyof Envelope, number> & {
  readonly flight: string;
  readonly timeS: number;
};

export interface Flown {
  readonly samples: readonly FlownSample[];
  readonly envelope: Envelope;
  readonly wind: readonly WindHistory[];
}

/** One pass of the calibrated filter: the conditions that were flown, and the wind. */
export function surveyFlights(platform: Platform, filters: readonly SegmentFilter[]): Flown {
  const samples: FlownSample[] = [];
  const winds = new Map<string, { timeS: number; windNedMps: Vec3 }[]>();
  for (const segmentFilter of filters) {
    const { filter, segment } = segmentFilter;
    if (segmentFilter.usedS().length === 0) continue;
    const rows = winds.get(segment.reference.name) ?? [];
    winds.set(segment.reference.name, rows);
    const epochsPerSample = Math.round(SAMPLE_PERIOD_S / segment.periodS);
    segmentFilter.run(platform, Infinity, ({ timeS }, index, settled) => {
      if (index % epochsPerSample !== 0 || !settled) return;
      const { nedFromBody, velocityNedMps, windNedMps = ZERO3, position } = filter.solution();
      const air = rotate(inverse(nedFromBody), minus(velocityNedMps, windNedMps));
      const { propeller, ...surfaces } = byRole(
        (role) =>
          mean(filter.model.actuators, ({ name, end }) =>
            roleOf(name) === role ? filter.kalman.get(end) : NaN,
          ) ?? 0,
      );
      const [rollRateRadps, pitchRateRadps, yawRateRadps] = filter.rateBodyRadps();
      samples.push({
        flight: segment.reference.name,
        timeS,
        airspeedMps: norm(air),
        alphaRad: Math.atan2(air[2], air[0]),
        betaRad: Math.asin(air[1] / norm(air)),
        ...{ rollRateRadps, pitchRateRadps, yawRateRadps, propellerRadps: propeller, ...surfaces },
        airDensityKgpm3: segment.reference.air.densityRatio.value * airDensityKgpm3(position.heightM),
      });
      if (index % (epochsPerSample * SAMPLES_PER_WIND_ROW) === 0) rows.push({ timeS, windNedMps });
    });
  }

  const spreads = [...ENVELOPE_QUANTITIES, ...namesOf(platform.actuators).filter(isLiftDevice)].map(
    (quantity) => {
      const values = samples.map((sample) => sample[quantity]);
      const [min, max] = extent(values);
      return [quantity, { mean: mean(values), sigma: deviation(values), min, max }];
    },
  );
  return {
    samples,
    envelope: Object.fromEntries(spreads) as Envelope,
    wind: [...winds].map(([flight, rows]) => windHistory(flight, rows)),
  };
}

import { greatest, least, median, range } from 'd3-array';
import { trueFromIndicated } from '../../earth/atmosphere.js';
import type { Flight, Span } from '../../flight/flight.js';
import { interpolated, interpolated3, meanAround, spanOf } from '../../flight/series.js';
import { isWithin, merged, overlap, spansText } from '../../flight/spans.js';
import { nedFromBodyAt } from '../../flight/track.js';
import { apply, triple } from '../../math/vector.js';
import { bodyFromReading } from '../../model/imu-axes.js';
import type { Platform } from '../../model/platform.js';
import type { Fault } from '../../screening/fault.js';
import { percent } from '../../text/wording.js';
import type { FlightReference } from '../results.js';
import {
  KNOT_SPACING_S,
  WIND_ROW_SPACING_S,
  windFromTurns,
  type WindRow,
} from '../segments/wind-from-turns.js';
import { PITOT_CHANGE } from './thresholds.js';

/** From knot to knot. At cruise that is less than the wind's, so on a straight leg a change counts as the wind's. */
const SCALE_DRIFT = 0.015;

type Reference = Pick<FlightReference, 'track' | 'gnss'>;

function windRows({ sensors }: Platform, { imu, airspeed }: Flight, { track, gnss }: Reference): WindRow[] {
  if (!airspeed) return [];
  const bodyFromImu = bodyFromReading(sensors.imu, 'accelerometer');
  const around = (timeS: Float64Array, values: Float64Array, atS: number): number =>
    meanAround({ timeS, values }, atS, WIND_ROW_SPACING_S / 2);
  return range(...spanOf(track), WIND_ROW_SPACING_S)
    .filter((timeS) => !isWithin(gnss.gapsS, timeS) && isWithin([spanOf(airspeed)], timeS))
    .map((timeS) => {
      const heightM = interpolated(track.timeS, track.heightM, timeS);
      const forceMps2 = triple((axis) => around(imu.timeS, imu.specificForceMps2[axis], timeS));
      return {
        timeS,
        nedFromBody: nedFromBodyAt(track, timeS),
        velocityNedMps: interpolated3(track.timeS, track.velocityNedMps, timeS),
        sideForceMps2: apply(bodyFromImu, forceMps2)[1],
        pitotMps:
          around(airspeed.timeS, airspeed.speedMps, timeS) *
          (airspeed.kind === 'indicated' ? trueFromIndicated(heightM) : 1),
      };
    });
}

/** Where the pitot's scale leaves its healthy level. A change of wind would reverse in every turn; this does not. */
export function pitotDrift(
  platform: Platform,
  flight: Flight,
  reference: Reference,
): { spansS: Span[]; faults: Fault[] } {
  const { use, scale: givenScale } = platform.sensors.airspeed;
  const { timeS, airspeedPerReading } = windFromTurns(
    use ? windRows(platform, flight, reference) : [],
    SCALE_DRIFT,
  );
  const scales = Array.from(airspeedPerReading, (ratio) => 1 / ratio);
  // Ice comes and water goes, so the healthy level is one of the ends if it is not the usual one.
  const levels = [scales[0], median(scales) as number, scales[scales.length - 1]];
  const nearest = least(levels, (level) => Math.abs(level - givenScale)) as number;
  const healthy =
    median(scales.filter((scale) => Math.abs(scale / nearest - 1) <= PITOT_CHANGE.raised)) ?? nearest;
  const change = (scale: number): number => Math.abs(scale / healthy - 1);
  const spansBeyond = (limit: number): Span[] =>
    scales.flatMap((scale, knot): Span[] =>
      change(scale) > limit ? [[timeS[knot] - KNOT_SPACING_S, timeS[knot] + KNOT_SPACING_S]] : [],
    );
  const [startS, endS] = spanOf(reference.track);
  const spansS = merged(spansBeyond(PITOT_CHANGE.raised))
    .filter((spanS) => spansBeyond(PITOT_CHANGE.certain).some((certain) => overlap(certain, spanS)))
    .map(([fromS, toS]): Span => [Math.max(startS, fromS), Math.min(endS, toS)]);
  if (spansS.length === 0) return { spansS, faults: [] };
  const share = (greatest(scales, change) as number) / healthy;
  const fault: Fault = {
    severity: 'warning',
    code: 'pitot-drift',
    message: `The pitot's reading ${share < 1 ? 'falls' : 'rises'} to ${percent(share)} of what it reads in the rest of the flight, from ${spansText(spansS)}.`,
    cure: 'Check the tube for ice, water or a leak.',
  };
  return { spansS, faults: [fault] };
}

import { max, median, pairs } from 'd3-array';
import { offsetNedM, moved } from '../../earth/wgs84.js';
import { asColumns, periodS, rowsIn, spanOf } from '../../flight/series.js';
import { gapsBetween } from '../../flight/spans.js';
import { GAP_S } from '../../flight/thresholds.js';
import { nedFromBodyAt, positionAt, positionOf, type Track } from '../../flight/track.js';
import { rotate } from '../../math/rotation.js';
import { triple, type Vec3 } from '../../math/vector.js';
import type { Gnss, Platform, Sensors } from '../../model/platform.js';
import type { InsFilter } from '../../navigation/filters/ins-filter.js';
import { epochsIn } from '../../navigation/common/regime.js';
import { leverArmName } from '../../navigation/sensors/sensor.js';
import { trackOf, type Solution } from '../../navigation/common/solution.js';
import type { Estimate, FlightReference, GnssQuality } from '../results.js';
import type { InsRun } from './ins-run.js';

const ROW_PERIOD_S = 0.1;

export type Smoothed = Omit<
  FlightReference,
  'name' | 'role' | 'windowS' | 'logSpanS' | 'air' | 'unmapped' | 'pitotFaultsS' | 'faulty'
> & {
  /** The sensors as this flight leaves them, but for the receiver's noise and timing. */
  readonly sensors: Sensors;
};

function mounting(
  filter: InsFilter,
  sensors: Sensors,
  sensor: 'gnss' | 'baro',
): Pick<Gnss, 'leverArmBodyM' | 'leverArmSigmaM'> {
  if (filter.kalman.indexOf(leverArmName(sensor, 0)) < 0) {
    return { leverArmBodyM: sensors[sensor].leverArmBodyM, leverArmSigmaM: sensors[sensor].leverArmSigmaM };
  }
  return {
    leverArmBodyM: triple((axis) => filter.value(leverArmName(sensor, axis))),
    leverArmSigmaM: triple((axis) => filter.sigma(leverArmName(sensor, axis))),
  };
}

function fixQuality(
  run: InsRun,
  track: Track,
  receiver: Gnss,
): Omit<GnssQuality, 'source' | 'rejectedS' | 'gapsS' | 'delayS'> {
  const { fixes } = run;
  const [first, end] = rowsIn(fixes, spanOf(track));
  const stampsS = [...fixes.timeS.subarray(first, end)];
  const residualsM = stampsS.map((stampS, i) => {
    const timeS = stampS - receiver.delayS;
    const antenna = moved(
      positionAt(track, timeS),
      rotate(nedFromBodyAt(track, timeS), receiver.leverArmBodyM),
    );
    return offsetNedM(antenna, positionOf(fixes, first + i));
  });
  // Medians, scaled to the σ of one axis, so that rejected fixes do not count.
  return {
    fixes: stampsS.length,
    rateHz: 1 / periodS(fixes),
    longestGapS: max(pairs(stampsS, (a, b) => b - a)) ?? 0,
    residualHorizontalM: (median(residualsM, ([north, east]) => Math.hypot(north, east)) ?? 0) / 1.1774,
    residualVerticalM: (median(residualsM, ([, , down]) => Math.abs(down)) ?? 0) / 0.6745,
  };
}

/** The last pass over a flight: forwards, then smoothed backwards. */
export function smoothedReference(platform: Platform, run: InsRun, source: GnssQuality['source']): Smoothed {
  const { filter } = run;
  const epochs = run.epochsOver(Infinity);
  const [rejectedS, usedS] = [new Set<number>(), new Set<number>()];
  const history: { timeS: number; vectors: Vec3[] }[] = [];
  filter.aiding.onAid = (aid, outcome) => {
    if (!('fix' in aid)) return;
    if (outcome === 'rejected') rejectedS.add(aid.fix.timeS);
    else usedS.add(aid.fix.timeS);
  };
  const last = epochs.length - 1;
  const [epochsPerRow, epochsPerSecond] = [ROW_PERIOD_S, 1].map((durationS) =>
    epochsIn(durationS, run.periodS),
  );
  const isRow = (index: number): boolean => index % epochsPerRow === 0 || index === last;
  const smooth = run.survey(platform, epochs, isRow, ({ timeS }, index) => {
    if (index % epochsPerSecond !== 0 && index !== last) return;
    const { leverArmBodyM, leverArmSigmaM } = mounting(filter, platform.sensors, 'gnss');
    history.push({
      timeS,
      vectors: [filter.imuError('accelerometer'), filter.imuError('gyro'), leverArmBodyM, leverArmSigmaM],
    });
  });
  filter.aiding.onAid = undefined;

  const estimate = (name: string): Estimate => ({ value: filter.value(name), sigma: filter.sigma(name) });
  const { sensors } = platform;
  const gnss = { ...sensors.gnss, ...mounting(filter, sensors, 'gnss') };
  const baro = { ...sensors.baro, ...mounting(filter, sensors, 'baro') };
  const receiver = { ...gnss, ...run.estimatedTiming() };
  const delayS = { value: receiver.delayS, sigma: filter.sigma('gnss delay') };
  const baroErrors = filter.model.compiled.observations.has('baro') && {
    biasM: estimate('baro bias'),
    scale: estimate('baro scale'),
  };

  const rows: { solution: Solution; accelerometer: Vec3; gyro: Vec3 }[] = [];
  smooth(({ epoch, origin }) => {
    const solution = { ...filter.solution(origin), timeS: epoch.timeS };
    rows.push({ solution, accelerometer: filter.imuError('accelerometer'), gyro: filter.imuError('gyro') });
  });
  rows.reverse();
  // The smoother gives no covariance, and the forward one would overstate the errors.
  const track = {
    ...trackOf(rows.map(({ solution }) => solution)),
    positionSigmaNedM: undefined,
    attitudeSigmaNedRad: undefined,
  };
  const [accelerometerBiasMps2, gyroBiasRadps, gnssLeverArmBodyM, gnssLeverArmSigmaM] = [0, 1, 2, 3].map(
    (i) => asColumns(history.map(({ vectors }) => vectors[i])),
  );
  return {
    sensors: { ...sensors, gnss, baro },
    receiver,
    track,
    accelerometerBiasMps2: asColumns(rows.map(({ accelerometer }) => accelerometer)),
    gyroBiasRadps: asColumns(rows.map(({ gyro }) => gyro)),
    history: {
      timeS: Float64Array.from(history, ({ timeS }) => timeS),
      ...{ accelerometerBiasMps2, gyroBiasRadps, gnssLeverArmBodyM, gnssLeverArmSigmaM },
    },
    gnss: {
      source,
      rejectedS: [...rejectedS],
      gapsS: gapsBetween(usedS, spanOf(track), Math.max(GAP_S, 2.5 * periodS(run.fixes))),
      delayS,
      ...fixQuality(run, track, receiver),
    },
    ...(baroErrors && { baro: baroErrors }),
  };
}

import { airAt } from '../earth/air-of-flight.js';
import { warning, type Finding } from '../errors/finding.js';
import type { Estimate } from '../math/estimate.js';
import { figure, withSigma } from '../text/wording.js';
import { changeOf } from './filters/loading-watch.js';
import type { VdmFilter } from './filters/vdm-filter.js';

/** What tells the air's density. A flight shows only mass over density. */
export interface KnownAir {
  /** At the height flown. */
  readonly temperatureK?: number;
  /** Whether the barometer's altitudes are above the standard datum, so that they give the pressure. */
  readonly isPressureAltitude?: boolean;
}

/** What a flight has shown while it had GNSS. */
export interface FoundLoading {
  readonly statedKg: number;
  readonly massKg: Estimate;
  /** Of the centre of mass, forward from the stated one. */
  readonly shiftM: Estimate;
  /** Whether the two together differ from the stated loading by more than chance. */
  readonly differs: boolean;
}

export function foundLoading(vdm: VdmFilter | undefined, air: KnownAir): FoundLoading | undefined {
  const shown = vdm?.loading?.shown();
  if (!vdm || !shown) return undefined;
  const { heightM } = vdm.origin;
  const baroScale = { value: vdm.value('baro scale'), sigma: vdm.sigma('baro scale') };
  const pressureAltitudeM = baroScale.value * heightM + vdm.value('baro bias');
  const { densityRatio } = airAt(heightM, {
    givenK: air.temperatureK,
    ...(air.isPressureAltitude && baroScale.value > 0 && { baroScale, pressureAltitudeM }),
  });
  const { values, covariance, isShown } = changeOf(shown, densityRatio);
  const [share, sigmaM] = covariance.diag().map(Math.sqrt);
  const { massKg } = vdm.platform.airframe;
  return {
    statedKg: massKg,
    massKg: { value: massKg * (1 + values[0]), sigma: massKg * share },
    shiftM: { value: values[1], sigma: sigmaM },
    differs: isShown,
  };
}

const isOff = ({ value, sigma }: Estimate, stated: number): boolean => Math.abs(value - stated) > sigma;

/** None where the flight bears out what was stated, to within a σ. */
export function loadingFindings(found: FoundLoading | undefined): Finding[] {
  if (!found || !(found.differs || isOff(found.massKg, found.statedKg) || isOff(found.shiftM, 0))) return [];
  const { statedKg, massKg, shiftM, differs } = found;
  const offsetMm = { value: 1000 * Math.abs(shiftM.value), sigma: 1000 * shiftM.sigma };
  const message =
    `The flight shows a mass of ${withSigma(massKg)} kg, against the stated ${figure(statedKg)} kg, ` +
    `and a centre of mass ${withSigma(offsetMm)} mm ${shiftM.value < 0 ? 'aft' : 'forward'} of the stated one.`;
  if (!differs)
    return [
      {
        severity: 'note',
        code: 'loading-found',
        message: `${message} That may be chance, so the filter keeps to what was stated.`,
      },
    ];
  const cure =
    'Weigh and balance the aircraft, and give its loading. A changed elevator trim looks the same; `vdmcal check` tells more.';
  return [warning('loading-differs', `${message} The filter goes by what it found.`, cure)];
}

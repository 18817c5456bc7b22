import { airAt } from '../earth/air-of-flight.js';
import { warning, type Finding } from '../errors/finding.js';
import type { Estimate } from '../math/estimate.js';
import { polarAt } from '../model/coefficient-errors.js';
import { decimal, figure, withSigma } from '../text/wording.js';
import type { VdmFilter } from './filters/vdm-filter.js';
import { BALANCE, LIGHTNESS } from './filters/vdm-vehicle.js';

/** What tells the air's density. A flight shows only mass over density. */
export interface KnownAir {
  /** At the height flown. */
  readonly temperatureK?: number;
  /** Whether the barometer's altitudes are above the standard datum, so that they give the pressure. */
  readonly isPressureAltitude?: boolean;
}

/** What the VDM filter has learnt with GNSS. */
export interface FoundLoading {
  readonly massKg: Estimate;
  /** Of the centre of mass, forward from the airframe's own. */
  readonly shiftM: Estimate;
}

/** In chords. Trim changes as much with temperature, linkages and the servos' centring. */
const TRIM_DRIFT = 0.01;
const DIFFERENT_SIGMAS = 3;

export function foundLoading(vdm: VdmFilter, { temperatureK, isPressureAltitude }: KnownAir): FoundLoading {
  const { platform, kalman, origin } = vdm;
  const { airframe, envelope, centreOfMassShiftM } = platform;
  const estimate = (name: string): Estimate => ({ value: vdm.value(name), sigma: vdm.sigma(name) });
  const baroScale = estimate('baro scale');
  const { densityRatio } = airAt(origin.heightM, {
    givenK: temperatureK,
    ...(isPressureAltitude &&
      baroScale.value && {
        baroScale,
        pressureAltitudeM: baroScale.value * origin.heightM + vdm.value('baro bias'),
      }),
  });
  // The loads show the product of these two, far better than either.
  const [lightness, density] = [LIGHTNESS, 'air density'].map(estimate);
  const together = kalman.covariance(kalman.indexOf(LIGHTNESS), kalman.indexOf('air density'));
  const shares = [
    lightness,
    density,
    densityRatio,
    polarAt(platform, 'CFz', envelope?.alphaRad.mean ?? 0.05),
  ].map(({ value, sigma }) => (sigma / value) ** 2 || 0);
  const variance = shares.reduce((a, b) => a + b, (2 * together) / (lightness.value * density.value));
  const massKg = (airframe.massKg * densityRatio.value) / (lightness.value * density.value);
  return {
    massKg: { value: massKg, sigma: massKg * Math.sqrt(variance) },
    shiftM: {
      value: (centreOfMassShiftM?.[0] ?? 0) + vdm.value(BALANCE),
      sigma: Math.hypot(vdm.sigma(BALANCE), TRIM_DRIFT * airframe.meanChordM),
    },
  };
}

export function loadingFindings(vdm: VdmFilter | undefined, air: KnownAir): Finding[] {
  if (!vdm) return [];
  const { massKg, shiftM } = foundLoading(vdm, air);
  const [statedKg, statedM] = [vdm.platform.airframe.massKg, vdm.platform.centreOfMassShiftM?.[0] ?? 0];
  if (!Number.isFinite(massKg.sigma + shiftM.sigma)) return [];
  const offsetMm = { value: 1000 * Math.abs(shiftM.value - statedM), sigma: 1000 * shiftM.sigma };
  const message =
    `The flight shows a mass of ${withSigma(massKg)} kg, against the stated ${figure(statedKg)} kg, and a centre of mass ` +
    `${withSigma(offsetMm)} mm ${shiftM.value < statedM ? 'aft' : 'forward'} of the stated one. The filter used what it found.`;
  const differs = Math.max(Math.abs(massKg.value - statedKg) / massKg.sigma, offsetMm.value / offsetMm.sigma);
  if (differs < DIFFERENT_SIGMAS) return [{ severity: 'note', code: 'loading-found', message }];
  const cure = `Weigh and balance the aircraft, and give its loading, such as --mass ${figure(massKg.value)} --centre-of-mass-shift ${decimal(shiftM.value, 3)},0,0. A changed elevator trim also looks like a shift.`;
  return [warning('loading-differs', message, cure)];
}

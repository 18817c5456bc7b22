import { Matrix } from 'ml-matrix';
import type { Estimate } from '../../math/estimate.js';
import { inner, inverseOfPositive, solvePositive, times } from '../../math/symmetric.js';
import { inverse, rotate } from '../../math/rotation.js';
import { cross, norm, type Vec3 } from '../../math/vector.js';
import { polarAt } from '../../model/coefficient-errors.js';
import { DENSITY_SIGMA } from '../wind/wind-model.js';
import type { NavigationFilter } from './navigation-filter.js';
import type { WindStates } from '../wind/wind-states.js';
import { LOADING_NAMES } from './vdm-vehicle.js';

/** Another battery or camera that nobody mentioned: as shares of the mass, and of the chord. */
const USUAL_CHANGE = { mass: 0.1, balance: 0.04 };
/** The air rises or sinks by about this much for about this long, and a slope or the attitude's error adds the rest. */
const VERTICAL_WIND = { sigmaMps: 0.3, timeS: 60, lastingMps: 0.08 };
const AIRSPEED_SHARE = 0.02;
/** In chords. Trim changes as much with temperature, linkages and the servos' centring. */
const TRIM_DRIFT = 0.01;
/** Two figures are this far from what was stated once in 400 flights. */
const DIFFERENT_CHI_SQUARED = 12;
/** The filter goes over to a new loading in this time, so that it feels no step. */
const ADOPTION_S = 10;
const SAMPLE_S = 0.19;
const LONGEST_SAMPLE_S = 1.1;

/** Mass over density, as shares of the stated mass and the standard density, and the balance in m. */
export interface ShownLoading {
  readonly values: readonly [massOverDensity: number, balanceM: number];
  readonly covariance: Matrix;
}

/**
 * Finds mass and balance from the mean lift and the mean pitching moment, in air that on average neither rises nor sinks.
 * As states they would also multiply the lift of gusts, and an EKF that learns from that is off by tens of per cent.
 */
export class LoadingWatch {
  private lastS = -Infinity;
  private spanS = 0;
  /** Integrals over time. The last two are the slopes of the two before them by the vertical wind. */
  private sums = { loadMps2: 0, lift: 0, moment: 0, liftPerMps: 0, momentPerMps: 0 };

  constructor(
    private readonly vdm: NavigationFilter & { readonly wind: WindStates; airVelocityBodyMps(): Vec3 },
  ) {}

  /** To be called after a step that has used a fix, while the model holds. */
  note(timeS: number): void {
    if (timeS - this.lastS < SAMPLE_S) return;
    const elapsedS = Math.min(timeS - this.lastS, LONGEST_SAMPLE_S);
    this.lastS = timeS;
    this.accumulate(elapsedS);
    const wanted = this.likeliest();
    LOADING_NAMES.forEach((name, i) => {
      const used = this.vdm.value(name);
      this.vdm.setValue(name, used + ((wanted[i] - used) * elapsedS) / ADOPTION_S);
    });
  }

  private accumulate(elapsedS: number): void {
    const { vdm, sums } = this;
    const { airframe } = vdm.platform;
    const { earth, airDensityKgpm3 } = vdm.model.space;
    const air = vdm.airVelocityBodyMps();
    const down = rotate(inverse(vdm.nedFromBody()), [0, 0, 1])[2];
    const loadMps2 = cross(vdm.rateBodyRadps(), air)[2] - vdm.kalman.get(earth.gravityMps2) * down;
    const [massRatio, balanceM] = LOADING_NAMES.map((name) => vdm.value(name));
    const [density, shiftM] = [
      vdm.value('air density'),
      (vdm.platform.centreOfMassShiftM?.[0] ?? 0) + balanceM,
    ];
    // For the stated mass in standard air, and for each m/s of vertical wind that the filter has supposed.
    const perMps =
      (0.5 * vdm.kalman.get(airDensityKgpm3) * norm(air) * airframe.wingAreaM2 * down) / airframe.massKg;
    const liftPerMps = perMps * vdm.value('CFz_alpha');
    const momentPerMps = perMps * airframe.meanChordM * vdm.value('CMy_alpha') + shiftM * liftPerMps;
    const sinkMps = vdm.wind.totalNedMps()[2];
    const lift = ((loadMps2 - vdm.value('force error z')) * massRatio) / density + liftPerMps * sinkMps;
    const lacking = (airframe.inertiaKgm2.yy * vdm.value('moment error y')) / (airframe.massKg * density);
    const sample = {
      loadMps2,
      lift,
      moment: momentPerMps * sinkMps - lacking - balanceM * lift,
      liftPerMps,
      momentPerMps,
    };
    // Inverted flight would otherwise cancel upright flight.
    const weightS = Math.sign(loadMps2) * elapsedS;
    for (const key of Object.keys(sums) as (keyof typeof sums)[]) sums[key] += weightS * sample[key];
    this.spanS += elapsedS;
  }

  /** What the flight alone shows. Undefined until there has been some lift. */
  shown(): ShownLoading | undefined {
    const { loadMps2, lift, moment, liftPerMps, momentPerMps } = this.sums;
    if (!(lift * loadMps2 > 0)) return undefined;
    const { platform } = this.vdm;
    const { sigmaMps, timeS, lastingMps } = VERTICAL_WIND;
    const windMps = Math.hypot(sigmaMps * Math.sqrt(timeS / (timeS + this.spanS)), lastingMps);
    const polar = polarAt(platform, 'CFz', platform.envelope?.alphaRad.mean ?? 0.05);
    // A wrong lift at the same angle of attack acts as a vertical wind does.
    const angleMps = Math.hypot(windMps, ((polar.sigma / polar.value || 0) * lift) / liftPerMps || 0);
    const [ratio, marginM] = [lift / loadMps2, momentPerMps / liftPerMps || 0];
    const errors = new Matrix([
      [(angleMps * liftPerMps) / loadMps2, (-angleMps * momentPerMps) / lift],
      [2 * AIRSPEED_SHARE * ratio, 0],
      [0, Math.hypot(TRIM_DRIFT * platform.airframe.meanChordM, 2 * AIRSPEED_SHARE * marginM)],
    ]);
    return { values: [ratio, -moment / lift], covariance: errors.transpose().mmul(errors) };
  }

  /** The mass ratio and the balance: as stated, unless the flight shows otherwise in air like the calibration's. */
  private likeliest(): readonly number[] {
    const shown = this.shown();
    const { densityRatio = 1, airframe } = this.vdm.platform;
    const change = shown && changeOf(shown, { value: densityRatio, sigma: DENSITY_SIGMA });
    if (!change?.isShown) return [1, 0];
    const usual = Matrix.diag([USUAL_CHANGE.mass ** 2, (USUAL_CHANGE.balance * airframe.meanChordM) ** 2]);
    const gain = usual.mmul(inverseOfPositive(Matrix.add(usual, change.covariance)));
    const [mass, balanceM] = times(gain, change.values);
    return [1 + mass, balanceM];
  }
}

/** From the stated loading, in air of this density: the share of the mass, and the balance in m. */
export function changeOf(
  { values: [ratio, balanceM], covariance: given }: ShownLoading,
  density: Estimate,
): { values: number[]; covariance: Matrix; isShown: boolean } {
  const values = [ratio * density.value - 1, balanceM];
  const scale = Matrix.diag([density.value, 1]);
  const covariance = scale
    .mmul(given)
    .mmul(scale)
    .add(Matrix.diag([(ratio * density.sigma) ** 2, 0]));
  return {
    values,
    covariance,
    isShown: inner(values, solvePositive(covariance, values)) > DIFFERENT_CHI_SQUARED,
  };
}

import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { Platform } from '../model/platform.js';
import { responseOf, trimGlide, withoutThrust, type Trim } from '../model/trim.js';
import type { FlightCondition } from './condition.js';

const STEP = 1e-4;

interface Slopes {
  readonly liftN: number;
  /** Along the body's -z, which is what a shift along its x gives leverage to. */
  readonly normalN: number;
  readonly pitchingNm: number;
}

/** Of the loads about the centre of mass, with the airspeed and the propellers held and without rates. */
function slopesAt(model: Platform, trim: Trim, by: 'alpha' | 'elevator'): Slopes {
  const response = responseOf(model);
  const [u, v, w] = trim.airVelocityBodyMps;
  const [above, below] = [STEP, -STEP].map((step) => {
    const alphaRad = trim.alphaRad + (by === 'alpha' ? step : 0);
    const [cos, sin] = [Math.cos(alphaRad), Math.sin(alphaRad)];
    const {
      forceBodyN: [x, , z],
      momentBodyNm,
    } = response({
      airVelocityBodyMps: [Math.hypot(u, w) * cos, v, Math.hypot(u, w) * sin],
      angularRateBodyRadps: [0, 0, 0],
      alphaRateRadps: 0,
      airDensityKgpm3: trim.airDensityKgpm3,
      actuators: { ...trim.actuators, elevator: trim.actuators.elevator + (by === 'elevator' ? step : 0) },
    });
    return [x * sin - z * cos, -z, momentBodyNm[1]];
  });
  const [liftN, normalN, pitchingNm] = above.map((load, i) => (load - below[i]) / (2 * STEP));
  return { liftN, normalN, pitchingNm };
}

export function staticStability(model: Platform, trim: Trim): { margin: number; neutralPointAftM: number } {
  // Thrust does not change with the angle of attack, but would count as lift as it tilts.
  const { liftN, normalN, pitchingNm } = slopesAt(withoutThrust(model), trim, 'alpha');
  return {
    margin: -pitchingNm / (liftN * model.airframe.meanChordM),
    neutralPointAftM: -pitchingNm / normalN,
  };
}

/** How far the centre of mass may move forward until a glide at this airspeed takes full elevator. */
export function forwardLimitM(
  model: Platform,
  { airspeedMps, airDensityKgpm3, devices }: FlightCondition,
): number | undefined {
  const airframe = withoutThrust(model);
  const trim = trimGlide(airframe, airspeedMps, airDensityKgpm3, devices);
  if (!trim || !model.actuators.elevator) return undefined;
  const [alpha, elevator] = [slopesAt(airframe, trim, 'alpha'), slopesAt(airframe, trim, 'elevator')];
  const atSameLiftNm = elevator.pitchingNm - (alpha.pitchingNm * elevator.liftN) / alpha.liftN;
  const normalN = model.airframe.massKg * STANDARD_GRAVITY_MPS2 * Math.cos(trim.pitchRad);
  return atSameLiftNm > 0 ? (atSameLiftNm * (1 - trim.actuators.elevator)) / normalN : undefined;
}

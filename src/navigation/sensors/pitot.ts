import { trueFromIndicated } from '../../earth/atmosphere.js';
import type { AirspeedStream } from '../../flight/flight.js';
import { add, div, max, mul, sqrt, sub, type Expr } from '../../math/expression.js';
import { add3, cross3, dot3 } from '../../math/expression-vector.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { Pitot, StateModes } from '../../model/platform.js';
import { between, degrees, two } from '../../text/fields.js';
import { airSensorKeys, observeAirSensor, switchedOff } from './air-sensor.js';
import { leverArm, OUTLIER, TAPE_MEASURED, unlessOff, type AidingSensor, type Motion } from './sensor.js';

export interface AirspeedSample {
  readonly kind: 'airspeed';
  readonly timeS: number;
  readonly speedMps: number;
  /** Indicated rather than true airspeed. */
  readonly indicated?: boolean;
}

/** Longer than any step. */
const SHORTEST_LAG_S = 0.1;
const FIRST_SPEED_MPS = { value: 17, sigma: 15 };

/**
 * The speed through a first-order lag. As a state it costs no latency, and smooths gusts as tubing does. A short delay
 * is a share of a longer lag, which is smooth through zero and never stiff.
 */
function lagged(space: NavigationSpace, speedMps: Expr): Expr {
  const delayS = space.constant(({ sensors }) => sensors.airspeed.delayS ?? 0);
  const lagS = space.constant(({ sensors }) => Math.hypot(sensors.airspeed.delayS ?? 0, SHORTEST_LAG_S));
  const laggedMps = space.state('lagged airspeed', { start: () => FIRST_SPEED_MPS, coarse: true });
  const rateMps2 = div(sub(speedMps, laggedMps), lagS);
  space.setRate(laggedMps, rateMps2);
  return sub(speedMps, mul(delayS, rateMps2));
}

/** The speed of the air at the tube's inlet: along it (equation 3.5.19), in all, or in between. */
function observe(space: NavigationSpace, motion: Motion, modes: StateModes): void {
  const tubeBody = space.vector(({ sensors }) => {
    const [azimuthRad, elevationRad] = sensors.airspeed.boresightRad;
    const level = Math.cos(elevationRad);
    return [level * Math.cos(azimuthRad), level * Math.sin(azimuthRad), Math.sin(elevationRad)];
  });
  const { velocityBodyMps, densityRatio } = motion.air as NonNullable<Motion['air']>;
  const atInlet = add3(velocityBodyMps, cross3(motion.rateBodyRadps, leverArm(space, 'airspeed', false)));
  const [axialMps, totalMps] = [dot3(atInlet, tubeBody), sqrt(max(dot3(atInlet, atInlet), 1e-6))];
  const share = space.constant(({ sensors }) => sensors.airspeed.crossflowShare ?? 0);
  const trueMps = add(axialMps, mul(share, sub(totalMps, axialMps)));
  // `measured` has made an indicated speed true for the standard atmosphere, which leaves the day's share.
  const dayFactor = add(1, mul(space.aid.indicated, sub(sqrt(max(densityRatio, 0.1)), 1)));
  observeAirSensor(space, 'airspeed', mul(dayFactor, lagged(space, trueMps)), modes);
}

export const PITOT: AidingSensor<Pitot, AirspeedStream, AirspeedSample> = {
  label: 'pitot',
  defaults: {
    ...TAPE_MEASURED,
    use: true,
    boresightRad: [0, 0],
    noiseSigma: 1,
    bias: 0,
    biasSigma: 2,
    biasDriftDensity: 0.03,
    scale: 1,
    scaleSigma: 0.1,
  },
  fileKeys: {
    ...airSensorKeys('mps'),
    boresightRad: ['boresight_deg', two(degrees), 'The tube points this far right, and this far down.'],
    crossflowShare: [
      'crossflow_share',
      between(0, 1),
      '0 reads the speed along the tube, and 1 the total speed.',
    ],
    delayS: ['delay_s', between(-1, 2), 'How late it follows the airspeed, as a first-order lag.'],
  },
  effective: (pitot, modes) => ({
    ...pitot,
    ...switchedOff('airspeed', modes),
    ...unlessOff(modes.airspeedBoresight, { boresightRad: [0, 0] as const }),
  }),
  // A tube that is partly blocked reads only a few σ low, and would be taken for wind.
  gate: { outlier: OUTLIER, tolerance: 1 },
  needsAirVelocity: true,
  sampleAt: ({ timeS, speedMps, kind }, row) => ({
    kind: 'airspeed',
    timeS: timeS[row],
    speedMps: speedMps[row],
    indicated: kind === 'indicated',
  }),
  // An indicated speed is kept apart, because only the filter knows the height that makes it true.
  reading: ({ speedMps, indicated }) => (indicated ? [0, speedMps] : [speedMps, 0]),
  measured: ([trueMps, indicatedMps], heightM) => [
    trueMps + (indicatedMps && indicatedMps * trueFromIndicated(heightM)),
  ],
  isIndicated: ([, indicatedMps]) => indicatedMps !== 0,
  observe,
};

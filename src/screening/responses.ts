import { correlation, orthonormal, type Correlation } from '../fit/correlation.js';
import type { Columns3 } from '../flight/flight.js';
import { fromEuler, toMatrix } from '../math/rotation.js';
import { triple, type Vec3 } from '../math/vector.js';
import type { SteeringRole } from '../model/terms.js';
import type { Steering } from './command-values.js';
import type { ImuSignals } from './imu-readings.js';
import { CELL_S, highPassed, rateOf, smoothed } from './signals.js';

/** The motion that one actuator should cause. */
interface Response {
  readonly motion: string;
  /** Builds up while the actuator is held: good for the sign, and for finding a far lag. */
  readonly slow: Float64Array;
  /** The acceleration that the actuator makes at once, and the other causes of it. */
  readonly direct: Float64Array;
  readonly causes: readonly Float64Array[];
  /** Actuators that have no business driving this motion. Ailerons do yaw an aircraft, and the elevator adds drag. */
  readonly unrelated: readonly SteeringRole[];
}

/** Lags of its correlations are counted beyond the delay that the platform expects. */
export interface Loop {
  readonly commanded: Steering;
  readonly response: Response;
  readonly slow: Correlation;
  readonly direct: Correlation;
}

const BAND_S = 6;
/** Drops trims, biases and vibration. */
export const band = (signal: Float64Array): Float64Array => highPassed(smoothed(signal, 2 * CELL_S), BAND_S);

export function responsesOf(imu: ImuSignals, boresightRad: Vec3): Record<SteeringRole, Response> {
  const bodyFromImu = toMatrix(fromEuler(boresightRad));
  const inBody = ([x, y, z]: Columns3): Columns3 =>
    triple((axis) => {
      const [fromX, fromY, fromZ] = bodyFromImu[axis];
      return x.map((_, cell) => fromX * x[cell] + fromY * y[cell] + fromZ * z[cell]);
    });
  const forces = inBody(imu.forceMps2);
  const [forward, side, down] = forces.map(band);
  const [p, q, r] = inBody(imu.rateRadps).map(band);
  // Side force and lift stand in for sideslip and angle of attack.
  return {
    aileron: {
      motion: 'roll',
      slow: p,
      direct: rateOf(p),
      causes: [p, r, side],
      unrelated: ['elevator', 'rudder', 'propeller'],
    },
    elevator: {
      motion: 'pitch',
      slow: q,
      direct: rateOf(q),
      causes: [q, down],
      unrelated: ['aileron', 'rudder', 'propeller'],
    },
    rudder: {
      motion: 'yaw',
      slow: r,
      direct: rateOf(r),
      causes: [p, r, side, rateOf(p)],
      unrelated: ['elevator', 'propeller'],
    },
    propeller: {
      motion: 'forward acceleration',
      slow: forward,
      direct: forward,
      causes: [down, band(forces[2].map((value) => value ** 2))],
      unrelated: ['rudder'],
    },
  };
}

export function loopOf(commanded: Steering, response: Response): Loop {
  const signal = band(commanded.signal);
  const expectedCells = Math.round(commanded.expectedLagS / CELL_S);
  const matchOf = (signals: readonly Float64Array[]): Correlation => {
    const match = correlation(orthonormal(signals), signal);
    return (lagCells) => match(lagCells + expectedCells);
  };
  return {
    commanded,
    response,
    slow: matchOf([response.slow]),
    direct: matchOf([...response.causes, response.direct]),
  };
}

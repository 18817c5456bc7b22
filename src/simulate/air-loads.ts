import { rowOf } from '../flight/series.js';
import { minus, norm, plus, type Vec3 } from '../math/vector.js';
import { DEFAULT_SPEED_EXPONENTS } from '../model/defaults.js';
import { compileLoads, type Response } from '../model/loads-function.js';
import type { Platform } from '../model/platform.js';
import type { Air } from './air.js';
import { slots3, type RigidBody } from './rigid-body.js';
import type { ActuatorStates } from '../model/terms.js';
import { vehicleOf } from '../model/vehicle.js';

/** Changes the loads where the flow has separated, which the model does not know. */
export type Separation = (attached: Response, airVelocityBodyMps: Vec3, airDensityKgpm3: number) => Response;

const between = (values: Float64Array, row: number, share: number): number =>
  values[row] + share * (values[row + 1] - values[row]);

/** Gives the function that sets the body's accelerations in flight, at a share of the step that starts at a row of the air. */
export function airLoads(
  platform: Platform,
  air: Air,
  body: RigidBody,
  actuators: Readonly<ActuatorStates>,
  separate: Separation = (attached) => attached,
): (row: number, share: number) => void {
  const { coefficients, processNoise, densityRatio = 1 } = platform;
  const vehicle = vehicleOf(platform);
  const loads = compileLoads(
    vehicle,
    coefficients.map(({ name }) => name),
  );
  const inVacuum = compileLoads(vehicle, []);
  const values = Float64Array.from(coefficients, ({ value }) => value);
  const {
    gustGradientShare: [pitchShare, yawShare],
    referenceSpeedMps,
    speedExponents = DEFAULT_SPEED_EXPONENTS,
  } = processNoise;
  const [airVelocityNedMps, gustChangeBodyMps2] = [slots3(), slots3()];
  const condition = {
    airVelocityBodyMps: slots3(),
    angularRateBodyRadps: body.localRateBodyRadps,
    gravityBodyMps2: slots3(),
    airDensityKgpm3: NaN,
    actuators,
  };

  /** The tail meets a gust later than the wing, which the air feels as a rate. The inertia does not. */
  function withGustGradient(row: number): Response {
    body.toBody(rowOf(air.gustChangeNedMps2, row), gustChangeBodyMps2);
    const [, right, down] = gustChangeBodyMps2.map(
      (change) => change / Math.max(1, condition.airVelocityBodyMps[0]),
    );
    const gustRadps: Vec3 = [0, pitchShare * down, -yawShare * right];
    const felt = { ...condition, angularRateBodyRadps: plus(body.localRateBodyRadps, gustRadps) };
    const [real, apparent] = [condition, felt].map((at) => inVacuum(at, []).angularAccelerationBodyRadps2);
    const response = loads(felt, values);
    return {
      ...response,
      angularAccelerationBodyRadps2: plus(response.angularAccelerationBodyRadps2, minus(real, apparent)),
    };
  }

  return (row, share) => {
    for (let axis = 0; axis < 3; axis++)
      airVelocityNedMps[axis] = body.velocityNedMps(axis) - between(air.windNedMps[axis], row, share);
    body.toBody(airVelocityNedMps, condition.airVelocityBodyMps);
    body.toBody(body.freeFallNedMps2, condition.gravityBodyMps2);
    condition.airDensityKgpm3 = densityRatio * body.airDensityKgpm3;
    const { forceBodyN, angularAccelerationBodyRadps2 } = separate(
      pitchShare || yawShare ? withGustGradient(row) : loads(condition, values),
      condition.airVelocityBodyMps,
      condition.airDensityKgpm3,
    );
    const growth = referenceSpeedMps
      ? (norm(condition.airVelocityBodyMps) / referenceSpeedMps) ** speedExponents[1]
      : 1;
    for (let axis = 0; axis < 3; axis++) {
      body.specificForceBodyMps2[axis] =
        forceBodyN[axis] / vehicle.massKg + growth * between(air.forceBodyMps2[axis], row, share);
      body.angularAccelerationBodyRadps2[axis] =
        angularAccelerationBodyRadps2[axis] + growth * between(air.momentBodyRadps2[axis], row, share);
    }
  };
}

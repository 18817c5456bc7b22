import { mean, range } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { isWithin } from '../../flight/spans.js';
import { inverse, rotate } from '../../math/rotation.js';
import { clamp, minus, norm, plus, scaled, ZERO3, type Vec3 } from '../../math/vector.js';
import { alphaRateOf, angularAcceleration, type AeroCondition } from '../../model/aerodynamics.js';
import { compileLoads } from '../../model/loads-function.js';
import type { Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { byRole, type ActuatorName, type ActuatorStates } from '../../model/terms.js';
import { actuatorNames, vehicleOf } from '../../model/vehicle.js';
import { withLoading } from '../../model/with-loading.js';
import type { StepActuation } from '../../navigation/input/actuation.js';
import { kinematicsOf, type Segment } from './segments.js';
import { windAt } from './wind-from-turns.js';

// Equation error: measured accelerations against the model's terms. It needs no starting values.

export interface Row {
  readonly index: number;
  readonly condition: Omit<AeroCondition<number>, 'actuators'>;
  /** Specific force, then angular acceleration less its gyroscopic part. */
  readonly measured: readonly number[];
}

/**
 * Flow angles from the mean wind miss the gusts, which would shrink every slope towards zero. So their changes are
 * read off the accelerometers instead, through the prior's lift and side-force slopes; the filters then find those.
 */
function withFeltAngles({ airframe, coefficients }: Platform, rows: readonly Row[]): Row[] {
  const slopeOf = (name: string): number =>
    coefficients.find((each) => each.name === name)?.value || starterPrior(airframe, name).value;
  const [sideSlope, liftSlope] = [slopeOf('CFy_beta'), slopeOf('CFz_alpha')];
  const angles = rows.map(({ condition: { airVelocityBodyMps: air, airDensityKgpm3 }, measured }) => {
    const perDynamicForce =
      airframe.massKg / (0.5 * airDensityKgpm3 * Math.max(1, norm(air)) ** 2 * airframe.wingAreaM2);
    const felt = [(measured[2] * perDynamicForce) / liftSlope, (measured[1] * perDynamicForce) / sideSlope];
    return { felt, geometric: [Math.atan2(air[2], air[0]), Math.atan2(air[1], air[0])] };
  });
  const offsets = [0, 1].map((i) => mean(angles, ({ felt, geometric }) => geometric[i] - felt[i]) ?? 0);
  return rows.map((row, k) => {
    const [alpha, beta] = angles[k].felt.map((angle, i) => clamp(angle + offsets[i], -0.6, 0.6));
    const direction: Vec3 = [
      Math.cos(alpha) * Math.cos(beta),
      Math.sin(beta),
      Math.sin(alpha) * Math.cos(beta),
    ];
    return {
      ...row,
      condition: {
        ...row.condition,
        airVelocityBodyMps: scaled(direction, norm(row.condition.airVelocityBodyMps)),
      },
    };
  });
}

export function rowsOf(unloaded: Platform, segment: Segment, stride: number): Row[] {
  const platform = withLoading(unloaded, segment.loading);
  const { epochs } = segment;
  const kinematics = kinematicsOf(platform, segment);
  const unfitS = segment.unfit.map(({ spanS }) => spanS);
  const rows = range(1, epochs.length - 1, stride).flatMap((index) => {
    if (
      epochs.slice(index - 1, index + 2).some(({ imuLost }) => imuLost) ||
      isWithin(unfitS, epochs[index].timeS)
    )
      return [];
    const [before, now, after] = epochs.slice(index - 1, index + 2).map(kinematics);
    const spinUp = scaled(minus(after.rateBodyRadps, before.rateBodyRadps), 1 / (after.timeS - before.timeS));
    const gyroscopic = angularAcceleration(platform.airframe, ZERO3, now.rateBodyRadps) as Vec3;
    const flow = {
      airVelocityBodyMps: rotate(
        inverse(now.nedFromBody),
        minus(now.velocityNedMps, windAt(segment.wind, now.timeS)),
      ),
      angularRateBodyRadps: now.rateBodyRadps,
    };
    const gravityBodyMps2 = rotate(inverse(now.nedFromBody), [0, 0, STANDARD_GRAVITY_MPS2]);
    const alphaRateRadps = alphaRateOf(flow, plus(now.specificForceBodyMps2, gravityBodyMps2)) as number;
    const condition = { ...flow, alphaRateRadps, airDensityKgpm3: now.airDensityKgpm3 };
    return [{ index, condition, measured: [...now.specificForceBodyMps2, ...minus(spinUp, gyroscopic)] }];
  });
  return withFeltAngles(platform, rows);
}

/** The mean, by Simpson's rule, over the two steps that a row's angular acceleration spans. */
function statesAt(
  names: readonly ActuatorName[],
  actuation: readonly StepActuation[],
  index: number,
): ActuatorStates {
  const [before, now, after] = actuation.slice(index - 1, index + 2);
  const states: ActuatorStates = byRole(() => 0);
  names.forEach(
    (name, i) => (states[name] = (before[2 * i + 1] + 4 * now[2 * i + 1] + after[2 * i + 1]) / 6),
  );
  return states;
}

/** For each of the six accelerations, what a unit of each coefficient adds to it. */
export function designer(
  platform: Platform,
  { loading }: Segment,
  names: readonly string[],
): (row: Row, actuation: readonly StepActuation[]) => Float64Array[] {
  const vehicle = vehicleOf(withLoading(platform, loading));
  const actuators = actuatorNames(vehicle);
  const loads = compileLoads(
    vehicle,
    names,
    new Map(platform.coefficients.map(({ name, value }) => [name, value])),
  );
  const units = names.map((_, i) => Float64Array.from(names, (_name, j) => (i === j ? 1 : 0)));
  const none = new Float64Array(names.length);
  return ({ condition, index }, actuation) => {
    const state = { ...condition, actuators: statesAt(actuators, actuation, index) };
    const gyroscopic = loads(state, none).angularAccelerationBodyRadps2;
    const design = range(6).map(() => new Float64Array(names.length));
    units.forEach((unit, i) => {
      const { forceBodyN, angularAccelerationBodyRadps2 } = loads(state, unit);
      for (let axis = 0; axis < 3; axis++) {
        design[axis][i] = forceBodyN[axis] / vehicle.massKg;
        design[3 + axis][i] = angularAccelerationBodyRadps2[axis] - gyroscopic[axis];
      }
    });
    return design;
  };
}

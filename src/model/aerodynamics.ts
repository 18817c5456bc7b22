import { add, atan2, div, max, mul, sqrt, square, sub, sum, type Expr } from '../math/expression.js';
import { add3, cross3, scale3, sub3, type Expr3 } from '../math/expression-vector.js';
import { termNamed, type ActuatorStates, type Axis, type Factor, type ThrustFactor } from './terms.js';
import { thrustWeight, type Propulsor, type Vehicle } from './vehicle.js';

/** Keeps angles and dimensionless rates finite at rest; far below any flying speed. */
const LEAST_AIRSPEED_MPS = 0.5;

/** In units of `CFT_stopped`. A likelihood would take a sharp corner at that floor for information. */
export const FLOOR_ROUNDING = 0.2;

export interface AeroCondition<T = Expr> {
  /** Of the centre of mass through the air. */
  readonly airVelocityBodyMps: readonly [T, T, T];
  readonly angularRateBodyRadps: readonly [T, T, T];
  /** Of the angle of attack, from the aircraft's own motion. */
  readonly alphaRateRadps: T;
  readonly airDensityKgpm3: T;
  readonly actuators: Readonly<ActuatorStates<T>>;
}

/** Aerodynamic and thrust loads about the centre of mass; no weight. */
export interface Loads<T = Expr> {
  readonly forceBodyN: readonly [T, T, T];
  readonly momentBodyNm: readonly [T, T, T];
}

type Coefficients = ReadonlyMap<string, Expr>;

/** Over ρ D⁴. `advancePerS` is J times n: multiplied out, thrust stays finite when the propeller stops. */
function specificThrust(
  coefficients: Coefficients,
  propellerRadps: Expr,
  advancePerS: Expr,
  whole: Coefficients,
): Expr {
  // The thesis's coefficients need rev/s, although its actuator map gives rad/s.
  const revPerSecond = div(max(propellerRadps, 0), 2 * Math.PI);
  const turning = (terms: Coefficients): Expr =>
    sum([
      mul(terms.get('CFT1') ?? 0, square(revPerSecond)),
      mul(terms.get('CFT2') ?? 0, mul(revPerSecond, advancePerS)),
      mul(terms.get('CFT3') ?? 0, square(advancePerS)),
    ]);
  const onset = whole.get('CFT_onset');
  if (onset === undefined) return turning(coefficients);
  const shortfall = (terms: Coefficients): Expr =>
    sub(mul(terms.get('CFT_stopped') ?? 0, square(advancePerS)), turning(terms));
  const stopping = div(1, add(1, square(square(div(revPerSecond, mul(max(onset, 0.01), advancePerS))))));
  const lacking = shortfall(whole);
  const floored = mul(
    0.5,
    add(1, div(lacking, sqrt(add(square(lacking), square(mul(FLOOR_ROUNDING, square(advancePerS))))))),
  );
  return add(turning(coefficients), mul(stopping, floored, shortfall(coefficients)));
}

/**
 * The model of the thesis's section 4.1, for any list of terms. It is linear in `coefficients` where `whole` is
 * another map, which then says how large the thrust is for the terms in `thrust`, and whether the propeller has stopped.
 */
export function aerodynamicLoads(
  vehicle: Vehicle<Expr>,
  coefficients: Coefficients,
  condition: AeroCondition,
  whole = coefficients,
): Loads {
  const { wingSpanM, meanChordM, wingAreaM2, propellerDiameterM, datumBodyM, propulsors } = vehicle;
  const { airVelocityBodyMps, angularRateBodyRadps, alphaRateRadps, airDensityKgpm3, actuators } = condition;
  // The flow is taken at the centre of mass. At the datum, centimetres away, it would change the dampings by under 1%.
  const [u, v, w] = airVelocityBodyMps;
  const symmetricSquared = max(add(square(u), square(w)), LEAST_AIRSPEED_MPS ** 2);
  const speedSquared = add(symmetricSquared, square(v));
  const [symmetricMps, speedMps] = [sqrt(symmetricSquared), sqrt(speedSquared)];
  const dimensionless = (rateRadps: Expr, lengthM: number): Expr =>
    div(mul(rateRadps, lengthM / 2), speedMps);
  const advancePerS = div(speedMps, Math.PI * propellerDiameterM);
  const thrustPerDensity = (terms: Coefficients, { name, thrustScale }: Propulsor<Expr>): Expr =>
    mul(
      propellerDiameterM ** 4,
      thrustScale,
      specificThrust(terms, actuators[name] ?? actuators.propeller, advancePerS, whole),
    );
  const thrustFactor = (factor: ThrustFactor): Expr =>
    div(
      sum(
        propulsors.map((motor) => mul(thrustWeight(vehicle, motor, factor), thrustPerDensity(whole, motor))),
      ),
      mul(wingAreaM2 / 2, speedSquared),
    );
  const factors: Record<Factor, Expr> = {
    ...actuators,
    alpha: atan2(w, u),
    beta: atan2(v, symmetricMps),
    p: dimensionless(angularRateBodyRadps[0], wingSpanM),
    q: dimensionless(angularRateBodyRadps[1], meanChordM),
    r: dimensionless(angularRateBodyRadps[2], wingSpanM),
    adot: dimensionless(alphaRateRadps, meanChordM),
    J: advancePerS,
    thrust: thrustFactor('thrust'),
    torque: thrustFactor('torque'),
    differential: thrustFactor('differential'),
  };
  const total = (axis: Axis): Expr =>
    sum(
      [...coefficients].flatMap(([name, value]) => {
        const term = termNamed(name);
        return term.axis === axis ? [mul(value, mul(...term.factors.map((factor) => factors[factor])))] : [];
      }),
    );

  const [cosAlpha, sinAlpha] = [div(u, symmetricMps), div(w, symmetricMps)];
  const [cosBeta, sinBeta] = [div(symmetricMps, speedMps), div(v, speedMps)];
  const [drag, side, lift] = [total('CFx'), total('CFy'), total('CFz')];
  const inSymmetryPlane = sub(mul(cosBeta, drag), mul(sinBeta, side));
  const forceCoefficients: Expr3 = [
    sub(mul(cosAlpha, inSymmetryPlane), mul(sinAlpha, lift)),
    add(mul(sinBeta, drag), mul(cosBeta, side)),
    add(mul(sinAlpha, inSymmetryPlane), mul(cosAlpha, lift)),
  ];
  const dynamicForceN = mul(wingAreaM2 / 2, airDensityKgpm3, speedSquared);
  const thrustsN = propulsors.map((motor) =>
    scale3(motor.directionBody, mul(airDensityKgpm3, thrustPerDensity(coefficients, motor))),
  );
  const forceBodyN = add3(scale3(forceCoefficients, dynamicForceN), ...thrustsN);
  const momentCoefficients: Expr3 = [
    mul(wingSpanM, total('CMx')),
    mul(meanChordM, total('CMy')),
    mul(wingSpanM, total('CMz')),
  ];
  return {
    forceBodyN,
    momentBodyNm: add3(
      scale3(momentCoefficients, dynamicForceN),
      ...propulsors.map(({ positionBodyM }, i) => cross3(positionBodyM, thrustsN[i])),
      cross3(datumBodyM, forceBodyN),
    ),
  };
}

/** In steady air, under the given acceleration: specific force plus gravity. */
export function alphaRateOf(
  {
    airVelocityBodyMps,
    angularRateBodyRadps,
  }: Pick<AeroCondition, 'airVelocityBodyMps' | 'angularRateBodyRadps'>,
  accelerationBodyMps2: Expr3,
): Expr {
  const [u, , w] = airVelocityBodyMps;
  const [uRate, , wRate] = sub3(accelerationBodyMps2, cross3(angularRateBodyRadps, airVelocityBodyMps));
  return div(sub(mul(u, wRate), mul(w, uRate)), max(add(square(u), square(w)), LEAST_AIRSPEED_MPS ** 2));
}

/** In free flight. The lift of alpha-dot itself is left out of it, which is worth a few per cent of a small term. */
export function freeAlphaRate(
  vehicle: Vehicle<Expr>,
  coefficients: Coefficients,
  condition: Omit<AeroCondition, 'alphaRateRadps'>,
  gravityBodyMps2: Expr3,
): Expr {
  const { forceBodyN } = aerodynamicLoads(vehicle, coefficients, { ...condition, alphaRateRadps: 0 });
  return alphaRateOf(condition, add3(scale3(forceBodyN, div(1, vehicle.massKg)), gravityBodyMps2));
}

/** Euler's equations for a body that is symmetric about its x-z plane. */
export function angularAcceleration(
  { inertiaKgm2 }: Pick<Vehicle<Expr>, 'inertiaKgm2'>,
  momentBodyNm: Expr3,
  rateBodyRadps: Expr3,
): Expr3 {
  const { xx, yy, zz, xz } = inertiaKgm2;
  const [p, q, r] = rateBodyRadps;
  const momentum: Expr3 = [sub(mul(xx, p), mul(xz, r)), mul(yy, q), sub(mul(zz, r), mul(xz, p))];
  const [roll, pitch, yaw] = sub3(momentBodyNm, cross3(rateBodyRadps, momentum));
  const determinant = sub(mul(xx, zz), square(xz));
  return [
    add(mul(div(zz, determinant), roll), mul(div(xz, determinant), yaw)),
    div(pitch, yy),
    add(mul(div(xz, determinant), roll), mul(div(xx, determinant), yaw)),
  ];
}

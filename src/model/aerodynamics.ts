import { add, atan2, div, max, mul, sqrt, square, sub, sum, type Expr } from '../math/expression.js';
import { add3, cross3, scale3, sub3, type Expr3 } from '../math/expression-vector.js';
import type { Airframe } from './platform.js';
import { termNamed, type ActuatorName, type Axis, type Factor } from './terms.js';

/** Keeps angles and dimensionless rates finite at rest; far below any flying speed. */
const LEAST_AIRSPEED_MPS = 0.5;

export interface AeroCondition<T = Expr> {
  /** Of the aircraft through the air. */
  readonly airVelocityBodyMps: readonly [T, T, T];
  readonly angularRateBodyRadps: readonly [T, T, T];
  readonly airDensityKgpm3: T;
  /** The propeller in rad/s; surfaces from -1 to 1. */
  readonly actuators: Readonly<Record<ActuatorName, T>>;
}

/** Aerodynamic and thrust loads about the centre of mass; no weight. */
export interface Loads<T = Expr> {
  readonly forceBodyN: readonly [T, T, T];
  readonly momentBodyNm: readonly [T, T, T];
}

/** The model of the thesis's section 4.1, for any list of terms. */
export function aerodynamicLoads(
  airframe: Airframe,
  coefficients: ReadonlyMap<string, Expr>,
  condition: AeroCondition,
): Loads {
  const { wingSpanM, meanChordM, wingAreaM2, propellerDiameterM } = airframe;
  const { airVelocityBodyMps, angularRateBodyRadps, airDensityKgpm3, actuators } = condition;
  const [u, v, w] = airVelocityBodyMps;
  const symmetricSquared = max(add(square(u), square(w)), LEAST_AIRSPEED_MPS ** 2);
  const speedSquared = add(symmetricSquared, square(v));
  const [symmetricMps, speedMps] = [sqrt(symmetricSquared), sqrt(speedSquared)];
  const rate = (axis: number, lengthM: number): Expr =>
    div(mul(angularRateBodyRadps[axis], lengthM / 2), speedMps);
  const factors: Record<Factor, Expr> = {
    ...actuators,
    alpha: atan2(w, u),
    beta: atan2(v, symmetricMps),
    p: rate(0, wingSpanM),
    q: rate(1, meanChordM),
    r: rate(2, wingSpanM),
    // J times n: multiplied out, thrust stays finite when the propeller stops.
    J: div(speedMps, Math.PI * propellerDiameterM),
  };
  // The thesis's coefficients need rev/s, although its actuator map gives rad/s.
  const propellerRevPerSecond = div(max(actuators.propeller, 0), 2 * Math.PI);

  const total = (axis: Axis): Expr =>
    sum(
      [...coefficients].flatMap(([name, value]) => {
        const term = termNamed(name);
        if (term.axis !== axis) return [];
        const speeds = axis === 'CFT' ? Array<Expr>(2 - term.factors.length).fill(propellerRevPerSecond) : [];
        return [mul(value, mul(...speeds, ...term.factors.map((factor) => factors[factor])))];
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
  const thrustN = mul(propellerDiameterM ** 4, airDensityKgpm3, total('CFT'));
  return {
    forceBodyN: add3(scale3(forceCoefficients, dynamicForceN), [thrustN, 0, 0]),
    momentBodyNm: scale3(
      [mul(wingSpanM, total('CMx')), mul(meanChordM, total('CMy')), mul(wingSpanM, total('CMz'))],
      dynamicForceN,
    ),
  };
}

/** Euler's equations for a body that is symmetric about its x-z plane. */
export function angularAcceleration(airframe: Airframe, momentBodyNm: Expr3, rateBodyRadps: Expr3): Expr3 {
  const { xx, yy, zz, xz } = airframe.inertiaKgm2;
  const [p, q, r] = rateBodyRadps;
  const momentum: Expr3 = [sub(mul(xx, p), mul(xz, r)), mul(yy, q), sub(mul(zz, r), mul(xz, p))];
  const [roll, pitch, yaw] = sub3(momentBodyNm, cross3(rateBodyRadps, momentum));
  const determinant = xx * zz - xz * xz;
  return [
    add(mul(zz / determinant, roll), mul(xz / determinant, yaw)),
    div(pitch, yy),
    add(mul(xz / determinant, roll), mul(xx / determinant, yaw)),
  ];
}

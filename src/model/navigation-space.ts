import { DENSITY_SCALE_HEIGHT_M } from '../earth/atmosphere.js';
import { compileFilter, type CompiledFilter } from '../kalman/compile-filter.js';
import { StateSpace } from '../kalman/state-space.js';
import {
  add,
  div,
  mul,
  neg,
  slotOf,
  sqrt,
  square,
  sub,
  sum,
  type Expr,
  type Node,
} from '../math/expression.js';
import {
  add3,
  apply3,
  applyTransposed3,
  cross3,
  rotationMatrix,
  scale3,
  sub3,
  vectorTimesQuaternion,
  type Expr3,
  type ExprMat3,
} from '../math/expression-vector.js';
import { triple, type Mat3, type Vec3 } from '../math/vector.js';
import type { Platform } from './platform.js';
import type { Estimate } from '../math/estimate.js';

export type Node3 = readonly [Node, Node, Node];
export const NED = ['north', 'east', 'down'] as const;
export const XYZ = ['x', 'y', 'z'] as const;

/** The moving point that a filter follows: the IMU for the INS, the centre of mass for the VDM. */
export interface Pose {
  readonly quaternion: readonly [Node, Node, Node, Node];
  /** Small rotation about the NED axes, from the estimated attitude to the true one. */
  readonly attitudeErrorRad: Node3;
  readonly velocityNedMps: Node3;
  /** From the local origin, which follows the aircraft. */
  readonly positionNedM: Node3;
}

export interface MarkovTraits {
  /** The variance at each instant, if not the one that is read. */
  readonly variance?: Expr;
  /** How much faster than is read it runs. */
  readonly pace?: Expr;
  /** White noise of unit density that it shares with others. Absent: it has its own. */
  readonly drive?: Expr;
}

/** What the INS and the VDM have in common: named quantities, and a rigid body on the rotating Earth. */
export class NavigationSpace extends StateSpace<Platform> {
  /** Quantities by name, whether they are states or not. */
  readonly named = new Map<string, Node>();
  /** The attitude as it is estimated. */
  readonly quaternion = [this.slot(), this.slot(), this.slot(), this.slot()] as const;
  /** Set from the local origin. */
  readonly earth = {
    rateNorthRadps: this.slot(),
    rateDownRadps: this.slot(),
    northCurvaturePerM: this.slot(),
    eastCurvaturePerM: this.slot(),
    tanLatitude: this.slot(),
    gravityMps2: this.slot(),
    airDensityKgpm3: this.slot(),
    heightM: this.slot(),
  };
  /** Set for each step: the square of the load beyond gravity, and of the rate of turn. */
  readonly motionSquared = { accelerometer: this.slot(), gyro: this.slot() };
  /** At the start of each step. */
  readonly climbMps = this.slot();
  readonly airDensityKgpm3 = this.slot();
  /** Set for each measurement. */
  readonly aid = {
    ageS: this.slot(),
    horizontalVariance: this.slot(),
    verticalVariance: this.slot(),
    indicated: this.slot(),
  };

  /** A constant or a random walk, which is a state only if it is estimated. */
  quantity(
    name: string,
    estimated: boolean,
    start: (platform: Platform) => Estimate,
    walkVariance: Expr = 0,
  ): Node {
    const node = estimated
      ? this.state(name, { start, walkVariance })
      : this.constant((platform) => start(platform).value);
    this.named.set(name, node);
    return node;
  }

  /** A first-order Gauss-Markov process, which starts in its steady state. */
  markov(
    name: string,
    read: (platform: Platform) => readonly [sigma: number, timeS: number],
    { variance = this.constant((platform) => read(platform)[0] ** 2), pace = 1, drive }: MarkovTraits = {},
  ): Node {
    const node = this.quantity(name, true, (platform) => ({ value: 0, sigma: read(platform)[0] }));
    const perSecond = mul(
      pace,
      this.constant((platform) => 1 / read(platform)[1]),
    );
    const density = mul(2, perSecond, variance);
    const noise = drive === undefined ? this.noise(density) : mul(sqrt(density), drive);
    this.setRate(node, sub(noise, mul(perSecond, node)));
    this.lags.set(node, perSecond);
    return node;
  }

  vector(read: (platform: Platform) => Vec3): Node3 {
    return triple((axis) => this.constant((platform) => read(platform)[axis]));
  }

  matrix(read: (platform: Platform) => Mat3): ExprMat3 {
    return triple((row) => this.vector((platform) => read(platform)[row]));
  }

  pose(estimatePosition: boolean): Pose {
    const { quaternion } = this;
    const attitudeErrorRad = triple((axis) => this.error(`attitude ${NED[axis]}`));
    this.retractions.push((errorOf) => {
      const half = triple((axis) => mul(0.5, errorOf(attitudeErrorRad[axis])));
      const turned = vectorTimesQuaternion(half, quaternion).map((change, i) => add(quaternion[i], change));
      const length = sqrt(sum(turned.map(square)));
      return quaternion.map((node, i) => [slotOf(node), div(turned[i], length)]);
    });
    const velocityNedMps = triple((axis) => this.state(`velocity ${NED[axis]}`));
    this.turnsWith(attitudeErrorRad[2], velocityNedMps[0], velocityNedMps[1]);
    const positionNedM = triple((axis) =>
      estimatePosition ? this.state(`position ${NED[axis]}`, { coarse: true }) : this.slot(),
    );
    this.latch(this.climbMps, neg(velocityNedMps[2]));
    const thickening = add(1, div(positionNedM[2], DENSITY_SCALE_HEIGHT_M));
    this.latch(this.airDensityKgpm3, mul(this.earth.airDensityKgpm3, thickening));
    return { quaternion, attitudeErrorRad, velocityNedMps, positionNedM };
  }

  /** The navigation equations in the local-level frame. Returns the acceleration over the ground. */
  move(pose: Pose, specificForceBodyMps2: Expr3, rateBodyRadps: Expr3): Expr3 {
    const { earth } = this;
    const { quaternion, attitudeErrorRad, velocityNedMps, positionNedM } = pose;
    const earthRate: Expr3 = [earth.rateNorthRadps, 0, earth.rateDownRadps];
    const eastward = mul(velocityNedMps[1], earth.eastCurvaturePerM);
    // Equation 1.1.27 of the thesis misprints the last sign.
    const transportRate: Expr3 = [
      eastward,
      neg(mul(velocityNedMps[0], earth.northCurvaturePerM)),
      neg(mul(eastward, earth.tanLatitude)),
    ];
    const frameRate = add3(earthRate, transportRate);
    const turnNed = sub3(apply3(rotationMatrix(quaternion), rateBodyRadps), frameRate);
    vectorTimesQuaternion(scale3(turnNed, 0.5), quaternion).forEach((rate, i) =>
      this.setRate(quaternion[i], rate),
    );

    const coriolis = cross3(add3(earthRate, frameRate), velocityNedMps);
    const accelerationNed = sub3(
      add3(toNed(pose, specificForceBodyMps2), [0, 0, earth.gravityMps2]),
      coriolis,
    );
    const errorRate = add3(turnNed, cross3(attitudeErrorRad, frameRate));
    for (const axis of [0, 1, 2]) {
      this.setRate(attitudeErrorRad[axis], errorRate[axis]);
      this.setRate(velocityNedMps[axis], accelerationNed[axis]);
      this.setRate(positionNedM[axis], velocityNedMps[axis]);
    }
    return accelerationNed;
  }
}

export function toNed({ quaternion, attitudeErrorRad }: Pose, vectorBody: Expr3): Expr3 {
  const estimated = apply3(rotationMatrix(quaternion), vectorBody);
  return add3(estimated, cross3(attitudeErrorRad, estimated));
}

export const toBody = ({ quaternion, attitudeErrorRad }: Pose, vectorNed: Expr3): Expr3 =>
  applyTransposed3(rotationMatrix(quaternion), sub3(vectorNed, cross3(attitudeErrorRad, vectorNed)));

export interface NavigationModel {
  readonly space: NavigationSpace;
  readonly pose: Pose;
  readonly compiled: CompiledFilter<Platform>;
}

/** Compiles a model once for each structure. Only structure may be built in: all else is read on `reset`. */
export function cachedModel<Structure, Parts extends Omit<NavigationModel, 'compiled'>>(
  declare: (structure: Structure) => Parts,
): (structure: Structure) => Parts & NavigationModel {
  const MOST_MODELS = 12;
  const models = new Map<string, Parts & NavigationModel>();
  return (structure) => {
    const key = JSON.stringify(structure);
    const known = models.get(key);
    if (known) return known;
    const parts = declare(structure);
    const model = { ...parts, compiled: compileFilter(parts.space) };
    if (models.size >= MOST_MODELS) models.clear();
    models.set(key, model);
    return model;
  };
}

import type { Signal } from '../kalman/state-space.js';
import { jacobian } from '../math/differentiate.js';
import { add, div, max, mul, square, sub, sum, type Expr, type Node } from '../math/expression.js';
import { add3, scale3, sub3, type Expr3 } from '../math/expression-vector.js';
import { triple, ZERO3 } from '../math/vector.js';
import { aerodynamicLoads, angularAcceleration, type Loads } from '../model/aerodynamics.js';
import { TRIADS } from '../model/imu-axes.js';
import {
  cachedModel,
  NavigationSpace,
  NED,
  toBody,
  XYZ,
  type Node3,
  type Pose,
} from '../model/navigation-space.js';
import type { Airframe, Platform, StateModes } from '../model/platform.js';
import { byActuator, SURFACES, type ActuatorName } from '../model/terms.js';
import { observeGnss } from './sensors/gnss.js';
import { observeImu, triadError } from './sensors/imu.js';
import { AIDING_SENSORS, type AidName } from './sensors/list.js';

/** Model error at full inflation: enough that nothing is learnt from a linearisation about a wrong wind. */
const INFLATED_FORCE_MPS2 = 2;
const INFLATED_MOMENT_RADPS2 = 4;
/** Against the calibration's day: about 10 K of temperature. */
const DENSITY_SIGMA = 0.035;

export interface VdmStructure {
  readonly airframe: Airframe;
  /** In the order of the platform's coefficients. */
  readonly terms: readonly { readonly name: string; readonly estimated: boolean }[];
  readonly modes: StateModes;
  /** Without it, position is integrated but not estimated. */
  readonly position: boolean;
  /** Integrate attitude and velocity as an INS would: less exact in one step, but without drift in rough air. */
  readonly strapdown: boolean;
  /** Whether the day's air density is estimated, which matters where the coefficients cannot take it up. */
  readonly density: boolean;
  readonly aids: readonly AidName[];
}

type ActuatorSignal = Signal & { readonly middle: Node };

interface VdmParts {
  readonly space: NavigationSpace;
  readonly pose: Pose;
  readonly rateBodyRadps: Node3;
  readonly wind: Wind;
  readonly actuators: Readonly<Record<ActuatorName, ActuatorSignal>>;
  /** One over the time that an IMU reading is a mean of. */
  readonly imuRateHz: Node;
  /** 1 just after the start, and then 0: it scales the process noise that is added to the model's errors. */
  readonly inflation: Node;
  /** 1 where the model's loads act. At 0 its errors stand for all of the motion, and the filter is an INS. */
  readonly modelShare: Node;
}

interface Wind {
  readonly meanNedMps: Node3;
  readonly gustNedMps: Node3;
  /** Mean and gusts: what the aircraft feels. */
  readonly totalNedMps: Node3;
}

/** A slow mean, and gusts that decay. First-order gusts would be too strong at high frequency, and bias the slopes. */
function declareWind(space: NavigationSpace): Wind {
  const part = (axis: number): 'Horizontal' | 'Vertical' => (axis < 2 ? 'Horizontal' : 'Vertical');
  const meanNedMps = triple((axis) =>
    space.state(`mean wind ${NED[axis]}`, {
      walkVariance: space.constant(({ processNoise }) => processNoise[`windDrift${part(axis)}`] ** 2),
    }),
  );
  const gusts = triple((axis) =>
    space.markov(`gust ${NED[axis]}`, ({ processNoise }) => [
      processNoise[`gust${part(axis)}Mps`],
      processNoise.gustTimeS,
    ]),
  );
  const perSecond = space.constant(({ processNoise }) => 1 / processNoise.gustRollOffS);
  const totalNedMps = triple((axis) => {
    const total = space.state(`wind ${NED[axis]}`);
    const fast = space.constant(({ processNoise }) => (processNoise[`fastGust${part(axis)}Mps`] ?? 0) ** 2);
    const change = mul(perSecond, sub(add(meanNedMps[axis], gusts[axis]), total));
    space.setRate(total, add(change, space.noise(mul(2, perSecond, fast))));
    space.lags.set(total, perSecond);
    return total;
  });
  return { meanNedMps, gustNedMps: gusts, totalNedMps };
}

/** The tail meets a gust later than the wing does, which the airframe feels as a rate of pitch or yaw. */
function gustRateBodyRadps(space: NavigationSpace, pose: Pose, wind: Wind, airVelocityBodyMps: Expr3): Expr3 {
  const changeNed = triple((axis) => space.motion.get(wind.totalNedMps[axis]) as Expr);
  const gradientPerS = scale3(toBody(pose, changeNed), div(1, max(airVelocityBodyMps[0], 1)));
  const [pitch, yaw] = [0, 1].map((i) =>
    space.constant(({ processNoise }) => processNoise.gustGradientShare[i]),
  );
  return [0, mul(pitch, gradientPerS[2]), mul(-1, yaw, gradientPerS[1])];
}

function declareCoefficients(space: NavigationSpace, terms: VdmStructure['terms']): Map<string, Expr> {
  return new Map(
    terms.map(({ name, estimated }, index) => {
      const start = ({ coefficients }: Platform): Platform['coefficients'][number] => coefficients[index];
      const node = estimated
        ? space.state(name, { start, holdable: true })
        : space.constant((platform) => start(platform).value);
      space.named.set(name, node);
      return [name, node];
    }),
  );
}

/** A surface that moves a little earlier or later than assumed leaves an error in proportion to its movement. */
function surfaceJitter(space: NavigationSpace, actuators: VdmParts['actuators']): (output: Expr) => Expr {
  const surfaces = SURFACES.map((name) => actuators[name]);
  const nodes = surfaces.map(({ node }) => node);
  const jitterS = space.constant(({ processNoise }) => processNoise.surfaceJitterS);
  const share = div(jitterS, space.stepS);
  return (output) => {
    const [slopes] = jacobian([output], nodes);
    const changes = slopes.map((slope, i) => mul(slope, sub(surfaces[i].end, surfaces[i].middle)));
    return square(mul(2, share, sum(changes)));
  };
}

/** The vehicle dynamic model as the process model, with the IMU as an observation (thesis, chapter 3). */
function declareVdm(structure: VdmStructure): VdmParts {
  const { airframe, modes } = structure;
  const space = new NavigationSpace();
  const [imuRateHz, inflation, modelShare] = [space.slot(), space.slot(), space.slot()];
  const actuators = byActuator(() => space.signal(() => space.slot()) as ActuatorSignal);
  const imuErrors = TRIADS.map((triad) => triadError(space, triad, modes));
  const wind = declareWind(space);
  const forceError = triple((axis) =>
    space.markov(
      `force error ${XYZ[axis]}`,
      ({ processNoise }) => [processNoise.forceBodyMps2[axis], processNoise.forceTimeS],
      square(mul(inflation, INFLATED_FORCE_MPS2)),
    ),
  );
  const momentError = triple((axis) =>
    space.markov(
      `moment error ${XYZ[axis]}`,
      ({ processNoise }) => [processNoise.momentBodyRadps2[axis], processNoise.momentTimeS],
      square(mul(inflation, INFLATED_MOMENT_RADPS2)),
    ),
  );
  const rateBodyRadps = triple((axis) => space.state(`rate ${XYZ[axis]}`));
  const pose = space.pose(structure.position);
  for (const [north, east] of Object.values(wind)) space.turnsWith(pose.attitudeErrorRad[2], north, east);

  const airVelocityBodyMps = toBody(pose, sub3(pose.velocityNedMps, wind.totalNedMps));
  const densityFactor = structure.density
    ? space.quantity('air density', true, () => ({ value: 1, sigma: DENSITY_SIGMA }))
    : 1;
  const coefficients = declareCoefficients(space, structure.terms);
  const loadsAt = (angularRateBodyRadps: Expr3): Loads =>
    aerodynamicLoads(airframe, coefficients, {
      airVelocityBodyMps,
      angularRateBodyRadps,
      airDensityKgpm3: mul(space.earth.airDensityKgpm3, modelShare, densityFactor),
      actuators: byActuator((name) => actuators[name].node),
    });
  // Only in the moments: with a force from it too, the gusts' shape would seem to measure the damping.
  const { momentBodyNm } = loadsAt(
    add3(rateBodyRadps, gustRateBodyRadps(space, pose, wind, airVelocityBodyMps)),
  );
  const specificForceBody = add3(scale3(loadsAt(rateBodyRadps).forceBodyN, 1 / airframe.massKg), forceError);
  const spinUpBody = add3(angularAcceleration(airframe, momentBodyNm, rateBodyRadps), momentError);

  const jitterVariance = surfaceJitter(space, actuators);
  rateBodyRadps.forEach((rate, axis) => {
    const white = space.constant(({ processNoise }) => processNoise.momentWhiteDensity[axis] ** 2);
    space.setRate(
      rate,
      add(spinUpBody[axis], space.noise(add(white, mul(jitterVariance(spinUpBody[axis]), space.stepS)))),
    );
  });
  const accelerationNedMps2 = space.move(pose, specificForceBody, rateBodyRadps);

  if (structure.strapdown)
    for (const node of [...pose.quaternion, ...pose.velocityNedMps]) space.trapezoidal.add(node);

  const excitation = {
    specificForceBodyMps2: specificForceBody,
    rateBodyRadps,
    spinUpBodyRadps2: spinUpBody,
  };
  observeImu(space, { ...excitation, rateHz: imuRateHz, jitterVariance }, imuErrors);
  const motion = { pose, pointBodyM: ZERO3, rateBodyRadps, accelerationNedMps2, airVelocityBodyMps };
  observeGnss(space, motion, { leverArm: false, timing: false });
  for (const name of structure.aids) AIDING_SENSORS[name].observe(space, motion, modes, false);
  // Another filter's solution: its velocity, and the turn from our attitude to its own.
  const { horizontalVariance: velocityVariance, verticalVariance: attitudeVariance } = space.aid;
  space.observe(
    'solution',
    [...pose.velocityNedMps, ...pose.attitudeErrorRad],
    [...triple(() => velocityVariance), ...triple(() => attitudeVariance)],
  );
  space.observe('mean wind', wind.meanNedMps.slice(0, 2), [velocityVariance, velocityVariance]);
  return { space, pose, rateBodyRadps, wind, actuators, imuRateHz, inflation, modelShare };
}

export const vdmModel = cachedModel(declareVdm);

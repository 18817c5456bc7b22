import type { Signal } from '../../kalman/state-space.js';
import { jacobian } from '../../math/differentiate.js';
import {
  add,
  div,
  exp,
  log,
  max,
  min,
  mul,
  sqrt,
  square,
  sub,
  sum,
  type Expr,
  type Node,
} from '../../math/expression.js';
import {
  add3,
  applyTransposed3,
  dot3,
  rotationMatrix,
  scale3,
  sub3,
  type Expr3,
} from '../../math/expression-vector.js';
import { triple, ZERO3 } from '../../math/vector.js';
import {
  aerodynamicLoads,
  angularAcceleration,
  freeAlphaRate,
  type Loads,
} from '../../model/aerodynamics.js';
import { DEFAULT_SPEED_EXPONENTS } from '../../model/defaults.js';
import { TRIADS } from '../../model/imu-axes.js';
import {
  cachedModel,
  NavigationSpace,
  toBody,
  XYZ,
  type Node3,
  type Pose,
} from '../../model/navigation-space.js';
import type { MomentCoupling, Platform, StateModes } from '../../model/platform.js';
import { byRole, isMotor, type ActuatorName } from '../../model/terms.js';
import { actuatorNames } from '../../model/vehicle.js';
import { declareProbes, declareTracer, type Probe } from './tracers.js';
import { declareAirData } from './air-assumptions.js';
import { declareVehicle, withUnflownDevices, type VehicleShape } from './vdm-vehicle.js';
import { declareModelError, type ModelError } from './model-errors.js';
import { cruiseMps } from '../common/regime.js';
import { observeGnss } from '../sensors/gnss.js';
import { observeImu, triadError } from '../sensors/imu.js';
import { AIDING_SENSORS, type AidName } from '../sensors/list.js';
import {
  declareDensity,
  declareWind,
  gustRateBodyRadps,
  rotationalGustDrive,
  turnWindWith,
  type Wind,
} from '../wind/wind-model.js';

/** Another battery, or the same one later in the flight, turns the propeller at another speed. That is no wind. */
const PROPELLER_ERROR = { share: 0.05, timeS: 600 };
/** Of the airspeed to that of the process noise. Slower flight is no truer to the model, since the wing nears its stall. */
const SPEED_RATIOS = [0.85, 3] as const;

export interface VdmStructure {
  readonly shape: VehicleShape;
  /** In the order of the platform's coefficients. */
  readonly terms: readonly { readonly name: string; readonly estimated: boolean }[];
  readonly modes: StateModes;
  /** Without it, position is integrated but not estimated. */
  readonly position: boolean;
  /** Integrate attitude and velocity as an INS would: less exact in one step, but without drift in rough air. */
  readonly strapdown: boolean;
  /** Whether it has what a calibration's coefficients would take up: the day's density and loading, shear, and lasting errors. */
  readonly navigates: boolean;
  readonly aids: readonly AidName[];
  /** Whether each coefficient has a tracer: a state that is added to it, and is too certain ever to move. */
  readonly tracers?: boolean;
  /** Tracers for faults of the actuators, too. */
  readonly probes?: readonly Probe[];
}

type ActuatorSignal = Signal & { readonly name: ActuatorName; readonly middle: Node };

interface VdmParts {
  readonly space: NavigationSpace;
  readonly pose: Pose;
  readonly rateBodyRadps: Node3;
  readonly wind: Wind;
  /** In the order of `actuatorsIn`. */
  readonly actuators: readonly ActuatorSignal[];
  /** One over the time that an IMU reading is a mean of. */
  readonly imuRateHz: Node;
  /** 1 just after the start, and then 0: it scales the process noise that is added to the model's errors. */
  readonly inflation: Node;
  /** 1 where the model's loads act. At 0 its errors stand for all of the motion, and the filter is an INS. */
  readonly modelShare: Node;
  readonly modelErrors: readonly ModelError[];
  /** For each of the IMU's readings, a variance on top of its noise. Only a navigator has them. */
  readonly imuDoubts: readonly Node[];
}

/** What the airspeed multiplies the gusts' pace, and the variances of the model's errors, by. */
type BySpeed = Readonly<Record<'gustPace' | 'force' | 'moment', Node>>;

function scaleNoise(space: NavigationSpace, bySpeed: BySpeed, airVelocityNedMps: Expr3): void {
  const perReference = space.constant(
    (platform) => 1 / (platform.processNoise.referenceSpeedMps ?? cruiseMps(platform, 0)),
  );
  const [gusts, errors] = [0, 1].map((i) =>
    space.constant(({ processNoise }) => (processNoise.speedExponents ?? DEFAULT_SPEED_EXPONENTS)[i]),
  );
  const ratio = mul(perReference, sqrt(dot3(airVelocityNedMps, airVelocityNedMps)));
  const logRatio = log(min(max(ratio, SPEED_RATIOS[0]), SPEED_RATIOS[1]));
  space.latch(bySpeed.gustPace, exp(mul(gusts, logRatio)));
  space.latch(bySpeed.force, exp(mul(4, logRatio)));
  space.latch(bySpeed.moment, exp(mul(2, errors, logRatio)));
}

function declareCoefficients(space: NavigationSpace, { terms, tracers }: VdmStructure): Map<string, Expr> {
  return new Map(
    terms.map(({ name, estimated }, index) => {
      const start = ({ coefficients }: Platform): Platform['coefficients'][number] => coefficients[index];
      const node = estimated
        ? space.state(name, { start, holdable: true })
        : space.constant((platform) => start(platform).value);
      space.named.set(name, node);
      return [name, add(node, tracers ? declareTracer(space, name) : 0)];
    }),
  );
}

/** An actuator that moves a little earlier or later than assumed leaves an error in proportion to its movement. */
function actuatorJitter(space: NavigationSpace, actuators: VdmParts['actuators']): (output: Expr) => Expr {
  const groups = [
    {
      signals: actuators.filter(({ name }) => !isMotor(name)),
      jitterS: space.constant(({ processNoise }) => processNoise.surfaceJitterS),
    },
    {
      signals: actuators.filter(({ name }) => isMotor(name)),
      jitterS: space.constant(({ processNoise }) => processNoise.propellerJitterS ?? 0),
    },
  ];
  return (output) =>
    sum(
      groups.map(({ signals, jitterS }) => {
        const [slopes] = jacobian(
          [output],
          signals.map(({ node }) => node),
        );
        const changes = slopes.map((slope, i) => mul(slope, sub(signals[i].end, signals[i].middle)));
        return square(mul(2, div(jitterS, space.stepS), sum(changes)));
      }),
    );
}

/** The vehicle dynamic model as the process model, with the IMU as an observation (thesis, chapter 3). */
function declareVdm(structure: VdmStructure): VdmParts {
  const { shape, modes } = structure;
  const space = new NavigationSpace();
  const [imuRateHz, inflation, modelShare] = [space.slot(), space.slot(), space.slot()];
  const bySpeed = { gustPace: space.slot(), force: space.slot(), moment: space.slot() };
  const actuators = actuatorNames(shape).map(
    (name) => ({ ...space.signal(() => space.slot()), name }) as ActuatorSignal,
  );
  const imuErrors = TRIADS.map((triad) => triadError(space, triad, modes));
  const gustDriveNed = triple(() => space.noise(1));
  const wind = declareWind(space, {
    pace: bySpeed.gustPace,
    gustDriveNed,
    climbMps: structure.navigates ? space.climbMps : undefined,
  });
  const momentDrive = rotationalGustDrive(
    space,
    applyTransposed3(rotationMatrix(space.quaternion), gustDriveNed),
  );
  const modelErrors = [
    // A lasting error of lift or pitch could not be told from one of airspeed, which without a pitot only they tell.
    ...triple((axis) =>
      declareModelError(space, 'force', axis, {
        growth: bySpeed.force,
        inflation,
        lasts: structure.navigates && axis < 2,
      }),
    ),
    ...triple((axis) =>
      declareModelError(space, 'moment', axis, {
        growth: bySpeed.moment,
        inflation,
        lasts: structure.navigates && axis === 0,
        pace: bySpeed.gustPace,
        drive: momentDrive[axis],
      }),
    ),
  ];
  const [forceError, momentError] = [0, 3].map((first) =>
    triple((axis) => sum(modelErrors[first + axis].parts)),
  );
  const propellerError = structure.navigates
    ? space.markov('propeller speed error', () => [PROPELLER_ERROR.share, PROPELLER_ERROR.timeS])
    : 0;
  const rateBodyRadps = triple((axis) => space.state(`rate ${XYZ[axis]}`));
  const pose = space.pose(structure.position);
  turnWindWith(space, pose, wind);

  const airVelocityNedMps = sub3(pose.velocityNedMps, wind.totalNedMps);
  const airVelocityBodyMps = toBody(pose, airVelocityNedMps);
  scaleNoise(space, bySpeed, airVelocityNedMps);
  const densityRatio = declareDensity(space, structure.navigates);
  const probed = declareProbes(space, structure.probes);
  const vehicle = probed.vehicle(declareVehicle(space, shape, structure.navigates));
  const condition = {
    airVelocityBodyMps,
    angularRateBodyRadps: rateBodyRadps,
    airDensityKgpm3: mul(space.airDensityKgpm3, modelShare, densityRatio),
    actuators: {
      ...byRole((): Expr => 0),
      ...Object.fromEntries(
        actuators.map(({ name, node }) => [
          name,
          mul(probed.actuator(name, node), isMotor(name) ? add(1, propellerError) : 1),
        ]),
      ),
    },
  };
  const given = declareCoefficients(space, structure);
  const coefficients = structure.navigates
    ? withUnflownDevices(space, shape, given, condition.actuators)
    : given;
  const gravityBodyMps2 = toBody(pose, [0, 0, space.earth.gravityMps2]);
  const alphaRateRadps = freeAlphaRate(vehicle, coefficients, condition, gravityBodyMps2);
  const loadsAt = (angularRateBodyRadps: Expr3): Loads =>
    aerodynamicLoads(vehicle, coefficients, { ...condition, angularRateBodyRadps, alphaRateRadps });
  // Only in the moments: with a force from it too, the gusts' shape would seem to measure the damping.
  const { momentBodyNm } = loadsAt(
    add3(rateBodyRadps, gustRateBodyRadps(space, pose, wind, airVelocityBodyMps)),
  );
  const coupled = (key: keyof MomentCoupling, axis: number): Expr =>
    mul(
      modelShare,
      space.constant(({ processNoise }) => processNoise.momentCoupling?.[key] ?? 0),
      momentError[axis],
    );
  const specificForceBody = add3(
    scale3(loadsAt(rateBodyRadps).forceBodyN, div(1, vehicle.massKg)),
    forceError,
    [0, coupled('sidePerYawM', 2), coupled('downPerPitchM', 1)],
  );
  const spinUpBody = add3(angularAcceleration(vehicle, momentBodyNm, rateBodyRadps), momentError, [
    coupled('rollPerYaw', 2),
    0,
    coupled('yawPerRoll', 0),
  ]);

  const jitterVariance = actuatorJitter(space, actuators);
  rateBodyRadps.forEach((rate, axis) => {
    const white = mul(bySpeed.moment, modelErrors[3 + axis].white?.variance ?? 0);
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
  const imuDoubts = structure.navigates ? TRIADS.flatMap(() => triple(() => space.slot())) : [];
  observeImu(space, { ...excitation, rateHz: imuRateHz, jitterVariance, doubts: imuDoubts }, imuErrors);
  if (structure.navigates) declareAirData(space, pose, wind, structure.aids.includes('airspeed'));
  const air = { velocityBodyMps: airVelocityBodyMps, densityRatio };
  const motion = { pose, pointBodyM: ZERO3, rateBodyRadps, accelerationNedMps2, air };
  observeGnss(space, motion, { leverArm: false, timing: false, slowError: structure.navigates });
  for (const name of structure.aids) AIDING_SENSORS[name].observe(space, motion, modes, false);
  // Another filter's solution: its velocity, and the turn from our attitude to its own.
  const { horizontalVariance: velocityVariance, verticalVariance: attitudeVariance } = space.aid;
  space.observe(
    'solution',
    [...pose.velocityNedMps, ...pose.attitudeErrorRad],
    [...triple(() => velocityVariance), ...triple(() => attitudeVariance)],
  );
  return {
    space,
    pose,
    rateBodyRadps,
    wind,
    actuators,
    imuRateHz,
    inflation,
    modelShare,
    modelErrors,
    imuDoubts,
  };
}

export const vdmModel = cachedModel(declareVdm);

import type { Signal } from '../../kalman/state-space.js';
import { add, mul, sub, type Node } from '../../math/expression.js';
import { apply3, type Expr3 } from '../../math/expression-vector.js';
import { triple } from '../../math/vector.js';
import { bodyFromReading, TRIADS } from '../../model/imu-axes.js';
import { cachedModel, NavigationSpace, NED, type Pose } from '../../model/navigation-space.js';
import type { StateModes } from '../../model/platform.js';
import { declareLevel, type Learning, type Level } from '../common/noise-levels.js';
import { declareAirData } from './air-assumptions.js';
import { CRAB_SIGMA_RAD } from './alignment.js';
import { observeGnss } from '../sensors/gnss.js';
import { triadError, whiteVariance } from '../sensors/imu.js';
import { AIDING_SENSORS, type AidName } from '../sensors/list.js';
import { leverArm } from '../sensors/sensor.js';
import { declareDensity, declareWind, turnWindWith, type Wind } from '../wind/wind-model.js';

/** Noise, per √Hz, that stands for whatever an aircraft does while its IMU is silent. */
const UNSEEN_MOTION_DENSITY = { accelerometer: 3, gyro: 0.3 };

/** An IMU that is logged more slowly than it was calibrated drifts faster. That must not be learnt as wind. */
const IMU_NOISE: Learning = { windowS: 5, memoryS: 60, limits: [1, 30] };

interface InsStructure {
  readonly modes: StateModes;
  readonly aids: readonly AidName[];
  /** Also estimate the lever-arms that `modes` asks for, and the GNSS timing. */
  readonly calibrating: boolean;
  /** Also estimate the wind, from the airspeed and from flight without sideslip. */
  readonly deadReckoning: boolean;
  /** Also estimate the receiver's slow error. A calibration takes its fixes for the reference. */
  readonly navigates: boolean;
}

interface InsParts {
  readonly space: NavigationSpace;
  readonly pose: Pose;
  /** In the order of `Epoch.imu`. */
  readonly readings: readonly Signal[];
  /** 1 while the IMU is silent, else 0. */
  readonly imuLost: Node;
  readonly wind?: Wind;
  /** Of the dead reckoning: a factor on the IMU's white noise. */
  readonly imuNoise?: Level;
}

/** Strapdown inertial navigation: the IMU drives the navigation equations. */
function declareIns({ modes, aids, calibrating, deadReckoning, navigates }: InsStructure): InsParts {
  const space = new NavigationSpace();
  const imuLost = space.slot();
  const readings: Signal[] = [];
  // To hold an IMU error fixed means to hold it at the INS's estimate, so here it is estimated.
  const estimated = (mode: StateModes['imuRandomWalk']): typeof mode => (mode === 'off' ? mode : 'estimate');
  const imuModes = {
    ...modes,
    imuRandomWalk: estimated(modes.imuRandomWalk),
    imuGaussMarkov: estimated(modes.imuGaussMarkov),
  };

  const imuNoise = deadReckoning
    ? declareLevel(
        space,
        NED.map((axis) => `velocity ${axis}`),
        () => 1,
        IMU_NOISE,
      )
    : undefined;
  const [specificForceBody, rateBodyRadps] = TRIADS.map((triad): Expr3 => {
    const error = triadError(space, triad, imuModes);
    const corrected = triple((axis) => {
      const reading = space.signal((start, end) => mul(0.5, add(start, end)));
      readings.push(reading);
      const white = mul(imuNoise?.variance ?? 1, whiteVariance(space, triad, axis));
      const noise = space.noise(add(white, mul(imuLost, UNSEEN_MOTION_DENSITY[triad] ** 2)));
      return sub(reading.node, add(error[axis], noise));
    });
    return apply3(
      space.matrix(({ sensors }) => bodyFromReading(sensors.imu, triad)),
      corrected,
    );
  });

  const wind = deadReckoning
    ? declareWind(space, { pace: 1, gustDriveNed: triple(() => space.noise(1)), climbMps: space.climbMps })
    : undefined;
  const pose = space.pose(true);
  const accelerationNedMps2 = space.move(pose, specificForceBody, rateBodyRadps);
  if (wind) turnWindWith(space, pose, wind);
  const air = wind && {
    velocityBodyMps: declareAirData(space, pose, wind, aids.includes('airspeed')),
    densityRatio: declareDensity(space, aids.includes('airspeed')),
  };
  const motion = { pose, pointBodyM: leverArm(space, 'imu', false), rateBodyRadps, accelerationNedMps2, air };
  observeGnss(space, motion, {
    leverArm: calibrating && modes.gnssLeverArm === 'estimate',
    timing: calibrating,
    slowError: navigates,
  });
  for (const name of aids) AIDING_SENSORS[name].observe(space, motion, modes, calibrating);
  space.observe('heading', [pose.attitudeErrorRad[2]], [CRAB_SIGMA_RAD ** 2]);
  return { space, pose, readings, imuLost, wind, imuNoise };
}

export const insModel = cachedModel(declareIns);

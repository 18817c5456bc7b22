import type { Geodetic } from '../../earth/wgs84.js';
import { MOVING_MPS } from '../../flight/thresholds.js';
import { toEuler, wrapped } from '../../math/rotation.js';
import { apply, IDENTITY3, scaled, triple, type Vec3 } from '../../math/vector.js';
import { bodyFromReading, type Triad } from '../../model/imu-axes.js';
import type { Platform } from '../../model/platform.js';
import type { Epoch } from '../input/epochs.js';
import { insModel } from './ins-model.js';
import { NavigationFilter } from './navigation-filter.js';
import { biasName, markovName } from '../sensors/imu.js';
import { AIDING_SENSORS, aidsInUse } from '../sensors/list.js';
import { shifted, type Solution, type Start } from '../common/solution.js';
import { LOOSE_HEADING_RAD } from '../common/thresholds.js';

const namesOf = (triad: Triad): string[][] =>
  triple((axis) => [biasName(triad, axis), markovName(triad, axis)]);
const ERROR_NAMES = { accelerometer: namesOf('accelerometer'), gyro: namesOf('gyro') };

/** The strapdown INS, aided by GNSS, the barometer and the compass. */
export class InsFilter extends NavigationFilter<ReturnType<typeof insModel>> {
  private bodyFromGyro = IDENTITY3;

  constructor(platform: Platform, { calibrating = false, deadReckoning = false, navigates = false } = {}) {
    const aids = aidsInUse(platform.sensors).filter(
      (name) => deadReckoning || !AIDING_SENSORS[name].needsAirVelocity,
    );
    super(insModel({ modes: platform.states, aids, calibrating, deadReckoning, navigates }));
  }

  /** Starts at `epoch`, from the IMU's own motion then. */
  start(platform: Platform, start: Start, epoch: Epoch): void {
    this.begin(platform, start);
    this.bodyFromGyro = bodyFromReading(platform.sensors.imu, 'gyro');
    this.model.readings.forEach((reading, i) => {
      this.kalman.set(reading.start, epoch.imu[i]);
      this.kalman.set(reading.end, epoch.imu[i]);
    });
  }

  /** Narrows the gyro biases to what they read at rest. */
  restGyros(biasRadps: Vec3, sigmaRadps: number): void {
    biasRadps.forEach((bias, axis) => {
      const index = this.kalman.indexOf(biasName('gyro', axis));
      this.setValue(biasName('gyro', axis), bias);
      if (index >= 0) this.kalman.setCovariance(index, index, sigmaRadps ** 2);
    });
  }

  step(epoch: Epoch, gnssUntilS = Infinity): void {
    const { readings, imuLost } = this.model;
    for (let i = 0; i < readings.length; i++) this.kalman.set(readings[i].end, epoch.imu[i]);
    this.kalman.set(imuLost, epoch.imuLost ? 1 : 0);
    this.predict(epoch);
    this.aiding.useAll(epoch, gnssUntilS, this.knowsAirVelocity());
    this.assume?.(epoch);
    this.watchBiases(epoch);
    if (this.hasFreshFix && this.kalman.sigma(this.heading) > LOOSE_HEADING_RAD) this.headAlongCourse();
  }

  /** Applies what it takes for granted about the flight. */
  protected assume?(epoch: Epoch): void;

  protected knowsAirVelocity(): boolean {
    return false;
  }

  /** On a straight leg nothing else keeps a gyro's bias from turning the heading beyond what an EKF recovers from. */
  private headAlongCourse(): void {
    const [north, east] = this.vector(this.model.pose.velocityNedMps);
    if (Math.hypot(north, east) < 2 * MOVING_MPS) return;
    this.observe('heading', [wrapped(Math.atan2(east, north) - toEuler(this.nedFromBody())[2])]);
  }

  /** The sum of a triad's slow errors, along the IMU's axes. */
  imuError(triad: Triad): Vec3 {
    return triple(
      (axis) => this.value(ERROR_NAMES[triad][axis][0]) + this.value(ERROR_NAMES[triad][axis][1]),
    );
  }

  rateBodyRadps(): Vec3 {
    const error = this.imuError('gyro');
    const corrected = triple((axis) => this.kalman.get(this.model.readings[3 + axis].end) - error[axis]);
    return apply(this.bodyFromGyro, corrected);
  }

  solution(origin?: Geodetic): Solution {
    const toCentreBodyM = scaled(this.platform.sensors.imu.leverArmBodyM, -1);
    return { ...shifted(this.pose(origin), toCentreBodyM, this.rateBodyRadps()), filter: 'ins' };
  }
}

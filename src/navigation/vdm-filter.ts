import type { CompiledObservation } from '../kalman/compile-filter.js';
import { compose, inverse, toRotationVector, type Quaternion } from '../math/rotation.js';
import { dot, unit, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import type { StepActuation } from './actuation.js';
import type { Epoch } from './epochs.js';
import { NavigationFilter } from './navigation-filter.js';
import { NED, XYZ } from './navigation-space.js';
import type { Solution, Start } from './solution.js';
import { vdmModel, type VdmStructure } from './vdm-model.js';

/** The model is trusted more by a factor of e in this time, as the filter finds the wind. */
const DOUBT_TIME_S = 1.5;
/** By then the doubt is gone, and the coefficients may move. */
export const SETTLING_S = 10;
/** Without a fix for this long, there is an outage. */
const OUTAGE_AFTER_S = 3;
/** Squared Mahalanobis distance of six IMU readings that the model cannot explain: one chance in a million. */
const SURPRISE = 38;
const UNKNOWN_HEADING_RAD = 0.04;
const TELLING_TURN_RAD = 1;
const LOST_DOUBT = 0.15;
const VERTICAL_WIND_SIGMA_MPS = 0.3;
const RATE_SIGMA_RADPS = 0.1;
const MODEL_ERRORS = XYZ.flatMap((axis) => [`force error ${axis}`, `moment error ${axis}`]);

interface VdmStart extends Start {
  readonly rateBodyRadps: Vec3;
  readonly windNedMps: Vec3;
  readonly horizontalWindSigmaMps: number;
}

/** The VDM filter. */
export class VdmFilter extends NavigationFilter<ReturnType<typeof vdmModel>> {
  /** Whether the last IMU reading was beyond the model. */
  surprised = false;
  /** Whether surprises and an unknown heading widen the model's errors. A likelihood needs that off, to be smooth. */
  adaptive = true;
  private startS = 0;
  private startVelocityNedMps: Vec3 = ZERO3;
  private turnedS: number | undefined;
  private readonly imu: CompiledObservation;

  constructor(platform: Platform, structure: Partial<VdmStructure> = {}) {
    const { airframe, coefficients, coefficientMode, states, sensors } = platform;
    const terms = coefficients.map(({ name, sigma }) => ({
      name,
      estimated: coefficientMode !== 'fixed' && sigma > 0,
    }));
    const [baro, airspeed] = [sensors.baro.use, sensors.airspeed.use];
    super(
      vdmModel({
        airframe,
        terms,
        modes: states,
        position: true,
        strapdown: true,
        density: coefficientMode === 'fixed',
        baro,
        airspeed,
        ...structure,
      }),
    );
    this.imu = this.model.compiled.observations.get('imu') as CompiledObservation;
  }

  start(platform: Platform, start: VdmStart, actuation: StepActuation): void {
    const { kalman, model } = this;
    this.begin(platform, start);
    [this.startS, this.startVelocityNedMps, this.turnedS] = [start.timeS, start.velocityNedMps, undefined];
    this.setVector(model.rateBodyRadps, start.rateBodyRadps);
    XYZ.forEach((axis) => this.addVariance(`rate ${axis}`, RATE_SIGMA_RADPS ** 2));
    this.actuate(actuation);
    for (const actuator of model.actuators) kalman.set(actuator.start, kalman.get(actuator.end));

    this.setVector(model.wind.meanNedMps, start.windNedMps);
    this.setVector(model.wind.totalNedMps, start.windNedMps);
    for (const axis of NED) {
      const [mean, gust, total] = ['mean wind', 'gust', 'wind'].map((part) =>
        kalman.indexOf(`${part} ${axis}`),
      );
      const meanVariance = (axis === 'down' ? VERTICAL_WIND_SIGMA_MPS : start.horizontalWindSigmaMps) ** 2;
      const gustVariance = kalman.covariance(gust, gust);
      kalman.setCovariance(mean, mean, meanVariance);
      kalman.setCovariance(total, mean, meanVariance);
      kalman.setCovariance(total, gust, gustVariance);
      kalman.setCovariance(total, total, meanVariance + gustVariance);
    }

    const rows = platform.coefficients.map(({ name }) => kalman.indexOf(name));
    platform.correlation?.forEach((correlations, i) => {
      for (let j = 0; j < i; j++) {
        if (rows[i] < 0 || rows[j] < 0) continue;
        kalman.setCovariance(
          rows[i],
          rows[j],
          correlations[j] * kalman.sigma(rows[i]) * kalman.sigma(rows[j]),
        );
      }
    });
  }

  private actuate(actuation: StepActuation): void {
    const { actuators } = this.model;
    for (let i = 0; i < actuators.length; i++) {
      this.kalman.set(actuators[i].middle, actuation[i]);
      this.kalman.set(actuators[i].end, actuation[actuators.length + i]);
    }
  }

  /** Without `actuation`, the actuators stay where they were. */
  step(epoch: Epoch, gnssUntilS = Infinity, actuation = epoch.actuation): void {
    const { kalman, model, imu } = this;
    const sinceStartS = epoch.timeS - this.startS;
    const settling = sinceStartS < SETTLING_S;
    const inOutage = epoch.timeS - this.status.lastFixS > OUTAGE_AFTER_S;
    const lost = this.adaptive && !inOutage && this.lacksHeading(epoch);
    this.holding = settling || lost || (inOutage && this.platform.coefficientMode === 'hold-in-outage');
    // Much doubt makes sense only beside an IMU, which then carries the motion.
    const startingDoubt = settling && !epoch.imuLost ? Math.exp(-sinceStartS / DOUBT_TIME_S) : 0;
    kalman.set(model.doubt, Math.max(startingDoubt, lost ? LOST_DOUBT : 0));
    if (actuation) this.actuate(actuation);
    this.predict(epoch);
    if (epoch.imuSpanS > 0) {
      kalman.set(model.imuRateHz, 1 / epoch.imuSpanS);
      this.surprised = kalman.innovate(imu, epoch.imu) > SURPRISE;
      if (this.surprised && this.adaptive) this.yieldToImu();
      kalman.absorb(imu, this.holding);
    }
    this.useAids(epoch, gnssUntilS);
  }

  /** Until a turn shows the heading, the filter linearises about a wrong wind, and must not learn from that. */
  private lacksHeading({ timeS, imuLost }: Epoch): boolean {
    if (!imuLost) {
      const unknown = this.kalman.sigma(this.heading) > UNKNOWN_HEADING_RAD;
      if (!unknown) this.turnedS = -Infinity;
      return unknown;
    }
    // Without an IMU, the filter's own σ is too small to go by.
    const direction = unit(this.vector(this.model.pose.velocityNedMps));
    if (dot(direction, unit(this.startVelocityNedMps)) < Math.cos(TELLING_TURN_RAD)) this.turnedS ??= timeS;
    return timeS < (this.turnedS ?? Infinity) + SETTLING_S;
  }

  /** A stall or a bump is the model's error, not the IMU's: it must not be put down to wind or attitude. */
  private yieldToImu(): void {
    const { kalman, imu } = this;
    const residual = (i: number): number =>
      kalman.memory[imu.innovations + i] * kalman.memory[imu.sigmas + i];
    const squared = (first: number): number =>
      residual(first) ** 2 + residual(first + 1) ** 2 + residual(first + 2) ** 2;
    for (const axis of XYZ) {
      this.addVariance(`force error ${axis}`, squared(0));
      this.addVariance(`rate ${axis}`, squared(3));
    }
    kalman.reinnovate(imu);
  }

  /** Observes another filter's velocity and attitude at this instant. */
  follow(velocityNedMps: Vec3, nedFromBody: Quaternion, sigmaMps: number, sigmaRad: number): void {
    const { kalman, model } = this;
    const observation = model.compiled.observations.get('solution') as CompiledObservation;
    kalman.set(model.space.aid.horizontalVariance, sigmaMps ** 2);
    kalman.set(model.space.aid.verticalVariance, sigmaRad ** 2);
    kalman.innovate(observation, [
      ...velocityNedMps,
      ...toRotationVector(compose(nedFromBody, inverse(this.nedFromBody()))),
    ]);
    kalman.absorb(observation, this.holding);
  }

  /** Observes the horizontal mean wind, as known from elsewhere. */
  tellWind(windNedMps: Vec3, sigmaMps: number): void {
    const { kalman, model } = this;
    const observation = model.compiled.observations.get('mean wind') as CompiledObservation;
    kalman.set(model.space.aid.horizontalVariance, sigmaMps ** 2);
    kalman.innovate(observation, windNedMps);
    kalman.absorb(observation, this.holding);
  }

  /** Flies the model on by the commands alone, without its estimated errors, and returns what the IMU should read. */
  foresee(epoch: Epoch): number[] {
    const { kalman, imu } = this;
    for (const name of MODEL_ERRORS) this.setValue(name, 0);
    if (epoch.actuation) this.actuate(epoch.actuation);
    this.predict(epoch);
    kalman.innovate(imu, epoch.imu);
    return epoch.imu.map((measured, i) => measured - kalman.memory[imu.residuals + i]);
  }

  rateBodyRadps(): Vec3 {
    return this.vector(this.model.rateBodyRadps);
  }

  meanWindNedMps(): Vec3 {
    return this.vector(this.model.wind.meanNedMps);
  }

  solution(): Solution {
    return { ...this.pose(), filter: 'vdm', windNedMps: this.vector(this.model.wind.totalNedMps) };
  }
}

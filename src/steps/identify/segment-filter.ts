import { positionAt } from '../../flight/track.js';
import { InnovationRecorder, type Innovations } from '../../kalman/innovations.js';
import type { Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import type { StepActuation } from '../../navigation/actuation.js';
import type { Epoch } from '../../navigation/epochs.js';
import { SETTLING_S, VdmFilter } from '../../navigation/vdm-filter.js';
import { withReceiver } from '../ins/ins-run.js';
import { actuationOf, kinematicsOf, type Segment } from './segments.js';

const FIRST_WIND_SIGMA_MPS = 1.5;

/** The VDM filter on one segment, started from step 2's solution. */
export class SegmentFilter {
  readonly filter: VdmFilter;
  private readonly recorder: InnovationRecorder<Platform>;
  private readonly actuations = new Map<string, StepActuation[]>();

  /** Coefficients are states where `platform` estimates them; all later platforms must have its structure. */
  constructor(
    platform: Platform,
    readonly segment: Segment,
    private readonly firstWindNedMps: Vec3,
  ) {
    const modes = { ...platform.states, imuRandomWalk: 'off', imuGaussMarkov: 'off' } as const;
    this.filter = new VdmFilter(platform, {
      modes,
      baro: false,
      density: false,
      strapdown: false,
      airspeed: segment.hasAirspeed,
      position: segment.needsPosition,
    });
    this.filter.adaptive = false;
    const { kalman, model } = this.filter;
    this.recorder = new InnovationRecorder(
      kalman,
      ['imu', 'airspeed'].map((name) => model.compiled.observations.get(name)),
    );
  }

  /** Most trials leave the actuators as they were. */
  private actuation({ actuators }: Platform): StepActuation[] {
    const key = JSON.stringify(actuators);
    if (!this.actuations.has(key)) {
      if (this.actuations.size >= 2) this.actuations.clear();
      this.actuations.set(key, actuationOf(this.segment, actuators));
    }
    return this.actuations.get(key) as StepActuation[];
  }

  run(platform: Platform, gnssUntilS: number, after?: (epoch: Epoch, index: number) => void): void {
    const { filter, segment } = this;
    const { epochs, reference } = segment;
    const actuation = this.actuation(platform);
    const { leverArmBodyM } = platform.sensors.gnss;
    const start = {
      ...kinematicsOf(platform, segment)(epochs[0]),
      position: positionAt(reference.track, epochs[0].timeS),
      positionSigmaNedM: [3, 3, 3],
      velocitySigmaNedMps: [0.3, 0.3, 0.3],
      attitudeSigmaNedRad: [0.01, 0.01, 0.02],
      windNedMps: this.firstWindNedMps,
      horizontalWindSigmaMps: FIRST_WIND_SIGMA_MPS,
    } as const;
    filter.start(withReceiver(platform, { ...reference.receiver, leverArmBodyM }), start, actuation[0]);
    for (let index = 1; index < epochs.length; index++) {
      filter.step(epochs[index], gnssUntilS, actuation[index]);
      after?.(epochs[index], index);
    }
  }

  /** Of the IMU and the pitot, with raw GNSS fixes, so that no measurement counts twice. */
  innovations(platform: Platform): Innovations {
    const { filter, recorder } = this;
    const settledS = this.segment.epochs[0].timeS + SETTLING_S;
    this.run(platform, Infinity, ({ timeS }) => {
      if (timeS >= settledS) filter.kalman.listener = recorder;
    });
    filter.kalman.listener = undefined;
    return recorder.take();
  }
}

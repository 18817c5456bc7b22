import type { Span } from '../flight/flight.js';
import { TRIADS } from '../model/imu-axes.js';
import { LOOSE_HEADING_RAD } from '../navigation/common/thresholds.js';
import type { EpochNavigator } from '../navigation/epoch-navigator.js';
import { IMU_AXES } from '../navigation/filters/imu-watch.js';
import type { VdmStart } from '../navigation/filters/vdm-filter.js';
import type { Epoch } from '../navigation/input/epochs.js';
import { biasName } from '../navigation/sensors/imu.js';
import { cruiseMps, epochsIn, FINE_PERIOD_S, isOrdinaryFlow } from '../navigation/common/regime.js';
import type { Estimate } from '../math/estimate.js';

export const MARKS_PER_S = 2;
const SPACING_EPOCHS = epochsIn(1 / MARKS_PER_S, FINE_PERIOD_S);
const WIND_SIGMA_MPS = 1.5;

export const BIAS_STATES = TRIADS.flatMap((triad) => [0, 1, 2].map((axis) => biasName(triad, axis)));

/** What the navigator knew at one epoch: enough to start another filter there. */
export interface Waymark {
  readonly index: number;
  readonly start: VdmStart;
  /** In the order of `BIAS_STATES`. */
  readonly biases: readonly number[];
  /** Whether it had its model, its IMU and GNSS all the way from the last waymark, and whether its pitot too. */
  readonly isJoined: boolean;
  readonly trustsPitot: boolean;
}

/** Follows a navigator's run, and marks the way wherever the aircraft can be held against its model. */
export class Waymarks {
  readonly marks: Waymark[] = [];
  baro?: { readonly scale: Estimate };
  private readonly judged = { epochs: 0, misfits: 0 };
  private joined = { model: false, pitot: false };

  constructor(
    private readonly epochs: readonly Epoch[],
    private readonly windowS: Span,
  ) {}

  /** Of the time in which the navigator could have used its model: the share in which it had set it aside. */
  get misfitShare(): number {
    return this.judged.misfits / Math.max(1, this.judged.epochs);
  }

  /** To be called after each epoch. */
  readonly visit = ({ activeVdm: vdm }: EpochNavigator, index: number): void => {
    const { joined } = this;
    const { timeS, imuLost, actuation, flapsOut } = this.epochs[index];
    if (vdm && actuation && !imuLost && timeS >= this.windowS[0]) {
      this.judged.epochs++;
      if (vdm.health?.isAside('model')) this.judged.misfits++;
    }
    if (!vdm || vdm.suspended || vdm.isInOutageAt(timeS) || imuLost || !actuation || flapsOut) {
      joined.model = false;
      return;
    }
    if (index % SPACING_EPOCHS !== 0 || timeS < this.windowS[0]) return;
    const pose = vdm.pose();
    const isSound =
      pose.timeS === timeS &&
      pose.attitudeSigmaNedRad[2] < LOOSE_HEADING_RAD &&
      isOrdinaryFlow(vdm.airVelocityBodyMps(), cruiseMps(vdm.platform, pose.position.heightM)) &&
      !IMU_AXES.some(({ source }) => vdm.health?.isAside(source));
    const pitot = !vdm.health?.isAside('airspeed');
    this.joined = { model: isSound, pitot };
    if (!isSound) return;
    this.marks.push({
      index,
      start: {
        ...pose,
        rateBodyRadps: vdm.rateBodyRadps(),
        windNedMps: vdm.wind.meanNedMps(),
        horizontalWindSigmaMps: Math.hypot(
          WIND_SIGMA_MPS,
          vdm.sigma('mean wind north'),
          vdm.sigma('mean wind east'),
        ),
      },
      biases: BIAS_STATES.map((name) => vdm.value(name)),
      isJoined: joined.model,
      trustsPitot: joined.pitot && pitot,
    });
    this.baro = { scale: { value: vdm.value('baro scale'), sigma: vdm.sigma('baro scale') } };
  };
}

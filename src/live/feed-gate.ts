import { max } from 'd3-array';
import { moved } from '../earth/wgs84.js';
import { LEAST_SIGMA_M } from '../flight/thresholds.js';
import { scaled, triple } from '../math/vector.js';
import { isSound, type Solution } from '../navigation/common/solution.js';
import type { GnssSample } from '../navigation/sensors/gnss.js';
import type { Tracker } from './tracker.js';

/** A solution for the present, as an autopilot takes it. */
export type Motion = Pick<
  Solution,
  'position' | 'velocityNedMps' | 'positionSigmaNedM' | 'velocitySigmaNedMps'
>;

/** A vital stream may step by the first time. Silent for the second, it stops the feed. */
const [USUAL_STEP_S, SILENT_S] = [0.15, 0.5];
/** A turn may hide in so much unseen time, which fades as the other sensors show what happened. */
const BLIND = { mostS: 1, fadingS: 30, confirmingS: 3 };
/** A receiver at 1 Hz, with its delay, is never silent for longer. */
export const FRESH_FIX_S = 1.5;
const STALE_SOLUTION_S = 1;
/** Without the model and without GNSS, the autopilot's own dead reckoning is soon the better one. */
const LONGEST_COAST_S = 10;
/** The σ of the acceleration by which a fix is carried forward wrongly, and of its velocity. */
const PASSED = { mps2: 5, mps: 0.5 };

/** Until the heading is known, the receiver's own fix is the best position, and the autopilot needs one to arm. */
function passedOn(fix: GnssSample, nowS: number): Motion | undefined {
  const [{ velocityNedMps, sigmaHorizontalM, sigmaVerticalM }, ageS] = [fix, nowS - fix.timeS];
  if (!velocityNedMps) return undefined;
  const sigmaM = (axis: number): number =>
    axis < 2 ? (sigmaHorizontalM ?? LEAST_SIGMA_M.horizontal) : (sigmaVerticalM ?? LEAST_SIGMA_M.vertical);
  // What stands still is taken to stay so.
  const changeMps = Math.min(PASSED.mps2 * ageS, Math.hypot(velocityNedMps[0], velocityNedMps[1]));
  return {
    position: moved(fix, scaled(velocityNedMps, ageS)),
    velocityNedMps,
    positionSigmaNedM: triple((axis) => Math.hypot(sigmaM(axis), (changeMps * ageS) / 2)),
    velocitySigmaNedMps: triple(() => Math.hypot(PASSED.mps, changeMps)),
  };
}

/** Decides, ten times a second, whether a tracker's solution is fit to fly on. */
export class FeedGate {
  private lastS = NaN;
  private blindS = 0;
  private agreedS = 0;
  private isUnconfirmed = false;
  private coastS = 0;

  constructor(private readonly tracker: Tracker) {}

  /** The solution, or in words why there is none. `hasFix` is what the receiver last said of itself. */
  judge(nowS: number, hasFix: boolean): Motion | string {
    const { tracker } = this;
    const { latest, lastFix, vital } = tracker;
    const stepS = nowS - this.lastS || 0;
    this.lastS = nowS;
    const silentS = (stream: string): number => tracker.silentS(stream) + nowS - tracker.nowS;
    const quietestS = max(vital, silentS) ?? 0;
    const { state, setAside = [], withoutGnssS = Infinity } = latest?.health ?? {};
    const hearsGnss = hasFix && silentS('gnss') < FRESH_FIX_S;
    const usesGnss = hearsGnss && withoutGnssS < FRESH_FIX_S && !setAside.includes('gnss');

    const unseenS = quietestS > USUAL_STEP_S ? stepS : Math.max(0, stepS - 2 * USUAL_STEP_S);
    this.blindS = this.blindS * Math.exp(-stepS / BLIND.fadingS) + unseenS;
    this.agreedS = usesGnss && unseenS === 0 ? this.agreedS + stepS : 0;
    if (this.agreedS > BLIND.confirmingS) [this.blindS, this.isUnconfirmed] = [0, false];
    this.isUnconfirmed ||= this.blindS > BLIND.mostS;
    this.coastS = usesGnss || latest?.filter === 'vdm' ? 0 : this.coastS + stepS;

    const silent = vital.find((stream) => !(silentS(stream) < SILENT_S));
    if (silent) return `no ${silent === 'imu' ? 'IMU samples' : `values of ${silent}`} come`;
    if (!latest || state === 'aligning')
      return (hearsGnss && passedOn(lastFix!, nowS)) || 'the navigator needs GNSS to align';
    if (this.isUnconfirmed) return 'the stream had a gap, and GNSS has not yet confirmed the solution';
    if (hearsGnss && setAside.includes('gnss')) return 'the receiver and the navigator disagree';
    if (this.coastS > LONGEST_COAST_S) return 'neither GNSS nor the model is in use';
    // A navigator that has just aligned is still catching up.
    if (nowS - latest.timeS > STALE_SOLUTION_S)
      return (hearsGnss && passedOn(lastFix!, nowS)) || 'the solution is stale';
    const present = tracker.navigator.predict(nowS);
    return present && isSound(present) ? present : 'there is no solution';
  }
}

import type { Geodetic } from '../../earth/wgs84.js';
import { inverse, rotate } from '../../math/rotation.js';
import { minus, type Vec3 } from '../../math/vector.js';
import { NED } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import { airDataOf, ASSUMPTION_PERIOD_S, assumeOrdinaryFlight } from './air-assumptions.js';
import type { Epoch } from '../input/epochs.js';
import { InsFilter } from './ins-filter.js';
import type { FilterSnapshot } from './navigation-filter.js';
import { LevelLearner } from '../common/noise-levels.js';
import { cruiseMps, isOrdinaryFlow } from '../common/regime.js';
import type { Solution, Start } from '../common/solution.js';
import { LONGEST_REJECTION_S, SETTLING_S, WIND_SIGMA_MPS } from '../common/thresholds.js';
import type { Wind } from '../wind/wind-model.js';
import { WindStates } from '../wind/wind-states.js';

const WIND_STATES = ['mean wind', 'slow gust', 'gust', 'wind'].flatMap((part) =>
  NED.map((axis) => `${part} ${axis}`),
);

interface Phase {
  /** When the wind was started; undefined before flight. */
  readonly startS?: number;
  /** When the assumptions were last tried, and when they last held. */
  readonly triedS: number;
  readonly heldS: number;
}

/** The INS with wind states, the pitot and zero sideslip, as ArduPilot and PX4 fly without GNSS. It knows no model. */
export class DeadReckoningFilter extends InsFilter {
  readonly wind = new WindStates(this.kalman, this.model.wind as Wind);
  /** Nothing shows it the vertical wind. */
  private readonly learner = new LevelLearner(
    this.kalman,
    Object.values((this.model.wind as Wind).levels)
      .map(([horizontal]) => horizontal)
      .concat(this.model.imuNoise ?? []),
  );
  private phase: Phase = { triedS: -Infinity, heldS: -Infinity };

  constructor(platform: Platform) {
    super(platform, { deadReckoning: true, navigates: true });
  }

  override start(platform: Platform, start: Start, epoch: Epoch): void {
    super.start(platform, start, epoch);
    this.phase = { triedS: -Infinity, heldS: -Infinity };
  }

  /** To be called once the aircraft flies. */
  startWind(windNedMps: Vec3): void {
    const { status } = this;
    this.forget(WIND_STATES);
    this.wind.startMean(windNedMps, WIND_SIGMA_MPS);
    this.wind.startTotal();
    this.phase = { startS: status.timeS, triedS: status.timeS, heldS: status.timeS };
  }

  private get measuresWind(): boolean {
    const { startS = Infinity, triedS, heldS } = this.phase;
    return triedS === heldS && heldS - startS >= SETTLING_S;
  }

  private fliesAt(velocityNedMps: Vec3): boolean {
    const bodyMps = rotate(inverse(this.nedFromBody()), velocityNedMps);
    return isOrdinaryFlow(bodyMps, cruiseMps(this.platform, this.origin.heightM));
  }

  /** Not in a stall or on the ground. */
  protected override knowsAirVelocity(): boolean {
    return (
      this.phase.startS !== undefined && this.fliesAt(minus(this.velocityNedMps(), this.wind.totalNedMps()))
    );
  }

  override step(epoch: Epoch, gnssUntilS = Infinity): void {
    super.step(epoch, gnssUntilS);
    if (this.measuresWind) this.learner.learn(epoch.stepS, this.isInOutageAt(epoch.timeS));
  }

  protected override predict(epoch: Epoch): void {
    super.predict(epoch);
    this.learner.notePrediction();
  }

  protected override assume({ timeS }: Epoch): void {
    if (this.phase.startS === undefined || timeS - this.phase.triedS < ASSUMPTION_PERIOD_S) return;
    const held = this.knowsAirVelocity() && assumeOrdinaryFlight(this);
    this.phase = { ...this.phase, triedS: timeS, ...(held && { heldS: timeS }) };
    // A wrong wind may be why they fail. With GNSS it costs nothing to estimate it afresh.
    if (
      timeS - this.phase.heldS > LONGEST_REJECTION_S &&
      this.hasFreshFix &&
      this.fliesAt(this.velocityNedMps())
    )
      this.startWind([0, 0, 0]);
  }

  override snapshot(): FilterSnapshot & { readonly phase: Phase } {
    return { ...super.snapshot(), phase: this.phase };
  }

  override restore(snapshot: FilterSnapshot & { readonly phase: Phase }): void {
    super.restore(snapshot);
    this.phase = snapshot.phase;
  }

  override solution(origin?: Geodetic): Solution {
    return {
      ...super.solution(origin),
      windNedMps: this.wind.totalNedMps(),
      ...(this.phase.startS !== undefined && { air: airDataOf(this) }),
    };
  }
}

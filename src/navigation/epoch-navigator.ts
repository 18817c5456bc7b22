import { InputError } from '../errors/input-error.js';
import { inverse, rotate } from '../math/rotation.js';
import { minus, norm, scaled, unit, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { align, ALIGNMENT_S, alignWithoutImu } from './alignment.js';
import { Checkpoints } from './checkpoints.js';
import type { CompassJournal } from './compass-journal.js';
import { DeadReckoningFilter } from './dead-reckoning-filter.js';
import { forAnyDay } from './effective.js';
import type { Epoch } from './epochs.js';
import type { NavigationEvent } from './events.js';
import type { GnssJournal } from './gnss-journal.js';
import { InsFilter } from './ins-filter.js';
import type { Widening } from './model-tally.js';
import type { NavigationFilter } from './navigation-filter.js';
import { cruiseMps, isOrdinaryFlow } from './regime.js';
import { PITOT } from './sensors/pitot.js';
import { isSound, type FilterName, type Solution, type Start } from './solution.js';
import {
  FAILING_S,
  FLYING_HEIGHT_M,
  FLYING_S,
  FLYING_SHARE,
  IMPOSSIBLE_MPS2,
  RECOVERED_S,
  SLOWEST_SHARE,
  TAKE_OFF_S,
  WIND_SIGMA_MPS,
} from './thresholds.js';
import { VdmFilter } from './vdm-filter.js';
import type { Turbulence } from './wind-states.js';

const OUTPUT_PERIOD_S = 0.075;
const RESTING_GYRO_SIGMA_RADPS = 0.003;

/** Told of each instant at which there is a solution. Working it out costs as much as a step, so that is left to it. */
type Output = (timeS: number, solve: () => Solution) => void;

export interface EpochNavigatorOptions {
  readonly filter: FilterName;
  /** The VDM does not take over before this time. */
  readonly vdmFromS?: number;
  /** The VDM filter keeps to the platform's model errors, as a check of the platform must. */
  readonly trustsModel?: boolean;
  /** The VDM filter can then tell how its position depends on each coefficient. */
  readonly tracers?: boolean;
  readonly onEvent?: (event: NavigationEvent) => void;
  readonly journal?: GnssJournal;
  readonly compassJournal?: CompassJournal;
}

/** All that the navigator remembers beside its filters. */
interface State {
  active?: NavigationFilter;
  waiting: Epoch[];
  headingKnown: boolean;
  restingGyroRadps?: Vec3;
  groundHeightM: number;
  flyingS: number;
  airborne: boolean;
  failingShare: number;
  pitotMps?: number;
  outputS: number;
  /** Of the VDM filter, after its last step. */
  speedMps?: number;
  readonly checkpoints: Checkpoints;
}

/** Aligns the INS, and hands over to the VDM in flight (thesis, section 4.3.2). Where the model fails, it is suspended. */
export class EpochNavigator {
  private readonly ins: InsFilter;
  private vdm: VdmFilter | undefined;
  private state: State = {
    waiting: [],
    headingKnown: false,
    groundHeightM: -Infinity,
    outputS: -Infinity,
    flyingS: 0,
    airborne: false,
    failingShare: 0,
    checkpoints: new Checkpoints(),
  };

  constructor(
    private readonly platform: Platform,
    private readonly options: EpochNavigatorOptions,
    private emit: Output,
  ) {
    const deadReckons = options.filter === 'dead-reckoning';
    this.ins = this.journalled(deadReckons ? new DeadReckoningFilter(platform) : new InsFilter(platform));
  }

  /** Undefined until aligned. */
  get active(): NavigationFilter | undefined {
    return this.state.active;
  }

  /** What the filter takes the day's wind to be like. Undefined where it does not learn that. */
  turbulence(): Turbulence | undefined {
    return (this.ins instanceof DeadReckoningFilter ? this.ins : this.vdm)?.wind.turbulence();
  }

  /** Undefined until the VDM has taken over. */
  widening(): Widening | undefined {
    return this.vdm?.tally.widest(this.platform.processNoise);
  }

  step(epoch: Epoch): void {
    const { headingKnown, waiting } = this.state;
    if (headingKnown) return this.follow(epoch);
    waiting.push(epoch);
    if (epoch.timeS - waiting[0].timeS >= ALIGNMENT_S) this.flush();
  }

  /** Aligns on the waiting epochs, afresh for as long as the heading is unknown, and then navigates through them. */
  flush(): void {
    const epochs = this.state.waiting;
    this.state.waiting = [];
    const index = epochs.some(({ imuLost }) => !imuLost) ? this.alignIns(epochs) : this.alignVdm(epochs);
    if (index !== undefined) this.output(epochs[index].timeS);
    if (this.active) for (const epoch of epochs.slice((index ?? -1) + 1)) this.follow(epoch);
  }

  /** Lets `explore` navigate on, with its solutions going to `emit` and unheard by any listener, and then undoes that. */
  aside<T>(emit: Output, explore: () => T): T {
    const [state, usualEmit] = [this.state, this.emit];
    this.state = { ...state, waiting: [...state.waiting], checkpoints: state.checkpoints.copy() };
    this.emit = emit;
    try {
      return (state.active as NavigationFilter).aside(explore);
    } finally {
      [this.state, this.emit] = [state, usualEmit];
    }
  }

  private journalled<Filter extends NavigationFilter>(filter: Filter): Filter {
    const { journal, compassJournal } = this.options;
    if (journal || compassJournal)
      filter.onAid = (aid, outcome) => {
        if (aid.kind === 'mag') compassJournal?.note(outcome, aid.timeS);
        else if ('fix' in aid && outcome !== 'used') journal?.note(outcome, aid.fix.timeS);
      };
    return filter;
  }

  private alignIns(epochs: readonly Epoch[]): number | undefined {
    const { state } = this;
    const alignment = align(epochs, this.platform.sensors.imu, state.restingGyroRadps);
    if (!alignment) return undefined;
    const { start, index, headingKnown, restingGyroRadps } = alignment;
    this.ins.start(forAnyDay(this.platform, false), start, epochs[index]);
    state.restingGyroRadps = restingGyroRadps ?? state.restingGyroRadps;
    if (state.restingGyroRadps) this.ins.restGyros(state.restingGyroRadps, RESTING_GYRO_SIGMA_RADPS);
    if (restingGyroRadps) state.groundHeightM = start.position.heightM;
    [state.active, state.headingKnown] = [this.ins, headingKnown];
    return index;
  }

  private alignVdm(epochs: readonly Epoch[]): number | undefined {
    const alignment = this.options.filter === 'vdm' ? alignWithoutImu(epochs) : undefined;
    if (!alignment || !this.mayFly(alignment.start, norm(alignment.start.velocityNedMps))) return undefined;
    const { start, index, turnNedRadps } = alignment;
    this.startVdm(start, rotate(inverse(start.nedFromBody), turnNedRadps), epochs[index], ZERO3);
    this.state.headingKnown = true;
    return index;
  }

  private follow(epoch: Epoch): void {
    const { state } = this;
    const active = state.active as NavigationFilter;
    active.step(epoch);
    for (const aid of epoch.aids)
      if (aid.kind === 'airspeed') [state.pitotMps] = PITOT.measured(aid.reading, active.origin.heightM);
    const vdm = active === this.vdm ? this.vdm : undefined;
    if (vdm) this.watch(vdm, epoch);
    const sinceOutputS = epoch.timeS - state.outputS;
    if (sinceOutputS < OUTPUT_PERIOD_S) return;
    this.output(epoch.timeS);
    const elapsedS = Math.min(1, sinceOutputS);
    if (vdm?.suspended) this.considerResuming(vdm, this.solve(), epoch, elapsedS);
    else if (vdm) this.considerSuspending(vdm, epoch);
    else if (!state.airborne) this.considerFlying(this.solve(), epoch, elapsedS);
  }

  /** Notes how well the model fits, and suspends it at once if the filter has lost lock. */
  private watch(vdm: VdmFilter, epoch: Epoch): void {
    const { state } = this;
    const failing = vdm.surprised || !epoch.actuation;
    state.failingShare += (((failing ? 1 : 0) - state.failingShare) * epoch.stepS) / FAILING_S;
    state.checkpoints.note(vdm, epoch);
    const speedMps = vdm.groundSpeedMps();
    const isPossible = Math.abs(speedMps - (state.speedMps ?? speedMps)) < IMPOSSIBLE_MPS2 * epoch.stepS;
    // A fix may correct the velocity by any amount.
    const isLost = !isPossible && !(speedMps >= 0 && epoch.aids.some((aid) => 'fix' in aid));
    if (isLost && !epoch.imuLost) this.suspend(vdm);
    state.speedMps = vdm.groundSpeedMps();
  }

  private output(timeS: number): void {
    this.state.outputS = timeS;
    this.emit(timeS, this.solve);
  }

  private readonly solve = (): Solution => {
    const solution = (this.active as NavigationFilter).solution();
    if (!isSound(solution)) {
      throw new InputError(
        `the ${solution.filter.toUpperCase()} filter diverged at ${solution.timeS.toFixed(1)} s`,
        'Check that the platform belongs to this aircraft and log (mass, actuator maps, IMU units), or choose a window without that moment.',
      );
    }
    return solution;
  };

  private mayFly({ timeS, position }: Start, speedMps: number): boolean {
    return (
      timeS >= (this.options.vdmFromS ?? -Infinity) &&
      position.heightM > this.state.groundHeightM + FLYING_HEIGHT_M &&
      speedMps > FLYING_SHARE * cruiseMps(this.platform, position.heightM)
    );
  }

  private considerFlying(solution: Solution, epoch: Epoch, elapsedS: number): void {
    const { state } = this;
    const needsCommands = this.options.filter === 'vdm';
    const flies =
      state.headingKnown &&
      (epoch.actuation || !needsCommands) &&
      this.mayFly(solution, norm(solution.velocityNedMps));
    state.flyingS = flies ? state.flyingS + elapsedS : 0;
    // The VDM is new to the day's density, wind and pitot, and would take the lift of flaps for those for minutes.
    const hasFlapsOut = needsCommands && epoch.flapsOut;
    if (state.flyingS < (hasFlapsOut && !this.ins.isInOutageAt(epoch.timeS) ? TAKE_OFF_S : FLYING_S)) return;
    state.airborne = true;
    if (state.groundHeightM > -Infinity) this.ins.forgetField();
    if (this.ins instanceof DeadReckoningFilter) this.ins.startWind(this.firstWind(solution));
    if (!needsCommands) return;
    const vdm = this.startVdm(solution, this.ins.rateBodyRadps(), epoch, this.firstWind(solution));
    vdm.inherit(this.ins);
    state.checkpoints.note(vdm, epoch);
  }

  private firstWind(start: Start): Vec3 {
    const { platform, state } = this;
    const { pitotMps } = state;
    const usualMps = cruiseMps(platform, start.position.heightM);
    const pitotIsCredible =
      platform.sensors.airspeed.use && pitotMps && Math.abs(pitotMps - usualMps) < 0.5 * usualMps;
    const airVelocityBody = scaled(
      unit([1, 0, platform.envelope?.alphaRad.mean ?? 0.05]),
      pitotIsCredible ? pitotMps : usualMps,
    );
    const [north, east] = minus(start.velocityNedMps, rotate(start.nedFromBody, airVelocityBody));
    return [north, east, 0];
  }

  private startVdm(start: Start, rateBodyRadps: Vec3, epoch: Epoch, windNedMps: Vec3): VdmFilter {
    const { platform, state } = this;
    const vdm = (this.vdm ??= this.journalled(new VdmFilter(platform, { tracers: this.options.tracers })));
    // Without an IMU the model could never prove itself.
    const trustsModel = this.options.trustsModel || epoch.imuLost;
    vdm.learn(!trustsModel);
    const wind = { windNedMps, horizontalWindSigmaMps: WIND_SIGMA_MPS };
    vdm.start(
      forAnyDay(platform, trustsModel),
      { ...start, rateBodyRadps, ...wind },
      epoch.actuation as number[],
    );
    [state.active, state.failingShare] = [vdm, 0];
    return vdm;
  }

  private suspend(vdm: VdmFilter): void {
    this.state.checkpoints.suspendInRetrospect(vdm);
    this.state.flyingS = 0;
  }

  private considerSuspending(vdm: VdmFilter, epoch: Epoch): void {
    const flying =
      this.state.failingShare < 0.5 &&
      vdm.airspeedMps() > SLOWEST_SHARE * cruiseMps(this.platform, vdm.origin.heightM);
    // Without an IMU there is nothing to fall back on.
    if (!flying && !epoch.imuLost) this.suspend(vdm);
  }

  private considerResuming(vdm: VdmFilter, solution: Solution, epoch: Epoch, elapsedS: number): void {
    const { state } = this;
    const isFlight = (bodyMps: Vec3): boolean =>
      isOrdinaryFlow(bodyMps, cruiseMps(this.platform, solution.position.heightM)) &&
      this.mayFly(solution, norm(bodyMps));
    // A wrong wind may be why the model failed. With GNSS it costs nothing to estimate it afresh.
    const hasGnss = !vdm.isInOutageAt(epoch.timeS);
    const groundBodyMps = rotate(inverse(solution.nedFromBody), solution.velocityNedMps);
    const flies =
      epoch.actuation && (isFlight(vdm.airVelocityBodyMps()) || (hasGnss && isFlight(groundBodyMps)));
    state.flyingS = flies ? state.flyingS + elapsedS : 0;
    if (state.flyingS < (epoch.imuLost ? elapsedS : RECOVERED_S)) return;
    vdm.suspendModel(false);
    if (hasGnss) vdm.reopenWind(WIND_SIGMA_MPS);
    state.failingShare = 0;
  }
}

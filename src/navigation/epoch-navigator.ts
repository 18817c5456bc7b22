import { InputError } from '../errors/input-error.js';
import { inverse, rotate } from '../math/rotation.js';
import { minus, norm, scaled, unit, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { align, ALIGNMENT_S, alignWithoutImu } from './filters/alignment.js';
import { DeadReckoningFilter } from './filters/dead-reckoning-filter.js';
import { forAnyDay } from './filters/effective.js';
import type { Epoch } from './input/epochs.js';
import type { NavigationEvent } from './common/events.js';
import { Health } from './filters/health.js';
import { InsFilter } from './filters/ins-filter.js';
import type { Widening } from './filters/model-watch.js';
import type { NavigationFilter } from './filters/navigation-filter.js';
import { cruiseMps, isOrdinaryFlow } from './common/regime.js';
import { PITOT } from './sensors/pitot.js';
import type { FilterName, Solution, Start } from './common/solution.js';
import {
  FLYING_HEIGHT_M,
  FLYING_S,
  FLYING_SHARE,
  RECOVERED_S,
  RETRIAL_S,
  SETTLING_S,
  SLOWEST_SHARE,
  TAKE_OFF_S,
  WIND_SIGMA_MPS,
} from './common/thresholds.js';
import { VdmFilter, type VdmSnapshot } from './filters/vdm-filter.js';
import type { Turbulence } from './wind/wind-states.js';
import { LoadingWatch } from './filters/loading-watch.js';

const OUTPUT_PERIOD_S = 0.075;
/** For each new one, so that no step after an alignment takes long. */
const CATCH_UP_EPOCHS = 8;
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
  /** An overflow throws, for an evaluation that must not go on as if nothing had happened. Otherwise the filter realigns. */
  readonly stopsIfDiverged?: boolean;
  readonly onEvent?: (event: NavigationEvent) => void;
}

/** All that the navigator remembers beside its filters. */
interface State {
  active?: NavigationFilter;
  /** For an alignment. */
  waiting: Epoch[];
  /** Those that an alignment has looked at, and that the filter has yet to go through. */
  behind: Epoch[];
  headingKnown: boolean;
  restingGyroRadps?: Vec3;
  groundHeightM: number;
  flyingS: number;
  /** How long the flight must be ordinary before a suspended model is tried again. */
  pauseS: number;
  airborne: boolean;
  pitotMps?: number;
  outputS: number;
}

const unaligned = (): State => ({
  waiting: [],
  behind: [],
  headingKnown: false,
  groundHeightM: -Infinity,
  outputS: -Infinity,
  flyingS: 0,
  pauseS: RECOVERED_S,
  airborne: false,
});

/** Aligns the INS, and hands over to the VDM in flight (thesis, section 4.3.2). Where the model fails, it is suspended. */
export class EpochNavigator {
  private readonly ins: InsFilter;
  private readonly vdm: VdmFilter | undefined;
  private readonly health = new Health();
  /** Kept, since one may be taken before every step. */
  private beforeStep: VdmSnapshot | undefined;
  private state = unaligned();

  /** It compiles its filters now, so that no later step is slow. */
  constructor(
    private readonly platform: Platform,
    private readonly options: EpochNavigatorOptions,
    private emit: Output,
  ) {
    const { filter, tracers, onEvent } = options;
    this.health.onEvent = onEvent;
    this.ins = this.prepared(
      filter === 'dead-reckoning'
        ? new DeadReckoningFilter(platform)
        : new InsFilter(platform, { navigates: true }),
    );
    this.vdm = filter === 'vdm' ? this.prepared(new VdmFilter(platform, { tracers })) : undefined;
  }

  /** Undefined until aligned. */
  get active(): NavigationFilter | undefined {
    return this.state.active;
  }

  /** What the filter takes the day's wind to be like. Undefined where it does not learn that. */
  turbulence(): Turbulence | undefined {
    const { active } = this;
    return active instanceof DeadReckoningFilter || active instanceof VdmFilter
      ? active.wind.turbulence()
      : undefined;
  }

  /** Undefined until it has taken over. */
  get activeVdm(): VdmFilter | undefined {
    return this.active === this.vdm ? this.vdm : undefined;
  }

  /** Undefined until the VDM has taken over. */
  widening(): Widening | undefined {
    return this.vdm?.imu.watch.widest(this.platform.processNoise);
  }

  step(epoch: Epoch): void {
    const { headingKnown, waiting, behind } = this.state;
    if (headingKnown && behind.length === 0) return this.follow(epoch);
    (headingKnown ? behind : waiting).push(epoch);
    if (!headingKnown && epoch.timeS - waiting[0].timeS >= ALIGNMENT_S) this.align();
    else this.catchUp(CATCH_UP_EPOCHS);
  }

  /** Navigates through all that is still waiting. */
  flush(): void {
    this.align();
    this.catchUp(Infinity);
  }

  /** Aligns on the waiting epochs, afresh for as long as the heading is unknown. */
  private align(): void {
    this.catchUp(Infinity);
    const epochs = this.state.waiting;
    this.state.waiting = [];
    const index = epochs.some(({ imuLost }) => !imuLost) ? this.alignIns(epochs) : this.alignVdm(epochs);
    if (index !== undefined && this.state.headingKnown) this.tell('aligned', epochs[index].timeS);
    if (index !== undefined) this.output(epochs[index].timeS);
    if (this.active) this.state.behind = epochs.slice((index ?? -1) + 1);
  }

  private catchUp(epochs: number): void {
    for (let done = 0; done < epochs && this.state.behind.length > 0; done++)
      this.follow(this.state.behind.shift() as Epoch);
  }

  /** Lets `trial` navigate on, with its solutions going to `emit` and unheard by any listener, and then undoes that. */
  explore<T>(emit: Output, trial: () => T): T {
    const { state, health } = this;
    const [usualEmit, { onEvent }, standings] = [this.emit, health, health.snapshot()];
    [this.state, this.emit, health.onEvent] = [
      { ...state, waiting: [...state.waiting], behind: [...state.behind] },
      emit,
      undefined,
    ];
    try {
      return (state.active as NavigationFilter).explore(trial);
    } finally {
      [this.state, this.emit, health.onEvent] = [state, usualEmit, onEvent];
      health.restore(standings);
    }
  }

  private tell(kind: 'aligned' | 'handed-over' | 'diverged', timeS: number): void {
    this.health.onEvent?.({ kind, timeS });
  }

  private prepared<Filter extends NavigationFilter>(filter: Filter): Filter {
    filter.kalman.warmUp();
    filter.health = this.health;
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
    [this.state.headingKnown, this.health.judgesFromS] = [true, start.timeS + SETTLING_S];
    return index;
  }

  private follow(epoch: Epoch): void {
    const { state } = this;
    const active = state.active as NavigationFilter;
    const vdm = this.activeVdm;
    if (vdm) this.stepVdm(vdm, epoch);
    else active.step(epoch);
    if (!active.isSound && this.options.stopsIfDiverged) throw this.divergence(epoch.timeS);
    if (!active.isSound || active.aiding.hasLostGnss) return this.realign(epoch.timeS);
    for (const aid of epoch.aids)
      if (aid.kind === 'airspeed') [state.pitotMps] = PITOT.measured(aid.reading, active.origin.heightM);
    const sinceOutputS = epoch.timeS - state.outputS;
    if (sinceOutputS < OUTPUT_PERIOD_S) return;
    this.output(epoch.timeS);
    const elapsedS = Math.min(1, sinceOutputS);
    if (vdm?.suspended) this.considerResuming(vdm, this.solve(), epoch, elapsedS);
    else if (vdm) this.considerSuspending(vdm, epoch);
    else if (!state.airborne) this.considerFlying(this.solve(), epoch, elapsedS);
  }

  /** The model is suspended when it is set aside. A step that it cannot even be integrated over is taken again without it. */
  private stepVdm(vdm: VdmFilter, epoch: Epoch): void {
    // Without an IMU there is nothing to fall back on.
    if (vdm.suspended || epoch.imuLost) return vdm.step(epoch);
    const wasAside = this.health.isAside('model');
    // A copy costs a third of a step, and a model that has just fitted does not fail so fast.
    const before =
      wasAside || vdm.isInDoubt ? (this.beforeStep = vdm.snapshot(this.beforeStep?.memory)) : undefined;
    vdm.step(epoch);
    const isLost = vdm.imu.hasLostLock;
    if (isLost && before) vdm.restore(before);
    if (isLost || this.health.disagrees('model'))
      this.suspend(vdm, epoch, wasAside ? Math.min(2 * this.state.pauseS, RETRIAL_S) : RECOVERED_S);
    if (isLost && before) vdm.step(epoch);
  }

  private divergence(timeS: number): InputError {
    return new InputError(
      `the ${this.active === this.vdm ? 'VDM' : 'INS'} filter diverged at ${timeS.toFixed(1)} s`,
      'Check that the platform belongs to this aircraft and log (mass, actuator maps, IMU units), or choose a window without that moment.',
    );
  }

  private realign(timeS: number): void {
    this.state = unaligned();
    this.tell('diverged', timeS);
    for (const source of this.health.setAside()) this.health.mark(source, timeS, false);
    this.health.restore({ standings: [], resets: this.health.resets + 1, judgesFromS: Infinity });
  }

  private output(timeS: number): void {
    this.state.outputS = timeS;
    this.emit(timeS, this.solve);
  }

  private readonly solve = (): Solution => {
    const active = this.active as NavigationFilter;
    const [solution, setAside] = [active.solution(), this.health.setAside()];
    const state = !this.state.headingKnown ? 'aligning' : setAside.length > 0 ? 'degraded' : 'sound';
    const withoutGnssS = solution.timeS - active.aiding.status.lastFixS;
    return { ...solution, health: { state, setAside, withoutGnssS }, resets: this.health.resets };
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
    this.health.judgesFromS = epoch.timeS + SETTLING_S;
    if (state.groundHeightM > -Infinity) this.ins.forgetField();
    if (this.ins instanceof DeadReckoningFilter) this.ins.startWind(this.firstWind(solution));
    if (!needsCommands) return;
    const vdm = this.startVdm(solution, this.ins.rateBodyRadps(), epoch, this.firstWind(solution));
    vdm.inherit(this.ins);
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
    const vdm = this.vdm as VdmFilter;
    // Without an IMU the model could never prove itself.
    const trustsModel = this.options.trustsModel || epoch.imuLost;
    vdm.learn(!trustsModel);
    vdm.loading = trustsModel ? undefined : new LoadingWatch(vdm);
    const wind = { windNedMps, horizontalWindSigmaMps: WIND_SIGMA_MPS };
    vdm.start(
      forAnyDay(platform, trustsModel),
      { ...start, rateBodyRadps, ...wind },
      epoch.actuation as number[],
    );
    state.active = vdm;
    this.tell('handed-over', epoch.timeS);
    return vdm;
  }

  private suspend(vdm: VdmFilter, { timeS }: Epoch, pauseS = RECOVERED_S): void {
    vdm.suspendModel(true);
    [this.state.flyingS, this.state.pauseS] = [0, pauseS];
    // On the ground nobody expects the model to fit.
    const mayHaveLanded = !vdm.isInOutageAt(timeS) && this.isTooSlow(vdm.groundSpeedMps());
    if (!mayHaveLanded) this.health.mark('model', timeS, true);
  }

  private isTooSlow(speedMps: number): boolean {
    return !(
      speedMps >
      SLOWEST_SHARE * cruiseMps(this.platform, (this.active as NavigationFilter).origin.heightM)
    );
  }

  private considerSuspending(vdm: VdmFilter, epoch: Epoch): void {
    if (!epoch.imuLost && (!epoch.actuation || this.isTooSlow(vdm.airspeedMps()))) this.suspend(vdm, epoch);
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
    if (state.flyingS < (epoch.imuLost ? elapsedS : state.pauseS)) return;
    vdm.suspendModel(false);
    if (hasGnss) vdm.reopenWind(WIND_SIGMA_MPS);
  }
}

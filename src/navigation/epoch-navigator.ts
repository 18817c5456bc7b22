import { trueFromIndicated } from '../earth/atmosphere.js';
import { InputError } from '../errors/input-error.js';
import { inverse, rotate } from '../math/rotation.js';
import { minus, norm, scaled, unit, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { align, ALIGNMENT_S, alignWithoutImu } from './alignment.js';
import type { Epoch } from './epochs.js';
import { InsFilter } from './ins-filter.js';
import type { NavigationFilter } from './navigation-filter.js';
import { isSound, shifted, type Solution, type Start } from './solution.js';
import { cruiseMps } from './step-period.js';
import { VdmFilter } from './vdm-filter.js';

const OUTPUT_PERIOD_S = 0.075;
const RESTING_GYRO_SIGMA_RADPS = 0.003;
/** The VDM takes over after this long at flying speed, this far above where the aircraft rested. */
const FLYING_S = 4;
const FLYING_HEIGHT_M = 10;
const WIND_SIGMA_MPS = 5;
/** The INS takes over again when the model has failed for about this long, as it does on the ground. */
const FAILING_S = 1.5;

interface EpochNavigatorOptions {
  readonly filter: 'vdm' | 'ins';
  /** The VDM does not take over before this time. */
  readonly vdmFromS?: number;
}

/** Aligns the INS, and hands over to the VDM in flight and back again (thesis, section 4.3.2). */
export class EpochNavigator {
  /** Undefined until aligned. */
  active: NavigationFilter | undefined;
  private readonly ins: InsFilter;
  private vdm: VdmFilter | undefined;
  private waiting: Epoch[] = [];
  private headingKnown = false;
  private restingGyroRadps: Vec3 | undefined;
  private groundHeightM = -Infinity;
  private flyingS = 0;
  private failingShare = 0;
  private pitotMps: number | undefined;
  private windNedMps: Vec3 | undefined;
  private outputS = -Infinity;

  constructor(
    private readonly platform: Platform,
    private readonly options: EpochNavigatorOptions,
    private readonly emit: (solution: Solution) => void,
  ) {
    this.ins = new InsFilter(platform);
  }

  step(epoch: Epoch): void {
    if (this.headingKnown) return this.follow(epoch);
    this.waiting.push(epoch);
    if (epoch.timeS - this.waiting[0].timeS >= ALIGNMENT_S) this.flush();
  }

  /** Aligns on the waiting epochs, afresh for as long as the heading is unknown, and then navigates through them. */
  flush(): void {
    const epochs = this.waiting;
    this.waiting = [];
    const index = epochs.some(({ imuLost }) => !imuLost) ? this.alignIns(epochs) : this.alignVdm(epochs);
    if (index !== undefined) this.output(epochs[index].timeS);
    if (this.active) for (const epoch of epochs.slice((index ?? -1) + 1)) this.follow(epoch);
  }

  private alignIns(epochs: readonly Epoch[]): number | undefined {
    const alignment = align(epochs, this.platform.sensors.imu, this.restingGyroRadps);
    if (!alignment) return undefined;
    const { start, index, headingKnown, restingGyroRadps } = alignment;
    this.ins.start(this.platform, start, epochs[index]);
    this.restingGyroRadps = restingGyroRadps ?? this.restingGyroRadps;
    if (this.restingGyroRadps) this.ins.restGyros(this.restingGyroRadps, RESTING_GYRO_SIGMA_RADPS);
    if (restingGyroRadps) this.groundHeightM = start.position.heightM;
    [this.active, this.headingKnown] = [this.ins, headingKnown];
    return index;
  }

  private alignVdm(epochs: readonly Epoch[]): number | undefined {
    const alignment = this.options.filter === 'vdm' ? alignWithoutImu(epochs) : undefined;
    if (!alignment || !this.mayFly(alignment.start)) return undefined;
    const { start, index, turnNedRadps } = alignment;
    this.windNedMps = ZERO3;
    this.startVdm(start, rotate(inverse(start.nedFromBody), turnNedRadps), epochs[index]);
    this.headingKnown = true;
    return index;
  }

  private follow(epoch: Epoch): void {
    const active = this.active as NavigationFilter;
    active.step(epoch);
    for (const aid of epoch.aids) {
      if (aid.kind === 'trueAirspeed') this.pitotMps = aid.value;
      if (aid.kind === 'indicatedAirspeed')
        this.pitotMps = aid.value * trueFromIndicated(active.origin.heightM);
    }
    const sinceOutputS = epoch.timeS - this.outputS;
    if (active === this.vdm) {
      const failing = this.vdm.surprised || !epoch.actuation;
      this.failingShare += (((failing ? 1 : 0) - this.failingShare) * epoch.stepS) / FAILING_S;
    }
    if (sinceOutputS < OUTPUT_PERIOD_S) return;
    const solution = this.output(epoch.timeS);
    if (active === this.vdm) this.considerLanding(solution, epoch);
    else if (this.options.filter === 'vdm') this.considerFlying(solution, epoch, Math.min(1, sinceOutputS));
  }

  private output(timeS: number): Solution {
    const solution = (this.active as NavigationFilter).solution();
    if (!isSound(solution)) {
      throw new InputError(
        `the ${solution.filter.toUpperCase()} filter diverged at ${timeS.toFixed(1)} s`,
        'Check that the platform belongs to this aircraft and log (mass, actuator maps, IMU units), or choose a window without that moment.',
      );
    }
    this.outputS = timeS;
    this.emit(solution);
    return solution;
  }

  private mayFly({ timeS, position, velocityNedMps }: Start): boolean {
    return (
      timeS >= (this.options.vdmFromS ?? -Infinity) &&
      position.heightM > this.groundHeightM + FLYING_HEIGHT_M &&
      norm(velocityNedMps) > 0.5 * cruiseMps(this.platform, position.heightM)
    );
  }

  private considerFlying(solution: Solution, epoch: Epoch, elapsedS: number): void {
    this.flyingS =
      this.headingKnown && epoch.actuation && this.mayFly(solution) ? this.flyingS + elapsedS : 0;
    if (this.flyingS < FLYING_S) return;
    this.startVdm(solution, this.ins.rateBodyRadps(), epoch).inherit(this.ins);
  }

  private startVdm(start: Start, rateBodyRadps: Vec3, epoch: Epoch): VdmFilter {
    const { platform, pitotMps } = this;
    const usualMps = cruiseMps(this.platform, start.position.heightM);
    const pitotIsCredible =
      platform.sensors.airspeed.use && pitotMps && Math.abs(pitotMps - usualMps) < 0.5 * usualMps;
    const airVelocityBody = scaled(
      unit([1, 0, platform.envelope?.alphaRad.mean ?? 0.05]),
      pitotIsCredible ? pitotMps : usualMps,
    );
    const [north, east] =
      this.windNedMps ?? minus(start.velocityNedMps, rotate(start.nedFromBody, airVelocityBody));
    const vdm = (this.vdm ??= new VdmFilter(platform));
    const wind = { windNedMps: [north, east, 0] as const, horizontalWindSigmaMps: WIND_SIGMA_MPS };
    vdm.start(platform, { ...start, rateBodyRadps, ...wind }, epoch.actuation as number[]);
    [this.active, this.failingShare] = [vdm, 0];
    return vdm;
  }

  private considerLanding(solution: Solution, epoch: Epoch): void {
    const airspeedMps = norm(minus(solution.velocityNedMps, solution.windNedMps ?? ZERO3));
    const flying =
      this.failingShare < 0.5 && airspeedMps > 0.4 * cruiseMps(this.platform, solution.position.heightM);
    // Without an IMU there is nothing to fall back on.
    if (flying || epoch.imuLost) return;
    const vdm = this.vdm as VdmFilter;
    const atImu = shifted(solution, this.platform.sensors.imu.leverArmBodyM, vdm.rateBodyRadps());
    this.ins.start(this.platform, atImu, epoch);
    this.ins.inherit(vdm);
    this.ins.doubtMotion();
    [this.active, this.flyingS, this.windNedMps] = [this.ins, 0, vdm.meanWindNedMps()];
  }
}

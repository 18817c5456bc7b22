import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { FixScreen, isDisplaced } from '../../flight/fix-screen.js';
import { type Log, type Span } from '../../flight/flight.js';
import { readsBackwards } from '../../flight/reversed-pitot.js';
import type { Platform } from '../../model/platform.js';
import { Actuation, channelsOf, type StepActuation } from './actuation.js';
import { FINE_PERIOD_S } from '../common/regime.js';
import { replay, withChannels, type Sample } from './samples.js';
import type { GnssAid, GnssSample } from '../sensors/gnss.js';
import { AID_NAMES, AIDING_SENSORS, type AidName, type AidSample } from '../sensors/list.js';
import { COMMAND_GAP_S, FLAP_TRAVEL_S, IMU_GAP_S } from '../common/thresholds.js';
import { usedChannels } from './wiring.js';

/** Aiding sensors that read faster are averaged: their errors are not independent at such rates. */
const AID_PERIOD_S = 0.1;
/** A receiver that has lost track in a hard manoeuvre takes about this long to recover. */
const STRAIN_TIME_S = 1.5;

/** A measurement, and the instant that it describes. */
export type Aid = { readonly timeS: number } & (
  GnssAid | { readonly kind: AidName; readonly reading: readonly number[] }
);

/** One step of a filter: all that is known from the previous epoch up to this one. */
export interface Epoch {
  readonly timeS: number;
  readonly stepS: number;
  /** Specific force, then angular rate, in the IMU's axes; empty before its first sample. */
  readonly imu: readonly number[];
  /** The time over which `imu` is a mean; zero where it is interpolated or held. */
  readonly imuSpanS: number;
  /** Whether the IMU is silent, so that `imu` only repeats its last reading. */
  readonly imuLost: boolean;
  readonly actuation: StepActuation | undefined;
  /** Whether one of the platform's resting channels is away, as for flaps. */
  readonly flapsOut?: boolean;
  readonly aids: readonly Aid[];
}

export type FixNote = 'heard' | 'repeated' | 'withoutVelocity';
export type FixListener = (note: FixNote, stampS: number) => void;

interface Mean {
  readonly timeS: number;
  readonly values: readonly number[];
}

/** Averages blocks of samples that do not overlap, so that white noise stays white. */
class BlockMean {
  private count = 0;
  private firstS = 0;
  private elapsedS = 0;
  private sums: number[] = [];

  constructor(
    private readonly periodS: number,
    private readonly emit: (mean: Mean) => void,
  ) {}

  add(timeS: number, values: number[]): void {
    if (this.count++ === 0) [this.firstS, this.elapsedS, this.sums] = [timeS, 0, values];
    else for (let i = 0; i < values.length; i++) this.sums[i] += values[i];
    this.elapsedS += timeS - this.firstS;
  }

  advanceTo(nowS: number): void {
    // The odd share keeps the usual sample rates, and their jitter, clear of the boundary.
    if (this.count === 0 || nowS - this.firstS < 0.83 * this.periodS) return;
    for (let i = 0; i < this.sums.length; i++) this.sums[i] /= this.count;
    this.emit({ timeS: this.firstS + this.elapsedS / this.count, values: this.sums });
    this.count = 0;
  }
}

const NO_AIDS: readonly Aid[] = [];

/** Turns samples of any rates into epochs. It runs behind the newest sample by enough for late ones to arrive. */
export class EpochBuilder {
  private readonly lagS: number;
  private readonly actuation: Actuation;
  private readonly blocks: Mean[] = [];
  private readonly aids: Aid[] = [];
  private readonly commandTimesS: number[] = [];
  private readonly means: Record<'imu' | AidName, BlockMean>;
  private readonly allMeans: readonly BlockMean[];
  private readonly fixScreen = new FixScreen();
  private readonly channelValues = new Map<string, number>();
  private readonly actuatorChannels: readonly string[];
  private readonly resting: readonly (readonly [string, readonly [number, number]])[];
  private flapsOutS = -Infinity;
  private strainG2 = 0;
  private last: Mean | undefined;
  private lastBlockS = -Infinity;
  private nowS = -Infinity;

  constructor(
    private readonly platform: Platform,
    private readonly periodS: number,
    private readonly emit: (epoch: Epoch) => void,
    private readonly onFix?: FixListener,
    fixesLateS = 0,
  ) {
    const { delayS, velocityLagS } = platform.sensors.gnss;
    const leadsS = Object.values(platform.actuators).map((actuator) => periodS - actuator.delayS);
    const delayOf = (name: AidName): number => {
      const settings = platform.sensors[name];
      return (settings?.use && AIDING_SENSORS[name].delayS?.(settings)) || 0;
    };
    const aidLagS = AID_PERIOD_S + Math.max(0, ...AID_NAMES.map(delayOf));
    this.lagS = Math.max(aidLagS, fixesLateS + delayS + Math.max(0, velocityLagS), ...leadsS) + periodS;
    this.actuation = new Actuation(platform.actuators);
    this.actuatorChannels = channelsOf(platform.actuators);
    this.resting = Object.entries(platform.restingChannels ?? {});
    const aidMeans = AID_NAMES.map((kind) => [
      kind,
      new BlockMean(AID_PERIOD_S, ({ timeS, values }) =>
        this.queue({ kind, timeS: timeS - delayOf(kind), reading: values }),
      ),
    ]);
    this.means = {
      imu: new BlockMean(periodS, (block) => this.takeImu(block)),
      ...Object.fromEntries(aidMeans),
    };
    this.allMeans = Object.values(this.means);
  }

  push(sample: Sample): void {
    const { timeS } = sample;
    // A compass that is not used must not even move the clock.
    if (sample.kind === 'mag' && !this.platform.sensors.mag?.use) return;
    if (timeS > this.nowS) this.advanceTo(timeS, timeS - this.lagS);
    if (sample.kind === 'imu') {
      const { specificForceMps2: force, angularRateRadps: rate } = sample;
      this.means.imu.add(timeS, [force[0], force[1], force[2], rate[0], rate[1], rate[2]]);
    } else if (sample.kind === 'command') {
      this.actuation.command(sample);
      this.channelValues.set(sample.channel, sample.value);
      if (timeS > (this.commandTimesS.at(-1) ?? -Infinity) && this.actuatorChannels.includes(sample.channel))
        this.commandTimesS.push(timeS);
    } else if (sample.kind === 'gnss') this.takeFix(sample);
    else this.takeAid(sample);
    // The clock starts with the first measurement of any kind, since there may be no IMU at all.
    if (sample.kind !== 'command') this.last ??= { timeS: timeS - this.periodS, values: [] };
  }

  /** Emits what is still waiting. */
  finish(): void {
    this.advanceTo(Infinity, this.nowS);
  }

  private takeImu(block: Mean): void {
    const [x, y, z] = block.values;
    const excessG = Math.max(0, Math.sqrt(x * x + y * y + z * z) / STANDARD_GRAVITY_MPS2 - 1);
    const sinceS = Math.min(IMU_GAP_S, block.timeS - (this.blocks.at(-1) ?? this.last ?? block).timeS);
    this.strainG2 += ((excessG ** 2 - this.strainG2) * Math.max(0, sinceS)) / STRAIN_TIME_S;
    this.blocks.push(block);
  }

  private takeAid(sample: AidSample): void {
    const { reading, corrected, channelOf } = AIDING_SENSORS[sample.kind];
    const settings = this.platform.sensors[sample.kind];
    if (!settings || (sample.kind === 'airspeed' && readsBackwards(sample.speedMps))) return;
    const channelValue = this.channelValues.get(channelOf?.(settings) ?? '');
    const values = reading(sample);
    this.means[sample.kind].add(sample.timeS, corrected?.(values, settings, channelValue) ?? values);
  }

  private takeFix(sample: GnssSample): void {
    const screened = this.fixScreen.screen(sample);
    this.onFix?.(screened.repeated ? 'repeated' : 'heard', sample.timeS);
    if (screened.repeated) return;
    if (sample.velocityNedMps && !screened.hasVelocity) this.onFix?.('withoutVelocity', sample.timeS);
    const { delayS, velocityLagS } = this.platform.sensors.gnss;
    const fix = screened.hasVelocity ? sample : { ...sample, velocityNedMps: undefined };
    const shared = { fix, displaced: isDisplaced(screened), strainG2: this.strainG2 };
    this.queue({ kind: 'position', timeS: fix.timeS - delayS, ...shared });
    if (screened.hasVelocity)
      this.queue({ kind: 'velocity', timeS: fix.timeS - delayS - velocityLagS, ...shared });
  }

  private queue(aid: Aid): void {
    let place = this.aids.length;
    while (place > 0 && this.aids[place - 1].timeS > aid.timeS) place--;
    this.aids.splice(place, 0, aid);
  }

  private advanceTo(nowS: number, horizonS: number): void {
    this.nowS = nowS;
    for (const mean of this.allMeans) mean.advanceTo(nowS);
    while (this.last) {
      const { last, periodS } = this;
      const block: Mean | undefined = this.blocks[0];
      const aheadS = block ? block.timeS - last.timeS : Infinity;
      if (aheadS < 0.1 * periodS) this.blocks.shift();
      else if (aheadS <= IMU_GAP_S) {
        if (block.timeS > horizonS) return;
        this.stepTo(last, block, Math.max(1, Math.round(aheadS / periodS - 0.2)));
      } else {
        const imuMayCome = nowS < last.timeS + IMU_GAP_S + 2 * periodS;
        if (imuMayCome || last.timeS + periodS > horizonS) return;
        this.emitEpoch({ timeS: last.timeS + periodS, values: last.values }, 0, true);
      }
    }
  }

  /** A slow IMU gets several steps to a sample, to keep the integration of stiff modes stable. */
  private stepTo(last: Mean, block: Mean, steps: number): void {
    const from = last.values.length > 0 ? last.values : block.values;
    for (let step = 1; step < steps; step++) {
      const between = (start: number, end: number): number => start + ((end - start) * step) / steps;
      const values = from.map((value, i) => between(value, block.values[i]));
      this.emitEpoch({ timeS: between(last.timeS, block.timeS), values }, 0, false);
    }
    const sinceS = block.timeS - this.lastBlockS;
    this.lastBlockS = block.timeS;
    this.blocks.shift();
    this.emitEpoch(block, sinceS <= IMU_GAP_S ? sinceS : this.periodS, false);
  }

  private emitEpoch(next: Mean, imuSpanS: number, imuLost: boolean): void {
    const { timeS } = next;
    const stepS = timeS - (this.last as Mean).timeS;
    this.last = next;
    let due = 0;
    while (due < this.aids.length && this.aids[due].timeS <= timeS + 1e-6) due++;
    const { commandTimesS } = this;
    while (commandTimesS.length > 1 && commandTimesS[1] <= timeS) commandTimesS.shift();
    const actuation = this.actuation.over(timeS, stepS);
    for (const [channel, [low, high]] of this.resting) {
      const value = this.channelValues.get(channel) ?? low;
      if (value < low || value > high) this.flapsOutS = timeS;
    }
    this.emit({
      timeS,
      stepS,
      imu: next.values,
      imuSpanS,
      imuLost,
      actuation: timeS - commandTimesS[0] > COMMAND_GAP_S ? undefined : actuation,
      flapsOut: timeS < this.flapsOutS + FLAP_TRAVEL_S,
      aids: due > 0 ? this.aids.splice(0, due) : NO_AIDS,
    });
  }
}

export function epochsOf(platform: Platform, log: Log, spanS: Span, periodS = FINE_PERIOD_S): Epoch[] {
  const epochs: Epoch[] = [];
  const builder = new EpochBuilder(platform, periodS, (epoch) => epochs.push(epoch));
  replay(withChannels(log, usedChannels(platform)), spanS, (sample) => builder.push(sample));
  builder.finish();
  return epochs;
}

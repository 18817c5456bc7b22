import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { readsBackwards, REVERSED_PITOT } from '../flight/reversed-pitot.js';
import type { Platform } from '../model/platform.js';
import { effectivePlatform } from './effective.js';
import { EpochNavigator, type EpochNavigatorOptions } from './epoch-navigator.js';
import { EpochBuilder } from './epochs.js';
import { FINE_PERIOD_S } from './regime.js';
import { turbulenceFindings, wideningFindings } from './run-findings.js';
import { SampleScreen } from './sample-screen.js';
import type { Sample } from './samples.js';
import { isFiniteFix } from './sensors/gnss.js';
import { AIDING_SENSORS } from './sensors/list.js';
import type { FilterName, Solution } from './solution.js';
import { LONGEST_SILENCE_S } from './thresholds.js';

export interface NavigatorOptions {
  /** Only `vdm`, the default, hands over to the VDM. */
  readonly filter?: FilterName;
  /** The VDM does not take over before this time, such as the end of a hover. */
  readonly vdmFromS?: number;
}

/** A tailwind on the ground, or a tailslide, gives no more. */
const MOST_BACKWARD_READINGS = 50;

function isFiniteSample(sample: Sample): boolean {
  switch (sample.kind) {
    case 'imu':
      return (
        sample.specificForceMps2.every(Number.isFinite) && sample.angularRateRadps.every(Number.isFinite)
      );
    case 'gnss':
      return isFiniteFix(sample);
    case 'command':
      return Number.isFinite(sample.value);
    default:
      return AIDING_SENSORS[sample.kind].reading(sample).every(Number.isFinite);
  }
}

/** The navigator, which can also keep a journal. That grows with the flight, so the public one has none. */
export class JournallingNavigator {
  private readonly builder: EpochBuilder;
  private readonly navigator: EpochNavigator;
  private readonly screen: SampleScreen | undefined;
  private backwardReadings = 0;
  private ready: Solution[] = [];
  private lastS: number | undefined;

  constructor(platform: Platform, options: EpochNavigatorOptions & { readonly isScreened?: boolean }) {
    const effective = effectivePlatform(platform);
    this.navigator = new EpochNavigator(effective, options, (_, solve) => this.ready.push(solve()));
    this.builder = new EpochBuilder(
      effective,
      FINE_PERIOD_S,
      (epoch) => this.navigator.step(epoch),
      options.journal,
    );
    this.screen = options.isScreened ? undefined : new SampleScreen((sample) => this.take(sample));
  }

  /**
   * Takes the next sample, in time order, and returns the solutions that it completes: about twelve a second,
   * running 0.14 s (or the GNSS delay and a step) behind, so that late fixes are used at their own instant.
   */
  push(sample: Sample): readonly Solution[] {
    if (!Number.isFinite(sample.timeS) || !isFiniteSample(sample)) {
      throw new InputError(
        `a ${sample.kind} sample at ${sample.timeS} s is not finite`,
        'Leave such samples out.',
      );
    }
    if (
      sample.kind !== 'command' &&
      Math.abs(sample.timeS - (this.lastS ??= sample.timeS)) > LONGEST_SILENCE_S
    ) {
      throw new InputError(
        `the time jumps from ${this.lastS} s to ${sample.timeS} s`,
        'Give all samples in seconds on one clock, and start a new Navigator for a new flight.',
      );
    }
    if (sample.kind !== 'command') this.lastS = sample.timeS;
    if (this.screen) this.screen.push(sample);
    else this.take(sample);
    return this.collect();
  }

  /** Returns the last solutions, once there are no more samples. */
  finish(): readonly Solution[] {
    this.screen?.finish();
    this.builder.finish();
    this.navigator.flush();
    return this.collect();
  }

  /** What was wrong with the samples, and where the air has been rougher, or the model worse, than the platform says. */
  findings(): Finding[] {
    const { navigator } = this;
    return [
      ...(this.screen?.findings() ?? []),
      ...(this.backwardReadings > MOST_BACKWARD_READINGS ? [REVERSED_PITOT] : []),
      ...turbulenceFindings(navigator.turbulence()),
      ...wideningFindings(navigator.widening()),
    ];
  }

  private take(sample: Sample): void {
    if (sample.kind === 'airspeed' && readsBackwards(sample.speedMps)) this.backwardReadings++;
    this.builder.push(sample);
  }

  private collect(): readonly Solution[] {
    const { ready } = this;
    this.ready = [];
    return ready;
  }
}

/**
 * Navigates from one sample at a time, in constant memory. It aligns itself on its first six seconds with GNSS,
 * runs on the INS, and hands over to the VDM in flight. An outage is simply a time without GNSS samples.
 */
export class Navigator extends JournallingNavigator {
  constructor(platform: Platform, { filter = 'vdm', vdmFromS }: NavigatorOptions = {}) {
    super(platform, { filter, vdmFromS });
  }
}

import { warning, type Finding } from '../../errors/finding.js';
import type { Conversion } from '../../flight/logger-settings.js';
import { readsBackwards, REVERSED_PITOT } from '../../flight/reversed-pitot.js';
import type { Platform } from '../../model/platform.js';
import { listed } from '../../text/wording.js';
import { inputsOf } from './actuation.js';
import { EpochBuilder, type Epoch, type FixListener } from './epochs.js';
import { FINE_PERIOD_S } from '../common/regime.js';
import { SampleClock, type RestartCause } from './sample-clock.js';
import { SampleScreen } from './sample-screen.js';
import { badField, copyOf, streamOf } from './sample-values.js';
import type { CommandSample, Sample } from './samples.js';
import { usedChannels, Wiring } from './wiring.js';

/** A tailwind on the ground, or a tailslide, gives no more. */
const MOST_BACKWARD_READINGS = 50;

const DROPS = {
  value: ['bad-samples', 'with a missing or impossible value'],
  stamp: ['mistimed-samples', 'stamped far from the others'],
  order: ['unordered-samples', 'that came twice or out of order'],
} as const;

export type InputEvent = { readonly timeS: number } & (
  | {
      /** All is forgotten, and a new alignment follows. */ readonly kind: 'restarted';
      readonly cause: RestartCause;
    }
  | {
      /** Its time is 0 until the samples have given one. */ readonly kind: 'miswired';
      readonly finding: Finding;
    }
);

export interface InputOptions {
  /** Only the VDM cannot do without the actuators' channels. */
  readonly needsCommands?: boolean;
  readonly conversion?: Conversion;
  readonly fixesLateS?: number;
  readonly onEvent?: (event: InputEvent) => void;
  readonly onFix?: FixListener;
  /** Told of each sample that is used. */
  readonly onSample?: (sample: Sample) => void;
}

/** The one way from samples, live or logged, to a navigator's epochs. It takes anything, and knows only what has come so far. */
export class SampleInput {
  readonly clock: SampleClock;
  private readonly screen = new SampleScreen((sample) => this.take(sample));
  private readonly wiring: Wiring;
  private readonly channels: ReadonlySet<string>;
  /** The last of each channel, which holds for a builder that starts later. */
  private readonly commands = new Map<string, CommandSample>();
  private readonly dropped = new Map<keyof typeof DROPS, Map<string, number>>();
  private builder: EpochBuilder | undefined;
  private hasMeasured = false;
  private backwardReadings = 0;

  constructor(
    private readonly platform: Platform,
    private readonly emit: (epoch: Epoch) => void,
    private readonly options: InputOptions = {},
  ) {
    const { needsCommands, onEvent } = options;
    this.channels = new Set(usedChannels(platform));
    this.wiring = new Wiring(needsCommands ? inputsOf(platform.actuators) : [], (finding) =>
      onEvent?.({ kind: 'miswired', timeS: this.clock.nowS || 0, finding }),
    );
    this.clock = new SampleClock({
      take: (sample) => this.screen.push(this.converted(sample)),
      drop: (sample, cause) => {
        if (cause === 'stamp') this.wiring.noteStray(sample);
        this.count(cause, streamOf(sample));
      },
      restart: (timeS, cause) => {
        this.finish();
        onEvent?.({ kind: 'restarted', timeS, cause });
      },
    });
  }

  push(sample: Sample): void {
    const field = badField(sample);
    if (field) {
      this.wiring.noteBad(sample, field);
      return this.count('value', field === 'kind' ? 'an unknown kind' : sample.kind);
    }
    if (sample.kind === 'command') {
      const isKnown = this.channels.has(sample.channel);
      this.wiring.noteChannel(sample.channel, isKnown, this.clock.nowS);
      if (!isKnown) return;
      // A command that is sent only when it changes may be of any age.
      if (!this.hasMeasured) return this.take(sample);
    } else if (sample.kind === 'mag' && !this.platform.sensors.mag?.use) return;
    this.hasMeasured = true;
    this.clock.push(sample);
  }

  /** Emits what is still waiting. */
  finish(): void {
    this.screen.finish();
    this.builder?.finish();
    this.builder = undefined;
  }

  findings(): Finding[] {
    const drops = [...this.dropped].map(([cause, counts]) => {
      const [code, what] = DROPS[cause];
      const parts = listed([...counts].map(([stream, count]) => `${count} of ${stream}`));
      return warning(
        code,
        `Dropped samples ${what}: ${parts}.`,
        'Check the source of those samples, and their link.',
      );
    });
    const reversed = this.backwardReadings > MOST_BACKWARD_READINGS ? [REVERSED_PITOT] : [];
    return [...this.wiring.findings.values(), ...drops, ...this.screen.findings(), ...reversed];
  }

  private count(cause: keyof typeof DROPS, stream: string): void {
    const counts = this.dropped.get(cause) ?? new Map<string, number>();
    this.dropped.set(cause, counts.set(stream, (counts.get(stream) ?? 0) + 1));
  }

  private converted(sample: Sample): Sample {
    const { airspeedMps, fieldUt } = this.options.conversion ?? {};
    if (sample.kind === 'airspeed' && airspeedMps)
      return { ...sample, speedMps: airspeedMps(sample.speedMps) };
    if (sample.kind === 'mag' && fieldUt) return { ...sample, fieldUt: fieldUt(sample.fieldUt) };
    return sample.kind === 'gnss' ? copyOf(sample) : sample;
  }

  private take(sample: Sample): void {
    if (sample.kind === 'command') this.commands.set(sample.channel, { ...sample });
    else if (!this.builder) {
      const { onFix, fixesLateS } = this.options;
      this.builder = new EpochBuilder(this.platform, FINE_PERIOD_S, this.emit, onFix, fixesLateS);
      for (const command of this.commands.values())
        this.builder.push({ ...command, timeS: Math.min(command.timeS, sample.timeS) });
    }
    if (sample.kind === 'airspeed' && readsBackwards(sample.speedMps)) this.backwardReadings++;
    this.wiring.noteUsed(sample);
    this.options.onSample?.(sample);
    this.builder?.push(sample);
  }
}

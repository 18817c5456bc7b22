import type { Finding } from '../../errors/finding.js';
import { channelKind, fixNumbers, STREAM_KINDS, wildFindings, WildScreen } from '../../flight/wild-screen.js';
import { copyOf } from './sample-values.js';
import type { Sample } from './samples.js';

export function numbersOf(sample: Sample): readonly number[] {
  switch (sample.kind) {
    case 'imu':
      return [...sample.specificForceMps2, ...sample.angularRateRadps];
    case 'gnss':
      return fixNumbers(sample);
    case 'command':
      return [sample.value];
    case 'baro':
      return [sample.altitudeM];
    case 'airspeed':
      return [sample.speedMps];
    case 'mag':
      return sample.fieldUt;
  }
}

/** Drops from live samples what `screened` drops from a log. While a suspect waits, so do all later samples. */
export class SampleScreen {
  private readonly sensors = new Map<string, WildScreen>();
  private readonly channels = new Map<string, WildScreen>();
  /** `suspectOf` is set until the sample is settled. */
  private waiting: { readonly sample: Sample; suspectOf?: WildScreen; isWild?: boolean }[] = [];
  private suspects: SampleScreen['waiting'] = [];

  constructor(private readonly take: (sample: Sample) => void) {}

  push(sample: Sample): void {
    const [screen, numbers] = [this.screenOf(sample), numbersOf(sample)];
    if (this.suspects.length > 0) this.settle(sample.timeS, screen, numbers);
    const isSuspect = screen.suspects(sample.timeS, numbers);
    if (!isSuspect && this.waiting.length === 0) return this.take(sample);
    // The caller may use its object again.
    const entry = { sample: copyOf(sample), suspectOf: isSuspect ? screen : undefined };
    this.waiting.push(entry);
    if (isSuspect) this.suspects.push(entry);
  }

  finish(): void {
    this.settle(Infinity);
  }

  findings(): Finding[] {
    return wildFindings([...this.sensors.values(), ...this.channels.values()]);
  }

  private screenOf(sample: Sample): WildScreen {
    const [screens, name] =
      sample.kind === 'command' ? [this.channels, sample.channel] : [this.sensors, sample.kind];
    let screen = screens.get(name);
    if (!screen) {
      screen = new WildScreen(sample.kind === 'command' ? channelKind(name) : STREAM_KINDS[sample.kind]);
      screens.set(name, screen);
    }
    return screen;
  }

  /** Settles the suspect of the stream that has a new sample and those whose time is up, and hands on what is free. */
  private settle(nowS: number, stream?: WildScreen, next?: readonly number[]): void {
    for (const entry of this.suspects) {
      const screen = entry.suspectOf as WildScreen;
      const isLate = nowS > (screen.deadlineS as number);
      if (isLate || screen === stream)
        [entry.isWild, entry.suspectOf] = [screen.settle(isLate ? undefined : next), undefined];
    }
    this.suspects = this.suspects.filter(({ suspectOf }) => suspectOf);
    const free = this.suspects.length > 0 ? this.waiting.indexOf(this.suspects[0]) : Infinity;
    for (const { sample, isWild } of this.waiting.splice(0, free)) if (!isWild) this.take(sample);
  }
}

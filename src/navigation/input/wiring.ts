import { warning, type Finding } from '../../errors/finding.js';
import { CURRENT_CHANNEL, SUPPLY_CHANNEL } from '../../flight/flight.js';
import { norm } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { figure, listed } from '../../text/wording.js';
import { inputsOf } from './actuation.js';
import { SAMPLE_KINDS } from './sample-values.js';
import type { Sample } from './samples.js';
import type { ImuSample } from '../sensors/imu.js';
import { aidsInUse, sensorChannels } from '../sensors/list.js';

/** Every channel has come within this time of the first, and the IMU's readings are averaged over it. */
const CHECK_S = 2;
/** Within this mean, a specific force is in g; no wing keeps up a rate beyond this one. */
const ONE_G = [0.7, 2.5];
const FASTEST_RADPS = 15;
/** So many strays of a stream that has given nothing else are no accident. */
const OTHER_CLOCK_SAMPLES = 10;
const MOST_NAMED = 16;

/** One stream that a platform uses. */
export interface Need {
  readonly kind: Sample['kind'];
  /** Of a command. */
  readonly channel?: string;
  readonly unit: string;
}

const UNITS = {
  imu: 'm/s² and rad/s',
  gnss: 'rad, m and m/s',
  baro: 'm',
  airspeed: 'm/s',
  mag: 'µT',
} satisfies Record<Exclude<Sample['kind'], 'command'>, string>;
const CHANNEL_UNITS = new Map([
  [SUPPLY_CHANNEL, 'V'],
  [CURRENT_CHANNEL, 'A'],
]);

export const usedChannels = ({ actuators, sensors, restingChannels = {} }: Platform): string[] => [
  ...new Set([...inputsOf(actuators), ...sensorChannels(sensors), ...Object.keys(restingChannels)]),
];

export const needsOf = (platform: Platform): Need[] => [
  ...(['imu', 'gnss', ...aidsInUse(platform.sensors)] as const).map((kind) => ({ kind, unit: UNITS[kind] })),
  ...usedChannels(platform).map((channel): Need => ({
    kind: 'command',
    channel,
    unit: CHANNEL_UNITS.get(channel) ?? "as in the calibration's logs",
  })),
];

const quoted = (names: Iterable<unknown>): string =>
  listed(
    Array.from(names, (name) => (typeof name === 'string' ? JSON.stringify(name.slice(0, 40)) : typeof name)),
  );

/** Names the mistakes of whoever feeds a navigator, each once, as soon as the samples show it. */
export class Wiring {
  readonly findings = new Map<string, Finding>();
  private readonly missing: Set<string>;
  private readonly unknown = new Set<string>();
  /** The kinds of which a sample has been used. */
  private readonly heard = new Set<string>();
  private readonly strays = new Map<string, number>();
  private firstCommandS = Infinity;
  private imu = { fromS: NaN, count: 0, forceMps2: 0, rateRadps: 0, isFirst: true };

  constructor(
    neededChannels: readonly string[],
    private readonly tell: (finding: Finding) => void,
  ) {
    this.missing = new Set(neededChannels);
  }

  noteBad(sample: Sample, field: string): void {
    if (field === 'kind')
      return this.name(
        'unknown-kind',
        `A sample is of the unknown kind ${quoted([sample?.kind])}.`,
        `The kinds are ${quoted(SAMPLE_KINDS)}.`,
      );
    if (this.heard.has(sample.kind)) return;
    const value: unknown = sample[field as keyof Sample];
    if (typeof value !== 'number' && (value as number[] | undefined)?.length !== 3)
      this.name(
        'missing-field',
        `A sample of the kind "${sample.kind}" lacks a proper ${field}.`,
        'docs/library.md lists the fields of each kind.',
        sample.kind,
      );
    else if (
      sample.kind === 'gnss' &&
      field.endsWith('itudeRad') &&
      Math.abs(sample.latitudeRad) <= 90 &&
      Math.abs(sample.longitudeRad) <= 360
    )
      this.name(
        'position-in-degrees',
        `A fix at ${figure(sample.latitudeRad, 4)}, ${figure(sample.longitudeRad, 4)} is in degrees.`,
        'Give latitude and longitude in radians.',
      );
  }

  noteStray({ kind }: Sample): void {
    this.strays.set(kind, (this.strays.get(kind) ?? 0) + 1);
    if (!this.heard.has(kind) && this.strays.get(kind) === OTHER_CLOCK_SAMPLES)
      this.name(
        'other-clock',
        `The samples of the kind "${kind}" are not on the clock of the others.`,
        'Stamp all samples in seconds on one clock.',
        kind,
      );
  }

  noteChannel(channel: string, isKnown: boolean, nowS: number): void {
    const { missing, unknown } = this;
    if (missing.delete(channel) && missing.size === 0) this.findings.delete('channel-missing');
    if (missing.size === 0) return;
    if (!isKnown && unknown.size < MOST_NAMED) unknown.add(channel);
    if (nowS < this.firstCommandS) this.firstCommandS = nowS;
    if (unknown.size > 0 && nowS > this.firstCommandS + CHECK_S && !this.findings.has('channel-missing'))
      this.name(
        'channel-missing',
        `The platform needs ${quoted(missing)}, but what comes instead is ${quoted(unknown)}. The model cannot be used.`,
        'Send each channel under the name that the navigator lists in `needs`.',
      );
  }

  noteUsed(sample: Sample): void {
    this.heard.add(sample.kind);
    if (sample.kind === 'imu') this.checkUnits(sample);
  }

  private checkUnits({ timeS, specificForceMps2, angularRateRadps }: ImuSample): void {
    const { imu } = this;
    if (imu.count++ === 0) imu.fromS = timeS;
    imu.forceMps2 += (norm(specificForceMps2) - imu.forceMps2) / imu.count;
    imu.rateRadps += (norm(angularRateRadps) - imu.rateRadps) / imu.count;
    if (Math.abs(timeS - imu.fromS) < CHECK_S) return;
    // Later, the aircraft may well be falling.
    if (imu.isFirst && imu.forceMps2 > ONE_G[0] && imu.forceMps2 < ONE_G[1])
      this.name(
        'imu-in-g',
        `The specific force is about ${figure(imu.forceMps2, 2)}, so it seems to be in g.`,
        'Give it in m/s².',
      );
    if (imu.rateRadps > FASTEST_RADPS)
      this.name(
        'imu-in-degrees',
        `The angular rate stays at about ${figure(imu.rateRadps, 2)}, so it seems to be in deg/s.`,
        'Give it in rad/s.',
      );
    [imu.count, imu.isFirst] = [0, false];
  }

  private name(code: string, message: string, cure: string, kind = ''): void {
    if (this.findings.has(code + kind)) return;
    const finding = warning(code, message, cure);
    this.findings.set(code + kind, finding);
    this.tell(finding);
  }
}

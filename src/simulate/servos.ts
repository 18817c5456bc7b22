import { sum } from 'd3-array';
import { Matrix, pseudoInverse } from 'ml-matrix';
import type { Series } from '../flight/flight.js';
import type { Random } from '../math/random.js';
import { inner } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import type { Actuator, Actuators } from '../model/platform.js';
import { mappedSpeedRadps, sagFactor, steadySpeedRadps } from '../model/propeller.js';
import { actuatorsIn, isMotor, type ActuatorName, type ActuatorStates } from '../model/terms.js';

export const COMMAND_RATE_HZ = 50;
const PWM_NEUTRAL_US = 1500;

/** Only a pulse width in microseconds needs so small a weight. */
const isPulseWidth = (name: ActuatorName, weight: number): boolean =>
  weight !== 0 && Math.abs(weight) < (isMotor(name) ? 5 : 0.008);

/** One servo or motor: a lag with a rate limit, and then play. Only the plain lag is solved exactly. */
class Drive {
  readonly changesS: number[] = [];
  readonly targets: number[] = [];
  private next = 0;
  private nowS = 0;
  private target: number;
  private shaft: number;

  constructor(
    private readonly actuator: Actuator,
    private output: number,
  ) {
    this.target = this.shaft = output;
  }

  advanceTo(timeS: number): number {
    for (; this.next < this.changesS.length && this.changesS[this.next] <= timeS; this.next++) {
      this.relaxUntil(this.changesS[this.next]);
      this.target = this.targets[this.next];
    }
    this.relaxUntil(timeS);
    return this.output;
  }

  private relaxUntil(timeS: number): void {
    if (timeS <= this.nowS) return;
    const { timeConstantS, rateLimitPerS = Infinity, backlash = 0 } = this.actuator;
    const free = this.target + Math.exp((this.nowS - timeS) / timeConstantS) * (this.shaft - this.target);
    const reach = rateLimitPerS * (timeS - this.nowS);
    this.shaft = clamp(free, this.shaft - reach, this.shaft + reach);
    this.output = clamp(this.output, this.shaft - backlash / 2, this.shaft + backlash / 2);
    this.nowS = timeS;
  }
}

/** An actuator, and what drives it: a motor for all its channels, or a servo for each. */
interface Lag {
  readonly name: ActuatorName;
  readonly actuator: Actuator;
  /** Each adds its `share` of the state, and is sent to `target` of the channels' values. */
  parts: readonly { drive: Drive; share: number; target: (values: readonly number[]) => number }[];
}

/** The autopilot's output channels, and the actuators that follow them through the platform's maps. */
export class Servos {
  /** Commands cannot act before they are given, so a negative delay makes their log late instead. */
  readonly logDelayS: number;
  private readonly lags: Lag[];
  private readonly channels: { name: string; isPulseWidth: boolean; log: number[] }[];
  private readonly weights: number[][];
  private readonly mixer: number[][];
  private readonly neutralStates: number[];
  private readonly timesS: number[] = [];
  private runS = 0;

  constructor(
    actuators: Actuators,
    start: Readonly<ActuatorStates>,
    private readonly jitterS: number,
    private readonly random: Random,
  ) {
    this.lags = actuatorsIn(actuators).map(([name, actuator]) => ({ name, actuator, parts: [] }));
    const names = [...new Set(this.lags.flatMap(({ actuator }) => Object.keys(actuator.channels)))];
    this.weights = this.lags.map(({ actuator: { channels } }) =>
      names.map((name) => (Object.hasOwn(channels, name) ? channels[name] : 0)),
    );
    this.channels = names.map((name, column) => ({
      name,
      isPulseWidth: this.lags.some((lag, row) => isPulseWidth(lag.name, this.weights[row][column])),
      log: [],
    }));
    // Rows are scaled first: a propeller's weights can be a million times a surface's.
    const sizes = this.weights.map((row) => Math.hypot(...row) || 1);
    this.mixer = pseudoInverse(new Matrix(this.weights).divColumnVector(sizes))
      .divRowVector(sizes)
      .to2DArray();
    this.neutralStates = this.lags.map(({ actuator }, row) =>
      this.channels.reduce(
        (total, channel, column) =>
          total + (channel.isPulseWidth ? PWM_NEUTRAL_US * this.weights[row][column] : 0),
        actuator.shift,
      ),
    );
    this.logDelayS = Math.max(0, ...this.lags.map(({ actuator }) => -actuator.delayS));
    const startValues = this.mixed(start);
    this.lags.forEach((lag, row) => (lag.parts = this.partsOf(lag, this.weights[row], startValues)));
  }

  private partsOf(
    { name, actuator }: Lag,
    weights: readonly number[],
    startValues: readonly number[],
  ): Lag['parts'] {
    const gain = sum(weights, Math.abs);
    const parts = isMotor(name)
      ? [
          {
            share: 1,
            target: (values: readonly number[]) =>
              steadySpeedRadps(actuator, actuator.shift + inner(weights, values)),
          },
        ]
      : weights.map((weight, column) => ({
          share: weight / gain,
          target: (values: readonly number[]) => gain * values[column],
        }));
    return parts
      .filter(({ share }) => share !== 0)
      .map((part) => ({ ...part, drive: new Drive(actuator, part.target(startValues)) }));
  }

  /** The channels' values that give these states on a full battery. */
  private mixed(wanted: Readonly<ActuatorStates>): number[] {
    const offsets = this.lags.map(
      ({ name, actuator }, row) =>
        mappedSpeedRadps(actuator, wanted[name] ?? wanted.propeller) - this.neutralStates[row],
    );
    return this.channels.map(
      ({ isPulseWidth }, column) => (isPulseWidth ? PWM_NEUTRAL_US : 0) + inner(this.mixer[column], offsets),
    );
  }

  command(timeS: number, wanted: Readonly<ActuatorStates>): void {
    const { lags, channels } = this;
    this.timesS.push(timeS);
    const values = this.mixed(wanted).map((value, column) =>
      channels[column].isPulseWidth ? Math.round(value) : value,
    );
    channels.forEach(({ log }, column) => log.push(values[column]));
    const jitterS = clamp(this.jitterS * this.random.normal(), -0.5 / COMMAND_RATE_HZ, 0.5 / COMMAND_RATE_HZ);
    for (const { actuator, parts } of lags) {
      const delayS = actuator.delayS + this.logDelayS;
      for (const { drive, target } of parts) {
        // Limited on both sides, so that jitter leaves the mean delay alone.
        drive.changesS.push(timeS + delayS + clamp(jitterS, -delayS, delayS));
        drive.targets.push(target(values));
      }
    }
    if (wanted.propeller > 0) this.runS += 1 / COMMAND_RATE_HZ;
  }

  /** Times must not go back. */
  advanceTo(timeS: number, states: ActuatorStates): void {
    for (const { name, actuator, parts } of this.lags) {
      let state = isMotor(name) ? 0 : actuator.shift;
      for (const { drive, share } of parts) state += share * drive.advanceTo(timeS);
      states[name] = sagFactor(actuator, this.runS) * state;
    }
  }

  log(startTimeS: number): Map<string, Series> {
    const timeS = Float64Array.from(this.timesS, (atS) => startTimeS + atS + this.logDelayS);
    return new Map(this.channels.map(({ name, log }) => [name, { timeS, values: Float64Array.from(log) }]));
  }
}

import { Matrix, pseudoInverse } from 'ml-matrix';
import type { Series } from '../flight/flight.js';
import type { Random } from '../math/random.js';
import { clamp } from '../math/vector.js';
import type { Actuator, Actuators } from '../model/platform.js';
import { ACTUATORS, type ActuatorName } from '../model/terms.js';

export const COMMAND_RATE_HZ = 50;
const PWM_NEUTRAL_US = 1500;

export type ActuatorStates = Record<ActuatorName, number>;

/** Only a pulse width in microseconds needs so small a weight. */
const isPulseWidth = (name: ActuatorName, weight: number): boolean =>
  weight !== 0 && Math.abs(weight) < (name === 'propeller' ? 5 : 0.008);

/** One first-order lag, solved exactly between the instants at which its held target changes. */
class Lag {
  readonly changesS: number[] = [];
  readonly targets: number[] = [];
  private next = 0;
  private nowS = 0;
  private target: number;

  constructor(
    readonly name: ActuatorName,
    readonly actuator: Actuator,
    private state: number,
  ) {
    this.target = state;
  }

  advanceTo(timeS: number): number {
    for (; this.next < this.changesS.length && this.changesS[this.next] <= timeS; this.next++) {
      this.relaxUntil(this.changesS[this.next]);
      this.target = this.targets[this.next];
    }
    this.relaxUntil(timeS);
    return this.state;
  }

  private relaxUntil(timeS: number): void {
    if (timeS <= this.nowS) return;
    const kept = Math.exp((this.nowS - timeS) / this.actuator.timeConstantS);
    this.state = this.target + kept * (this.state - this.target);
    this.nowS = timeS;
  }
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

  constructor(
    actuators: Actuators,
    start: Readonly<ActuatorStates>,
    private readonly jitterS: number,
    private readonly random: Random,
  ) {
    this.lags = ACTUATORS.flatMap((name) =>
      actuators[name] ? [new Lag(name, actuators[name], start[name])] : [],
    );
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
        (sum, channel, column) =>
          sum + (channel.isPulseWidth ? PWM_NEUTRAL_US * this.weights[row][column] : 0),
        actuator.shift,
      ),
    );
    this.logDelayS = Math.max(0, ...this.lags.map(({ actuator }) => -actuator.delayS));
  }

  command(timeS: number, wanted: Readonly<ActuatorStates>): void {
    const { lags, channels, weights } = this;
    const row = this.timesS.push(timeS) - 1;
    channels.forEach((channel, column) => {
      let value = 0;
      for (let i = 0; i < lags.length; i++)
        value += this.mixer[column][i] * (wanted[lags[i].name] - this.neutralStates[i]);
      channel.log.push(channel.isPulseWidth ? Math.round(PWM_NEUTRAL_US + value) : value);
    });
    const jitterS = clamp(this.jitterS * this.random.normal(), -0.5 / COMMAND_RATE_HZ, 0.5 / COMMAND_RATE_HZ);
    lags.forEach(({ actuator, changesS, targets }, i) => {
      let target = actuator.shift;
      for (let column = 0; column < channels.length; column++)
        target += weights[i][column] * channels[column].log[row];
      const delayS = actuator.delayS + this.logDelayS;
      // Limited on both sides, so that jitter leaves the mean delay alone.
      changesS.push(timeS + delayS + clamp(jitterS, -delayS, delayS));
      targets.push(target);
    });
  }

  /** Times must not go back. */
  advanceTo(timeS: number, states: ActuatorStates): void {
    for (const lag of this.lags) states[lag.name] = lag.advanceTo(timeS);
  }

  log(startTimeS: number): Map<string, Series> {
    const timeS = Float64Array.from(this.timesS, (atS) => startTimeS + atS + this.logDelayS);
    return new Map(this.channels.map(({ name, log }) => [name, { timeS, values: Float64Array.from(log) }]));
  }
}

import { sum } from 'd3-array';
import type { Actuator, Actuators } from '../../model/platform.js';
import { sagFactor, steadySpeedRadps } from '../../model/propeller.js';
import { actuatorsIn, isMotor } from '../../model/terms.js';
import type { CommandSample } from './samples.js';
import { Servo } from './servo.js';
import { RUNNING_RADPS } from '../common/thresholds.js';

interface Response {
  /** Whether every channel has had a value. */
  readonly commanded: boolean;
  command(sample: CommandSample): void;
  /** Writes its two places of a `StepActuation`: the means over a step about the middle of this one, and about its end. */
  over(endS: number, stepS: number, into: number[], index: number): void;
}

/** Each channel has a servo of its own, so an elevon takes up its play whichever stick moves it. */
class SurfaceResponse implements Response {
  private readonly channels: readonly string[];
  private readonly weights: readonly number[];
  private readonly values: number[];
  private readonly servos: readonly Servo[];
  /** A servo counts in the units that the surface has when all its servos move together. */
  private readonly gain: number;

  constructor(private readonly actuator: Actuator) {
    this.channels = Object.keys(actuator.channels);
    this.weights = Object.values(actuator.channels);
    this.values = this.weights.map(() => NaN);
    this.servos = this.weights.map(() => new Servo(actuator));
    this.gain = sum(this.weights, Math.abs) || 1;
  }

  get commanded(): boolean {
    return this.servos.every((servo) => servo.commanded);
  }

  command({ timeS, channel, value }: CommandSample): void {
    const index = this.channels.indexOf(channel);
    if (index < 0 || this.values[index] === value) return;
    this.values[index] = value;
    this.servos[index].command(timeS + this.actuator.delayS, this.gain * value);
  }

  over(endS: number, stepS: number, into: number[], index: number): void {
    let middle = this.actuator.shift;
    let end = middle;
    for (let i = 0; i < this.servos.length; i++) {
      if (!this.servos[i].commanded) continue;
      const share = this.weights[i] / this.gain;
      middle += share * this.servos[i].mean(endS - stepS / 2, stepS);
      end += share * this.servos[i].mean(endS, stepS);
    }
    into[index] = middle;
    into[index + 1] = end;
  }
}

class PropellerResponse implements Response {
  private readonly channels: readonly string[];
  private readonly weights: readonly number[];
  private readonly values: number[];
  private readonly motor: Servo;
  private supplyV: number | undefined;

  constructor(
    private readonly actuator: Actuator,
    private runS: number,
  ) {
    this.channels = Object.keys(actuator.channels);
    this.weights = Object.values(actuator.channels);
    this.values = this.weights.map(() => NaN);
    this.motor = new Servo(actuator);
  }

  get commanded(): boolean {
    return this.motor.commanded;
  }

  command({ timeS, channel, value }: CommandSample): void {
    const { actuator, values } = this;
    const index = this.channels.indexOf(channel);
    if (channel === actuator.supply?.channel) this.supplyV = value;
    else if (index < 0 || values[index] === value) return;
    else values[index] = value;
    let mappedRadps = actuator.shift;
    for (let i = 0; i < values.length; i++) mappedRadps += this.weights[i] * values[i];
    if (!Number.isNaN(mappedRadps))
      this.motor.command(timeS + actuator.delayS, steadySpeedRadps(actuator, mappedRadps, this.supplyV));
  }

  over(endS: number, stepS: number, into: number[], index: number): void {
    if (!this.commanded) return;
    const middle = this.motor.mean(endS - stepS / 2, stepS);
    const end = this.motor.mean(endS, stepS);
    if (end > RUNNING_RADPS) this.runS += stepS;
    const factor = sagFactor(this.actuator, this.runS);
    into[index] = factor * middle;
    into[index + 1] = factor * end;
  }
}

/** For each actuator, in the order of `actuatorsIn`: its state in the middle of a step, and then at its end. */
export type StepActuation = readonly number[];

/** Turns a stream of commands into actuator states. */
export class Actuation {
  private readonly responses: readonly Response[];

  /** `runBeforeS` is how long the motor has run on this battery before the first step. */
  constructor(actuators: Actuators, runBeforeS = 0) {
    this.responses = actuatorsIn(actuators).map(([name, actuator]) =>
      isMotor(name) ? new PropellerResponse(actuator, runBeforeS) : new SurfaceResponse(actuator),
    );
  }

  command(sample: CommandSample): void {
    for (const response of this.responses) response.command(sample);
  }

  /**
   * Each state is averaged over one step's length, as the IMU's samples are: the same filter on inputs and outputs
   * leaves the dynamics between them unchanged. Undefined until every channel has had a value.
   */
  over(endS: number, stepS: number): StepActuation | undefined {
    const count = this.responses.length;
    const states = new Array<number>(2 * count).fill(0);
    // A servo forgets old commands only as it is read, so all are read even while one channel is missing.
    for (let i = 0; i < count; i++) this.responses[i].over(endS, stepS, states, 2 * i);
    return this.responses.every((response) => response.commanded) ? states : undefined;
  }
}

export const channelsOf = (actuators: Actuators): string[] => [
  ...new Set(Object.values(actuators).flatMap(({ channels }) => Object.keys(channels))),
];

/** Those, and the battery's where a propeller follows it. */
export const inputsOf = (actuators: Actuators): string[] => [
  ...new Set([
    ...channelsOf(actuators),
    ...Object.values(actuators).flatMap(({ supply }) => supply?.channel ?? []),
  ]),
];

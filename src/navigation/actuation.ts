import type { Actuator, Actuators } from '../model/platform.js';
import { ACTUATORS, byActuator } from '../model/terms.js';
import type { CommandSample } from './samples.js';

/** From a change of command on: the steady state, and the state and its integral at that instant. */
interface Knot {
  readonly timeS: number;
  target: number;
  state: number;
  readonly integral: number;
}

/** The exact response of one first-order actuator to commands that are held. */
class ActuatorResponse {
  private knots: Knot[] = [];
  private cursor = 0;
  private readonly channels: readonly string[];
  private readonly weights: readonly number[];
  private readonly values: number[];

  constructor(private readonly actuator: Actuator) {
    this.channels = Object.keys(actuator.channels);
    this.weights = Object.values(actuator.channels);
    this.values = this.weights.map(() => NaN);
  }

  get commanded(): boolean {
    return this.knots.length > 0;
  }

  command({ timeS, channel, value }: CommandSample): void {
    const index = this.channels.indexOf(channel);
    if (index < 0 || this.values[index] === value) return;
    this.values[index] = value;
    let target = this.actuator.shift;
    for (let i = 0; i < this.values.length; i++) target += this.weights[i] * this.values[i];
    if (Number.isNaN(target)) return;

    const actsAtS = timeS + this.actuator.delayS;
    const last = this.knots.at(-1);
    if (!last) this.knots.push({ timeS: actsAtS, target, state: target, integral: 0 });
    else if (actsAtS <= last.timeS) last.target = target;
    else
      this.knots.push({
        timeS: actsAtS,
        target,
        state: this.stateAt(last, actsAtS),
        integral: this.integralAt(last, actsAtS),
      });
  }

  private stateAt(knot: Knot, timeS: number): number {
    if (timeS <= knot.timeS) return knot.state;
    return (
      knot.target + (knot.state - knot.target) * Math.exp((knot.timeS - timeS) / this.actuator.timeConstantS)
    );
  }

  private integralAt(knot: Knot, timeS: number): number {
    const lagged = this.actuator.timeConstantS * (this.stateAt(knot, timeS) - knot.state);
    return knot.integral + knot.target * (timeS - knot.timeS) - lagged;
  }

  private integralTo(timeS: number): number {
    // Times only creep backwards, so old knots can go and memory stays constant.
    if (this.cursor > 512) [this.knots, this.cursor] = [this.knots.slice(this.cursor - 256), 256];
    const { knots } = this;
    while (this.cursor + 1 < knots.length && knots[this.cursor + 1].timeS <= timeS) this.cursor++;
    while (this.cursor > 0 && knots[this.cursor].timeS > timeS) this.cursor--;
    return this.integralAt(knots[this.cursor], timeS);
  }

  mean(centreS: number, widthS: number): number {
    const before = this.integralTo(centreS - widthS / 2);
    return (this.integralTo(centreS + widthS / 2) - before) / widthS;
  }
}

/** In the order of `ACTUATORS`: the states in the middle of a step, then at its end. */
export type StepActuation = readonly number[];

export const AT_MIDDLE = byActuator((_, index) => index);
export const AT_END = byActuator((_, index) => ACTUATORS.length + index);

/** Turns a stream of commands into actuator states. */
export class Actuation {
  private readonly responses: readonly (ActuatorResponse | undefined)[];

  constructor(actuators: Actuators) {
    this.responses = ACTUATORS.map((name) => actuators[name] && new ActuatorResponse(actuators[name]));
  }

  command(sample: CommandSample): void {
    for (const response of this.responses) response?.command(sample);
  }

  /**
   * Each state is averaged over one step's length, as the IMU's samples are: the same filter on inputs and outputs
   * leaves the dynamics between them unchanged. Undefined until every channel has had a value.
   */
  over(endS: number, stepS: number): StepActuation | undefined {
    const count = this.responses.length;
    const states = new Array<number>(2 * count).fill(0);
    for (let i = 0; i < count; i++) {
      const response = this.responses[i];
      if (!response) continue;
      if (!response.commanded) return undefined;
      states[i] = response.mean(endS - stepS / 2, stepS);
      states[count + i] = response.mean(endS, stepS);
    }
    return states;
  }
}

export const channelsOf = (actuators: Actuators): string[] => [
  ...new Set(Object.values(actuators).flatMap(({ channels }) => Object.keys(channels))),
];

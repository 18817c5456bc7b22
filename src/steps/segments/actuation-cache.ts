import type { Actuator, Actuators } from '../../model/platform.js';
import { ACTUATORS, type ActuatorName } from '../../model/terms.js';
import { AT_END, AT_MIDDLE, type StepActuation } from '../../navigation/input/actuation.js';
import { playActuation } from './segment-actuation.js';
import type { Segment } from './segments.js';

/** One for the point of a fit, and some for the steps that are tried from it. */
const KEPT_FOR_EACH = 4;

/** For each of `ACTUATORS`, its states at each epoch: in the middle of the step, and then at its end. */
export type ActuatorSeries = readonly Float64Array[];

export function actuationAt(series: ActuatorSeries, index: number, into: number[] = []): StepActuation {
  for (let i = 0; i < series.length; i++) into[i] = series[i][2 * index];
  for (let i = 0; i < series.length; i++) into[series.length + i] = series[i][2 * index + 1];
  return into;
}

/** The actuators' states on one segment. Most passes change no actuator, or only one. */
export class ActuationCache {
  private readonly kept = ACTUATORS.map(() => new Map<string, Float64Array>());

  constructor(private readonly segment: Segment) {}

  of(actuators: Actuators): ActuatorSeries {
    return ACTUATORS.map((name, i) => {
      const kept = this.kept[i];
      const key = JSON.stringify(actuators[name] ?? null);
      const states = kept.get(key) ?? this.statesOf(name, actuators[name]);
      // Set afresh, it becomes the last to go.
      kept.delete(key);
      kept.set(key, states);
      if (kept.size > KEPT_FOR_EACH) kept.delete([...kept.keys()][0]);
      return states;
    });
  }

  private statesOf(name: ActuatorName, actuator: Actuator | undefined): Float64Array {
    const states = new Float64Array(2 * this.segment.epochs.length);
    const [middle, end] = [AT_MIDDLE[name], AT_END[name]];
    if (actuator)
      playActuation(this.segment, { [name]: actuator }, (step, index) => {
        states[2 * index] = step[middle];
        states[2 * index + 1] = step[end];
      });
    return states;
  }
}

import type { Actuator, Actuators } from '../../model/platform.js';
import { actuatorsIn, type ActuatorName } from '../../model/terms.js';
import type { StepActuation } from '../../navigation/input/actuation.js';
import { playActuation } from './segment-actuation.js';
import type { Segment } from './segments.js';

/** One for the point of a fit, and some for the steps that are tried from it. */
const KEPT_FOR_EACH = 4;

/** For each actuator, its states at each epoch: in the middle of the step, and then at its end. */
export type ActuatorSeries = readonly Float64Array[];

export function actuationAt(series: ActuatorSeries, index: number, into: number[] = []): StepActuation {
  for (let i = 0; i < series.length; i++) {
    into[2 * i] = series[i][2 * index];
    into[2 * i + 1] = series[i][2 * index + 1];
  }
  return into;
}

/** The actuators' states on one segment. Most passes change no actuator, or only one. */
export class ActuationCache {
  private readonly kept = [] as Map<string, Float64Array>[];

  constructor(private readonly segment: Segment) {}

  of(actuators: Actuators): ActuatorSeries {
    return actuatorsIn(actuators).map(([name, actuator], i) => {
      const kept = (this.kept[i] ??= new Map());
      const key = JSON.stringify(actuator);
      const states = kept.get(key) ?? this.statesOf(name, actuator);
      // Set afresh, it becomes the last to go.
      kept.delete(key);
      kept.set(key, states);
      if (kept.size > KEPT_FOR_EACH) kept.delete([...kept.keys()][0]);
      return states;
    });
  }

  private statesOf(name: ActuatorName, actuator: Actuator): Float64Array {
    const states = new Float64Array(2 * this.segment.epochs.length);
    playActuation(this.segment, { [name]: actuator }, (step, index) => states.set(step, 2 * index));
    return states;
  }
}

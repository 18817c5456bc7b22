import { greatest, pairs, range, sum } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { isWithin, merged, overlap } from '../../flight/spans.js';
import type { Actuators } from '../../model/platform.js';
import { SETTLING_S } from '../../navigation/common/thresholds.js';
import { Actuation, inputsOf, type StepActuation } from '../../navigation/input/actuation.js';
import { replay, withChannels, type CommandSample } from '../../navigation/input/samples.js';
import type { LeftOut } from '../results.js';
import type { Segment } from './segments.js';

/** Actuators need their commands from a little before a segment. */
const COMMAND_LEAD_S = 3;

/** Some channels in time order, from a little before the segment. */
export function playCommands(
  { epochs, commanded }: Segment,
  channels: readonly string[],
  take: (command: CommandSample) => void,
): void {
  const spanS: Span = [epochs[0].timeS - COMMAND_LEAD_S, epochs[epochs.length - 1].timeS];
  replay(withChannels(commanded, channels), spanS, (sample) => take(sample as CommandSample));
}

/** Gives `take` the actuators' states at each of the segment's epochs in turn. */
export function playActuation(
  segment: Segment,
  actuators: Actuators,
  take: (states: StepActuation, index: number) => void,
): void {
  const { epochs, reference } = segment;
  const actuation = new Actuation(actuators, Math.max(0, epochs[0].timeS - reference.windowS[0]));
  let index = 0;
  const stepUntil = (untilS: number): void => {
    for (; index < epochs.length && epochs[index].timeS <= untilS; index++)
      take(actuation.over(epochs[index].timeS, epochs[index].stepS) as StepActuation, index);
  };
  playCommands(segment, inputsOf(actuators), (command) => {
    stepUntil(command.timeS - COMMAND_LEAD_S);
    actuation.command(command);
  });
  stepUntil(Infinity);
}

/** Those states, all at once. */
export function actuationOf(segment: Segment, actuators: Actuators): StepActuation[] {
  const steps: StepActuation[] = [];
  playActuation(segment, actuators, (states) => steps.push(states));
  return steps;
}

const MANOEUVRE_S = 10;

/** The few stretches in which the actuators move most, with time before the first for a filter to settle. */
export function manoeuvresOf(segment: Segment, actuators: Actuators, count = 6): Segment {
  const { epochs, periodS, unfit } = segment;
  const [steps, length] = [actuationOf(segment, actuators), Math.round(MANOEUVRE_S / periodS)];
  const candidates = range(Math.round(SETTLING_S / periodS), epochs.length - length, length).map((first) => ({
    spanS: [epochs[first].timeS, epochs[first + length].timeS] as Span,
    movements: range(1, steps[0].length, 2).map((at) =>
      sum(range(first, first + length), (i) => (steps[i][at] - steps[i - 2][at]) ** 2),
    ),
  }));
  const chosen: typeof candidates = [];
  const isOpen = (each: (typeof chosen)[number]): boolean =>
    !chosen.includes(each) && !unfit.some(({ spanS }) => overlap(spanS, each.spanS));
  while (chosen.length < count) {
    // A product, so that moving every actuator beats moving one of them hard.
    const next = greatest(candidates.filter(isOpen), (each) =>
      sum(each.movements, (movement, i) =>
        Math.log(1e-6 + movement + sum(chosen, ({ movements }) => movements[i])),
      ),
    );
    if (!next) return segment;
    chosen.push(next);
  }
  const spansS = merged(chosen.map(({ spanS }) => spanS));
  spansS[0] = [spansS[0][0] - SETTLING_S, spansS[0][1]];
  const between = pairs(spansS, (a, b): LeftOut => ({
    flight: segment.reference.name,
    spanS: [a[1], b[0]],
    reason: 'unexplained',
  }));
  return {
    ...segment,
    epochs: epochs.filter(({ timeS }) => isWithin(spansS, timeS)),
    unfit: [...unfit, ...between],
  };
}

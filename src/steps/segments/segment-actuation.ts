import type { Span } from '../../flight/flight.js';
import type { Actuators } from '../../model/platform.js';
import { Actuation, inputsOf, type StepActuation } from '../../navigation/actuation.js';
import { replay, withChannels, type CommandSample } from '../../navigation/samples.js';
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

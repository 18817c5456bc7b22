import { deviation, mean, quantile, range } from 'd3-array';
import type { Flight, Span } from '../flight/flight.js';
import type { Platform } from '../model/platform.js';
import {
  actuatorsIn,
  CONTROLS,
  isLiftDevice,
  isMotor,
  type ActuatorName,
  type SteeringRole,
} from '../model/terms.js';
import type { Fault } from './fault.js';
import { CELL_S, heldSignal } from './signals.js';
import { FROZEN_COMMAND_S } from './thresholds.js';

/** What an actuator was told to do, through its map. */
export interface Commanded {
  readonly name: ActuatorName;
  readonly signal: Float64Array;
  /** With the platform's delay and lag. */
  readonly expectedLagS: number;
  readonly channels: ReadonlyMap<string, Float64Array>;
}

const SPEED_OF_SOUND_MPS = 340;

/** An actuator whose channels are not all in the log is left to the step that needs them. */
export function commandedOf({ actuators }: Platform, flight: Flight, cellsS: Float64Array): Commanded[] {
  return actuatorsIn(actuators).flatMap(([name, actuator]) => {
    const signal = cellsS.map(() => actuator.shift);
    const channels = new Map<string, Float64Array>();
    for (const [channel, weight] of Object.entries(actuator.channels)) {
      const series = flight.commands.get(channel);
      if (!series) return [];
      const values = heldSignal(series, cellsS);
      values.forEach((value, cell) => (signal[cell] += weight * value));
      if (weight !== 0) channels.set(channel, values);
    }
    return [{ name, signal, channels, expectedLagS: -actuator.delayS - actuator.timeConstantS }];
  });
}

export type Steering = Commanded & { readonly name: SteeringRole };

/** The controls, and all motors as one. Flaps and spoilers move too seldom for a correlation to tell anything. */
export function steeringOf(all: readonly Commanded[]): Steering[] {
  const motors = all.filter(({ name }) => isMotor(name));
  const together = motors.slice(0, 1).map((first): Steering => ({
    ...first,
    name: 'propeller',
    signal: first.signal.map((_, cell) => mean(motors, ({ signal }) => signal[cell]) ?? NaN),
    channels: new Map(motors.flatMap(({ channels }) => [...channels])),
  }));
  return [
    ...together,
    ...all.filter((each): each is Steering => CONTROLS.some((name) => name === each.name)),
  ];
}

export const channelList = ({ channels }: Commanded): string => [...channels.keys()].join(' and ');

export function rangeFaults(commanded: Commanded, { airframe }: Platform): Fault[] {
  const { name, signal } = commanded;
  const [low, middle, high] = [0.05, 0.5, 0.95].map((share) => quantile(signal, share) ?? 0);
  const impossible = isMotor(name)
    ? high < -300 || (middle * airframe.propellerDiameterM) / 2 > 1.5 * SPEED_OF_SOUND_MPS
    : Math.abs(middle) > 1.2 || Math.max(-low, high) > 2.5;
  if (!impossible) return [];
  const expected = isMotor(name)
    ? 'rad/s, which no such propeller turns at'
    : `where its throw is from ${isLiftDevice(name) ? 0 : -1} to 1`;
  return [
    {
      severity: 'fatal',
      code: 'command-range',
      message: `Through its map, ${channelList(commanded)} puts the ${name} at ${low.toPrecision(3)} to ${high.toPrecision(3)} ${expected}.`,
      cure: `Make the weights and shift of actuators.${name} fit the log's unit: microseconds, degrees, radians or a fraction.`,
    },
  ];
}

export const neverMoves = (signal: Float64Array): boolean =>
  (deviation(signal) ?? 0) <= 1e-7 * Math.abs(quantile(signal, 0.5) ?? 0);

/** Runs of cells, as [first, end), over which a channel stands still for a long time. */
export function stillRuns(signal: Float64Array): Span[] {
  const moves = range(1, signal.length).filter(
    (cell) => !(Math.abs(signal[cell] - signal[cell - 1]) <= 1e-7 * Math.abs(signal[cell])),
  );
  const edges = [0, ...moves, signal.length];
  return edges
    .slice(1)
    .flatMap((end, i): Span[] => ((end - edges[i]) * CELL_S >= FROZEN_COMMAND_S ? [[edges[i], end]] : []));
}

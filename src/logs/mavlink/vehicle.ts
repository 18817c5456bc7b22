import type { Parameters } from '../autopilot/parameters.js';
import type { Autopilot } from '../common/recording.js';
import type { Frame, Sender } from './frames.js';
import type { Message, ParameterValue } from './messages.js';

/** One autopilot on a link. */
export interface Vehicle extends Sender {
  readonly system: 'ardupilot' | 'px4';
}

/** Of an autopilot on a link, or in any log. */
export type Configuration = Pick<Autopilot, 'system' | 'parameters'>;

export interface ConfiguredVehicle extends Vehicle {
  readonly parameters: Parameters;
}

export const SYSTEM_TITLES: Readonly<Record<string, string>> = {
  ardupilot: 'ArduPilot',
  px4: 'PX4',
  inav: 'INAV',
};

/** By MAV_AUTOPILOT. */
const SYSTEMS: Readonly<Record<number, Vehicle['system']>> = { 3: 'ardupilot', 12: 'px4' };
/** An antenna tracker and a ground station may name an autopilot too. */
const NO_VEHICLE_TYPES = [5, 6];
const FLOAT_TYPE = 9;

/** Undefined unless the message is an autopilot's heartbeat. */
export function vehicleIn(
  { systemId, componentId }: Frame,
  message: Message | undefined,
): Vehicle | undefined {
  if (message?.name !== 'HEARTBEAT' || NO_VEHICLE_TYPES.includes(message.type)) return undefined;
  const system = SYSTEMS[message.autopilot];
  return system && { systemId, componentId, system };
}

export const isFrom = (frame: Sender, { systemId, componentId }: Sender): boolean =>
  frame.systemId === systemId && frame.componentId === componentId;

export const parameterValue = ({ system }: Vehicle, message: Message<'PARAM_VALUE'>): number =>
  system === 'px4' && message.param_type < FLOAT_TYPE
    ? (message as ParameterValue).param_bits
    : message.param_value;

import { greatest } from 'd3-array';
import { InputError } from '../../errors/input-error.js';
import { FLYING_GROUND_SPEED_MPS } from '../../flight/thresholds.js';
import { versionOf } from '../ulog/px4.js';
import { FIX_TYPES } from './fixes.js';
import { messageIn, type Frame } from './frames.js';
import type { Message, MessageName } from './messages.js';
import { framesOf } from './tlog.js';
import { parameterValue, vehicleIn, type ConfiguredVehicle, type Vehicle } from './vehicle.js';

const TELLING: readonly (MessageName | undefined)[] = [
  'HEARTBEAT',
  'PARAM_VALUE',
  'GPS_RAW_INT',
  'AUTOPILOT_VERSION',
];

export interface LoggedVehicle extends ConfiguredVehicle {
  readonly version?: string;
  /** MAV_TYPE. */
  readonly type?: number;
  /** The system ids of the other autopilots in the log. */
  readonly others: readonly number[];
}

interface Heard {
  frames: number;
  vehicle?: Vehicle & { type?: number };
  version?: string;
  hasFlown?: boolean;
  readonly values: Map<string, Message<'PARAM_VALUE'>>;
}

function note(heard: Heard, frame: Frame): void {
  const message = messageIn(frame) as Message;
  if (message.name === 'HEARTBEAT') {
    const vehicle = vehicleIn(frame, message);
    heard.vehicle ??= vehicle && { ...vehicle, type: message.type };
  } else if (message.name === 'AUTOPILOT_VERSION') heard.version = versionOf(message.flight_sw_version);
  else if (message.name === 'GPS_RAW_INT')
    heard.hasFlown ||= message.fix_type in FIX_TYPES && message.vel / 100 > FLYING_GROUND_SPEED_MPS;
  else if (message.name === 'PARAM_VALUE' && !(heard.hasFlown && heard.values.has(message.param_id)))
    heard.values.set(message.param_id, message);
}

/** The autopilot that sent most of a telemetry log, unless one is named, with its parameters at the first take-off. */
export function surveyTlog(bytes: Uint8Array, file: string, systemId?: number): LoggedVehicle {
  const senders = new Map<number, Heard>();
  for (const frame of framesOf(bytes)) {
    const key = 256 * frame.systemId + frame.componentId;
    const heard = senders.get(key) ?? { frames: 0, values: new Map() };
    senders.set(key, heard);
    heard.frames++;
    if (TELLING.includes(frame.layout?.name)) note(heard, frame);
  }
  const autopilots = [...senders.values()].filter(({ vehicle }) => vehicle);
  const { vehicle, version, values } =
    greatest(
      autopilots.filter(({ vehicle }) => (systemId ?? vehicle!.systemId) === vehicle!.systemId),
      ({ frames }) => frames,
    ) ?? {};
  if (!vehicle || !values)
    throw new InputError(
      `this telemetry log (.tlog) has no heartbeat of ArduPilot or PX4${systemId ? ` from system ${systemId}` : ''}`,
      'Give a log in which the aircraft was connected, or the .bin or .ulg from its card.',
      { file },
    );
  const parameters = [...values].map(([name, message]) => [name, parameterValue(vehicle, message)] as const);
  return {
    ...vehicle,
    version,
    parameters: new Map(parameters.filter(([, value]) => Number.isFinite(value))),
    others: autopilots.map((each) => each.vehicle!.systemId).filter((id) => id !== vehicle.systemId),
  };
}

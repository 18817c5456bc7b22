import { textIn, viewOf } from '../autopilot/messages.js';

// The MAVLink messages that are read or sent, with their fields in the order of the wire.

type Scalar = 'uint8' | 'int16' | 'uint16' | 'int32' | 'uint32' | 'uint64' | 'int8' | 'float';
type FieldType = Scalar | `${Scalar}[${number}]` | `char[${number}]`;
type Fields = Readonly<Record<string, FieldType>>;

const all = <const Name extends string, Type extends FieldType>(
  type: Type,
  ...names: Name[]
): Record<Name, Type> => Object.fromEntries(names.map((name) => [name, type])) as Record<Name, Type>;

const INERTIAL = ['xacc', 'yacc', 'zacc', 'xgyro', 'ygyro', 'zgyro', 'xmag', 'ymag', 'zmag'] as const;
export const SERVO_FIELDS = Array.from({ length: 16 }, (_, i) => `servo${i + 1}_raw` as const);
const TARGET = all('uint8', 'target_system', 'target_component');
const FIX = {
  place: { time_usec: 'uint64', ...all('int32', 'lat', 'lon', 'alt') },
  motion: { ...all('uint16', 'eph', 'epv', 'vel', 'cog'), ...all('uint8', 'fix_type', 'satellites_visible') },
  accuracy: { alt_ellipsoid: 'int32', ...all('uint32', 'h_acc', 'v_acc') },
} as const;
const PRESSURE = {
  time_boot_ms: 'uint32',
  ...all('float', 'press_abs', 'press_diff'),
  temperature: 'int16',
} as const;
const ESCS = {
  ...all('uint16[4]', 'voltage', 'current', 'totalcurrent', 'rpm', 'count'),
  temperature: 'uint8[4]',
} as const;

/** The id, the fields, and as many of the extensions as are used. */
const DEFINITIONS = {
  HEARTBEAT: [
    0,
    {
      custom_mode: 'uint32',
      ...all('uint8', 'type', 'autopilot', 'base_mode', 'system_status', 'mavlink_version'),
    },
    {},
  ],
  SYS_STATUS: [
    1,
    {
      ...all(
        'uint32',
        'onboard_control_sensors_present',
        'onboard_control_sensors_enabled',
        'onboard_control_sensors_health',
      ),
      ...all('uint16', 'load', 'voltage_battery'),
      current_battery: 'int16',
      ...all(
        'uint16',
        'drop_rate_comm',
        'errors_comm',
        'errors_count1',
        'errors_count2',
        'errors_count3',
        'errors_count4',
      ),
      battery_remaining: 'int8',
    },
    {},
  ],
  SYSTEM_TIME: [2, { time_unix_usec: 'uint64', time_boot_ms: 'uint32' }, {}],
  PARAM_REQUEST_READ: [20, { param_index: 'int16', ...TARGET, param_id: 'char[16]' }, {}],
  PARAM_REQUEST_LIST: [21, TARGET, {}],
  PARAM_VALUE: [
    22,
    {
      param_value: 'float',
      ...all('uint16', 'param_count', 'param_index'),
      param_id: 'char[16]',
      param_type: 'uint8',
    },
    {},
  ],
  GPS_RAW_INT: [24, { ...FIX.place, ...FIX.motion }, FIX.accuracy],
  SCALED_IMU: [26, { time_boot_ms: 'uint32', ...all('int16', ...INERTIAL) }, {}],
  RAW_IMU: [27, { time_usec: 'uint64', ...all('int16', ...INERTIAL) }, { id: 'uint8' }],
  SCALED_PRESSURE: [29, PRESSURE, { temperature_press_diff: 'int16' }],
  GLOBAL_POSITION_INT: [
    33,
    {
      time_boot_ms: 'uint32',
      ...all('int32', 'lat', 'lon', 'alt', 'relative_alt'),
      ...all('int16', 'vx', 'vy', 'vz'),
      hdg: 'uint16',
    },
    {},
  ],
  SERVO_OUTPUT_RAW: [
    36,
    { time_usec: 'uint32', ...all('uint16', ...SERVO_FIELDS.slice(0, 8)), port: 'uint8' },
    all('uint16', ...SERVO_FIELDS.slice(8)),
  ],
  COMMAND_LONG: [
    76,
    {
      ...all('float', 'param1', 'param2', 'param3', 'param4', 'param5', 'param6', 'param7'),
      command: 'uint16',
      ...TARGET,
      confirmation: 'uint8',
    },
    {},
  ],
  HIGHRES_IMU: [
    105,
    {
      time_usec: 'uint64',
      ...all('float', ...INERTIAL, 'abs_pressure', 'diff_pressure', 'pressure_alt', 'temperature'),
      fields_updated: 'uint16',
    },
    {},
  ],
  GPS2_RAW: [
    124,
    { ...FIX.place, dgps_age: 'uint32', ...FIX.motion, dgps_numch: 'uint8' },
    { yaw: 'uint16', ...FIX.accuracy },
  ],
  SCALED_PRESSURE2: [137, PRESSURE, { temperature_press_diff: 'int16' }],
  AUTOPILOT_VERSION: [
    148,
    {
      ...all('uint64', 'capabilities', 'uid'),
      ...all('uint32', 'flight_sw_version', 'middleware_sw_version', 'os_sw_version', 'board_version'),
      ...all('uint16', 'vendor_id', 'product_id'),
      ...all('uint8[8]', 'flight_custom_version', 'middleware_custom_version', 'os_custom_version'),
    },
    {},
  ],
  RPM: [226, all('float', 'rpm1', 'rpm2'), {}],
  GPS_INPUT: [
    232,
    {
      time_usec: 'uint64',
      time_week_ms: 'uint32',
      ...all('int32', 'lat', 'lon'),
      ...all(
        'float',
        'alt',
        'hdop',
        'vdop',
        'vn',
        've',
        'vd',
        'speed_accuracy',
        'horiz_accuracy',
        'vert_accuracy',
      ),
      ...all('uint16', 'ignore_flags', 'time_week'),
      ...all('uint8', 'gps_id', 'fix_type', 'satellites_visible'),
    },
    {},
  ],
  ESC_STATUS: [
    291,
    { time_usec: 'uint64', rpm: 'int32[4]', ...all('float[4]', 'voltage', 'current'), index: 'uint8' },
    {},
  ],
  GLOBAL_POSITION_SENSOR: [
    296,
    {
      time_usec: 'uint64',
      processing_time: 'uint32',
      ...all('int32', 'lat', 'lon'),
      ...all('float', 'alt_ellipsoid', 'alt', 'eph', 'epv'),
      ...TARGET,
      ...all('uint8', 'id', 'source', 'flags'),
    },
    {},
  ],
  RAW_RPM: [339, { frequency: 'float', index: 'uint8' }, {}],
  ESC_TELEMETRY_1_TO_4: [11030, ESCS, {}],
  ESC_TELEMETRY_5_TO_8: [11031, ESCS, {}],
} as const satisfies Record<string, readonly [id: number, fields: Fields, extensions: Fields]>;

type Definitions = typeof DEFINITIONS;
export type MessageName = keyof Definitions;
type Values<Types> = {
  readonly [Field in keyof Types]: Types[Field] extends Scalar
    ? number
    : Types[Field] extends `char${string}`
      ? string
      : readonly number[];
};
export type Message<Name extends MessageName = MessageName> = {
  [Each in Name]: { readonly name: Each } & Values<Definitions[Each][1]> & Values<Definitions[Each][2]>;
}[Name];
/** A field that is left out is zero. */
export type Outgoing = {
  [Name in MessageName]: { readonly name: Name } & Partial<Message<Name>>;
}[MessageName];

type Access = readonly [
  bytes: number,
  read: (view: DataView, at: number) => number,
  write: (view: DataView, at: number, value: number) => void,
];

const ACCESS: Readonly<Record<Scalar | 'char', Access>> = {
  char: [1, (view, at) => view.getUint8(at), (view, at, value) => view.setUint8(at, value)],
  uint8: [1, (view, at) => view.getUint8(at), (view, at, value) => view.setUint8(at, value)],
  int8: [1, (view, at) => view.getInt8(at), (view, at, value) => view.setInt8(at, value)],
  uint16: [2, (view, at) => view.getUint16(at, true), (view, at, value) => view.setUint16(at, value, true)],
  int16: [2, (view, at) => view.getInt16(at, true), (view, at, value) => view.setInt16(at, value, true)],
  uint32: [4, (view, at) => view.getUint32(at, true), (view, at, value) => view.setUint32(at, value, true)],
  int32: [4, (view, at) => view.getInt32(at, true), (view, at, value) => view.setInt32(at, value, true)],
  float: [4, (view, at) => view.getFloat32(at, true), (view, at, value) => view.setFloat32(at, value, true)],
  uint64: [
    8,
    (view, at) => view.getUint32(at, true) + 2 ** 32 * view.getUint32(at + 4, true),
    (view, at, value) => view.setBigUint64(at, BigInt(Math.round(value)), true),
  ],
};

/** CRC-16/MCRF4XX, carried on by one byte. */
export function crcWith(crc: number, byte: number): number {
  const low = (byte ^ crc) & 255;
  const mixed = (low ^ (low << 4)) & 255;
  return (crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4);
}

export const CRC_START = 0xffff;
const codesOf = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));

export interface Layout {
  readonly name: MessageName;
  readonly id: number;
  /** A digest of the definition, with which every frame's checksum ends. */
  readonly crcExtra: number;
  readonly fields: readonly { name: string; type: keyof typeof ACCESS; count: number; offset: number }[];
}

function layoutFrom(name: MessageName): Layout {
  const [id, base, extensions] = DEFINITIONS[name];
  let end = 0;
  const fields = Object.entries<FieldType>({ ...base, ...extensions }).map(([field, spec]) => {
    const [type, count = 0] = spec.split(/[[\]]/) as [keyof typeof ACCESS, string?];
    const offset = end;
    end += ACCESS[type][0] * (Number(count) || 1);
    return { name: field, type, count: Number(count), offset };
  });
  const digested = fields
    .filter((field) => field.name in base)
    .flatMap(({ name, type, count }) => [
      ...codesOf(`${type}${/int/.test(type) ? '_t' : ''} ${name} `),
      ...(count ? [count] : []),
    ]);
  const crc = [...codesOf(`${name} `), ...digested].reduce(crcWith, CRC_START);
  return { name, id, crcExtra: (crc & 255) ^ (crc >> 8), fields };
}

export const LAYOUTS: ReadonlyMap<number, Layout> = new Map(
  (Object.keys(DEFINITIONS) as MessageName[]).map(layoutFrom).map((layout) => [layout.id, layout]),
);
export const idOf = (name: MessageName): number => DEFINITIONS[name][0];

const scratch = new Uint8Array(255);
const scratchView = viewOf(scratch);
/** PX4 packs an integer's bytes into the float, where they may spell a NaN that no number keeps. */
const PARAMETER_BITS = 'param_bits';
export type ParameterValue = Message<'PARAM_VALUE'> & { readonly [PARAMETER_BITS]: number };

/** MAVLink 2 leaves out the zeros at a payload's end. */
export function decodePayload({ name, fields }: Layout, payload: Uint8Array): Message {
  scratch.fill(0, payload.length).set(payload);
  const message: Record<string, unknown> = { name };
  for (const { name, type, count, offset } of fields) {
    const [bytes, read] = ACCESS[type];
    if (count === 0) message[name] = read(scratchView, offset);
    else if (type === 'char') message[name] = textIn(scratch, offset, offset + count);
    else message[name] = Array.from({ length: count }, (_, i) => read(scratchView, offset + i * bytes));
  }
  if (name === 'PARAM_VALUE') message[PARAMETER_BITS] = scratchView.getInt32(0, true);
  return message as Message;
}

export function encodePayload(message: Outgoing): Uint8Array {
  scratch.fill(0);
  for (const { name, type, count, offset } of LAYOUTS.get(idOf(message.name))!.fields) {
    const [bytes, , write] = ACCESS[type];
    const value = (message as Record<string, number | string | readonly number[]>)[name] ?? 0;
    if (typeof value === 'number') write(scratchView, offset, value);
    else
      (typeof value === 'string' ? codesOf(value) : value)
        .slice(0, count)
        .forEach((each, i) => write(scratchView, offset + i * bytes, each));
  }
  let length = scratch.length;
  while (length > 1 && scratch[length - 1] === 0) length--;
  return scratch.slice(0, length);
}

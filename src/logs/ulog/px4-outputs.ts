import { range } from 'd3-array';
import type { Exclusion } from '../../flight/airborne.js';
import type { Series } from '../../flight/flight.js';
import { triple, type Vec3 } from '../../math/vector.js';
import type { LoggedOutput } from '../autopilot/assemble.js';
import type { Messages } from '../autopilot/messages.js';
import { ALWAYS_HOVERING, exclusionsWhere } from '../autopilot/phases.js';
import { Sampler } from '../autopilot/samples.js';
import { seriesOf } from '../autopilot/streams.js';
import type { Deploys, MotorRole, Output } from '../common/recording.js';
import { linear } from '../common/rows.js';
import { isTailsitter, stampsS, type Px4Log, type Px4Settings } from './px4-log.js';

/** By CA_SV_CSn_TYPE: the torque of an upward (or, for a rudder, rightward) deflection, where no parameter gives it. */
const SURFACE_EFFECTS: Readonly<Record<number, Vec3>> = {
  1: [-0.5, 0, 0], // ailerons, left and right
  2: [0.5, 0, 0],
  3: [0, 1, 0], // elevator
  4: [0, 0, 1], // rudder
  5: [-0.5, 0.5, 0], // elevons
  6: [0.5, 0.5, 0],
  7: [0, 0.5, 0.5], // V-tail
  8: [0, 0.5, -0.5],
  13: [0, 0.5, -0.5], // A-tail
  14: [0, 0.5, 0.5],
  15: [1, 0, 0], // both ailerons on one channel
};
/** Flaps, airbrake and spoilers, as PX4 moved them before it had parameters for that. */
const DEVICE_TYPES: Readonly<Record<number, Deploys>> = {
  9: { flap: 1 },
  10: { flap: -1 },
  11: { spoiler: 1 },
  17: { spoiler: 1 },
  18: { spoiler: 1 },
};
const STEERING_WHEEL_TYPE = 16;
const [FIXED_WING_AIRFRAME, STANDARD_VTOL_AIRFRAME, TILTROTOR_AIRFRAME] = [1, 2, 3];
const FIXED_WING_MAV_TYPE = 1;
const VTOL_FIXED_WING_STATE = 4;
const MOST_CHANNELS = 16;
/** By PWM_MAIN_FUNCn: the sticks, the flap switch and six auxiliary channels. */
const PASS_THROUGH = range(402, 413);

function fieldOf(
  sampler: Sampler,
  topic: Messages | undefined,
  limit: number,
  ...names: string[]
): Series | undefined {
  const values = topic?.column(...names);
  return values && seriesOf(sampler, stampsS(topic!), [values, -limit, limit]);
}

export function servoRole(ulog: Px4Settings, index: number): Output['role'] {
  const { parameters } = ulog;
  const type = parameters.get(`CA_SV_CS${index}_TYPE`);
  if (type === undefined) return { kind: 'unknown' };
  if (type === STEERING_WHEEL_TYPE || index >= (parameters.get('CA_SV_CS_COUNT') ?? Infinity))
    return { kind: 'other' };
  const [flap, spoiler] = ['FLAP', 'SPOIL'].map((name) => parameters.get(`CA_SV_CS${index}_${name}`));
  const deploys = flap || spoiler ? { flap, spoiler } : undefined;
  if (type in DEVICE_TYPES)
    return { kind: 'flap', deploys: deploys ?? (flap === undefined ? DEVICE_TYPES[type] : {}) };
  const [roll, pitch, yaw] = triple((axis) => parameters.get(`CA_SV_CS${index}_TRQ_${'RPY'[axis]}`) ?? 0);
  const given: Vec3 = isTailsitter(ulog) ? [0 - yaw, pitch, roll] : [roll, pitch, yaw];
  const effect = given.some(Boolean) ? given : SURFACE_EFFECTS[type];
  if (effect) return { kind: 'surface', effect, ...(deploys && { deploys }) };
  // A custom surface without torques may still move the aircraft.
  return deploys ? { kind: 'flap', deploys } : { kind: 'unknown' };
}

/** Only a standard VTOL's axes are read by PX4; on the others a motor pulls forward in fixed-wing flight. */
function mountingOf(ulog: Px4Settings, index: number): Partial<MotorRole> {
  const { parameters } = ulog;
  const setting = (name: string, rotor = index): number => parameters.get(`CA_ROTOR${rotor}_${name}`) ?? 0;
  const [[x, y, z], axis] = ['P', 'A'].map((stem) => triple((each) => setting(stem + 'XYZ'[each])));
  const isTilted = parameters.get('CA_AIRFRAME') === STANDARD_VTOL_AIRFRAME && (axis[1] || axis[2]);
  // The moment coefficient is positive unless someone has thought about it.
  const hasSenses = range(parameters.get('CA_ROTOR_COUNT') ?? 0).some(
    (rotor) => pullsForward(ulog, rotor) && setting('KM', rotor) < 0,
  );
  return {
    ...((x || y || z) && { positionBodyM: isTailsitter(ulog) ? [0 - z, y, x] : [x, y, z] }),
    ...(y && { side: y < 0 ? -1 : 1 }),
    ...(isTilted && { directionBody: axis }),
    // Positive is anticlockwise as seen from ahead.
    ...(hasSenses && setting('KM') && { rotation: setting('KM') > 0 ? 'cw' : 'ccw' }),
  };
}

function pullsForward({ parameters }: Px4Settings, index: number): boolean {
  const airframe = parameters.get('CA_AIRFRAME');
  if (airframe === STANDARD_VTOL_AIRFRAME) return (parameters.get(`CA_ROTOR${index}_AX`) ?? 0) > 0.5;
  return airframe !== TILTROTOR_AIRFRAME || (parameters.get(`CA_ROTOR${index}_TILT`) ?? 0) > 0;
}

export function motorRole(ulog: Px4Settings, index: number): Output['role'] {
  const reverses = ((ulog.parameters.get('CA_R_REV') ?? 0) & (1 << index)) !== 0;
  return pullsForward(ulog, index)
    ? { kind: 'motor', ...mountingOf(ulog, index), ...(reverses && { reverses }) }
    : { kind: 'lift-motor' };
}

/** Control allocation's normalised commands. */
function allocated(sampler: Sampler, ulog: Px4Log): LoggedOutput[] {
  const [servos, motors] = [ulog.topic('actuator_servos'), ulog.topic('actuator_motors')];
  return range(MOST_CHANNELS).flatMap((index) => {
    const outputs: LoggedOutput[] = [];
    const servo = fieldOf(sampler, servos, 10, `control[${index}]`);
    const surface = servoRole(ulog, index);
    // A flap's position counts from its trim.
    const neutral = 'deploys' in surface ? (ulog.parameters.get(`CA_SV_CS${index}_TRIM`) ?? 0) : 0;
    if (servo)
      outputs.push({
        channel: `servo${index + 1}`,
        series: servo,
        neutral,
        travel: 1,
        role: surface,
      });
    const thrust = motors?.column(`control[${index}]`);
    // NaN stops a motor, in flight too.
    const motor =
      thrust?.some(Number.isFinite) &&
      seriesOf(sampler, stampsS(motors!), [thrust.map((value) => value || 0), -10, 10]);
    const role = motorRole(ulog, index);
    if (motor) outputs.push({ channel: `motor${index + 1}`, series: motor, neutral: 0, travel: 1, role });
    return outputs;
  });
}

/** What the drivers sent. Their roles were in a mixer file, which the log does not hold. */
function driven(sampler: Sampler, ulog: Px4Log): LoggedOutput[] {
  return range(3).flatMap((instance) => {
    const topic = ulog.topic('actuator_outputs', instance);
    const count = Math.min(MOST_CHANNELS, topic?.column('noutputs')?.at(-1) ?? MOST_CHANNELS);
    return range(count).flatMap((index): LoggedOutput[] => {
      const series = fieldOf(sampler, topic, 1e5, `output[${index}]`);
      const channel = `output${['', '_b', '_c'][instance]}${index + 1}`;
      return series?.values.some(Boolean)
        ? [{ channel, series, neutral: 1500, travel: 500, role: { kind: 'unknown' } }]
        : [];
    });
  });
}

/** Outputs that a stick or switch drives directly are in no topic of control allocation. The main bus is instance 0. */
function passedThrough(ulog: Px4Log): LoggedOutput[] {
  const moves = ({ series: { values } }: LoggedOutput): boolean =>
    values.some((value) => value !== values[0]);
  const channels = range(1, MOST_CHANNELS + 1).flatMap((number) =>
    Object.entries({ MAIN: 'output', AUX: 'output_b' }).flatMap(([bus, stem]) =>
      PASS_THROUGH.includes(ulog.parameters.get(`PWM_${bus}_FUNC${number}`) ?? 0) ? [stem + number] : [],
    ),
  );
  return channels.length > 0
    ? driven(new Sampler(), ulog).filter((output) => channels.includes(output.channel) && moves(output))
    : [];
}

function propellerSpeeds(sampler: Sampler, ulog: Px4Log): LoggedOutput[] {
  const escs = ulog.topic('esc_status');
  const speeds = [
    ['rpm1', fieldOf(sampler, ulog.topic('rpm'), 2e5, 'rpm_estimate', 'indicated_frequency_rpm')] as const,
    ...range(8).map(
      (index) => [`esc${index + 1}_rpm`, fieldOf(sampler, escs, 2e5, `esc[${index}].esc_rpm`)] as const,
    ),
  ];
  return speeds.flatMap(([channel, series]): LoggedOutput[] =>
    series?.values.some(Boolean)
      ? [{ channel, series, neutral: 0, travel: 1, role: { kind: 'propeller-speed' } }]
      : [],
  );
}

export function px4Outputs(sampler: Sampler, ulog: Px4Log): LoggedOutput[] {
  const normalised = allocated(sampler, ulog);
  const hasServos = normalised.some(({ channel }) => channel.startsWith('servo'));
  const raw = hasServos ? [] : driven(sampler, ulog);
  const chosen = raw.length > 0 ? raw : [...normalised, ...passedThrough(ulog)];
  return [...chosen, ...propellerSpeeds(sampler, ulog)];
}

/** A VTOL's fixed-wing controllers write to instance or group 1. */
export function px4Demands(sampler: Sampler, ulog: Px4Log): Series[] {
  const torque = ulog.topic('vehicle_torque_setpoint', 1) ?? ulog.topic('vehicle_torque_setpoint');
  const controls = ulog.topic('actuator_controls_1') ?? ulog.topic('actuator_controls_0');
  const demands = torque
    ? [
        ...triple((axis) => fieldOf(sampler, torque, 100, `xyz[${axis}]`)),
        fieldOf(sampler, ulog.topic('vehicle_thrust_setpoint'), 100, 'xyz[0]'),
      ]
    : range(4).map((index) => fieldOf(sampler, controls, 100, `control[${index}]`));
  return demands.filter((demand) => demand !== undefined);
}

export function px4Flaps(sampler: Sampler, ulog: Px4Log, outputs: readonly LoggedOutput[]): Series[] {
  const setpoints = [
    ...['flaps_setpoint', 'spoilers_setpoint'].map((name) =>
      fieldOf(sampler, ulog.topic(name), 10, 'normalized_setpoint'),
    ),
    fieldOf(sampler, ulog.topic('actuator_controls_0'), 10, 'control[4]'),
  ].filter((series) => series !== undefined);
  if (setpoints.length > 0) return setpoints;
  const surfaces = outputs.filter(({ role }) => role.kind === 'flap');
  return surfaces.map(({ series }) => ({ timeS: series.timeS, values: linear(series.values, 0.5, 0.5) }));
}

export function px4Hover(ulog: Px4Log): Exclusion[] {
  // States repeat their stamps when they change twice at once, which is no damage to report.
  const state = (topic: string, name: string): Series | undefined =>
    fieldOf(new Sampler(), ulog.topic(topic), 255, name);
  const vtolState = state('vtol_vehicle_status', 'vehicle_vtol_state');
  if (vtolState) return exclusionsWhere(vtolState, 'hover', (value) => value !== VTOL_FIXED_WING_STATE);
  const flags = [
    state('vtol_vehicle_status', 'vtol_in_rw_mode'),
    state('vtol_vehicle_status', 'vtol_in_trans_mode'),
    state('vehicle_status', 'is_rotary_wing'),
    state('vehicle_status', 'in_transition_mode'),
  ].flatMap((flag) => exclusionsWhere(flag, 'hover', Boolean));
  const type = state('vehicle_status', 'vehicle_type');
  // Type 1 is rotary, but some builds of 2025 used it for fixed wings: the airframe's parameters decide.
  const { parameters } = ulog;
  const isPlane = parameters.has('MAV_TYPE')
    ? parameters.get('MAV_TYPE') === FIXED_WING_MAV_TYPE
    : parameters.get('CA_AIRFRAME') === FIXED_WING_AIRFRAME;
  if (isPlane) return [];
  const isCopter = !type && [2, 3, 4, 13, 14, 15].includes(parameters.get('MAV_TYPE') ?? 0);
  return isCopter ? [ALWAYS_HOVERING] : [...flags, ...exclusionsWhere(type, 'hover', (value) => value === 1)];
}

import { range } from 'd3-array';
import type { Exclusion } from '../../flight/airborne.js';
import type { Series } from '../../flight/flight.js';
import type { Vec3 } from '../../math/vector.js';
import type { LoggedOutput } from '../autopilot/assemble.js';
import type { Parameters } from '../autopilot/parameters.js';
import { exclusionsWhere, travelled } from '../autopilot/phases.js';
import type { Sampler } from '../autopilot/samples.js';
import { seriesOf, times } from '../autopilot/streams.js';
import type { Deploys, Output } from '../common/recording.js';
import type { Source } from './ardupilot-sensors.js';
import type { Dataflash } from './container.js';
import { instancesOf, stampsS } from './instances.js';

/** By SERVOn_FUNCTION: what positive travel does, from the mixers in ArduPlane's servos.cpp. */
const SURFACE_EFFECTS: Readonly<Record<number, Vec3>> = {
  4: [1, 0, 0], // aileron
  19: [0, 1, 0], // elevator
  21: [0, 0, 1], // rudder
  77: [-1, 1, 0], // elevons
  78: [1, 1, 0],
  79: [0, 1, 1], // V-tail
  80: [0, 1, -1],
};
/** Both rise to roll right, so the left one rises and the right one falls as they droop. */
const FLAPERONS: Readonly<Record<number, number>> = { 24: 1, 25: -1 };
/** Differential spoilers, by the side that they are on. Their drag is no linear rudder. */
const OUTER_SPOILERS: Readonly<Record<number, number>> = { 16: -1, 17: 1 };
const INNER_SPOILERS: Readonly<Record<number, number>> = { 86: -1, 87: 1 };
const SPOILER_OPTIONS = { pitches: 1, innerRolls: 2, progressive: 4, usual: 3 };
/** The RCn_OPTION of a switch that changes the crow's mix in flight. */
const CROW_SELECT = 87;
/** A stick or a script drives these, and 0 is left to a mission, so the log does not say what they move. */
const UNDECLARED = [0, 1, ...range(51, 67), ...range(94, 110), ...range(140, 156)];
const THROTTLES = [70, 73, 74];
const THROTTLE_SIDES: Readonly<Record<number, -1 | 1>> = { 73: -1, 74: 1 };
/** Flap, automatic flap and airbrake. */
const DEVICES: Readonly<Record<number, Deploys>> = { 2: { flap: 1 }, 3: { flap: 1 }, 110: { spoiler: 1 } };
/** A quadplane's motors 1 to 12. */
const LIFT_MOTORS = [...range(33, 41), ...range(82, 86)];
/** QSTABILIZE to QACRO. */
const HOVER_MODES = range(17, 24);
/** Of their range: above the speed at which armed motors idle. */
const LIFTING = 0.2;

/** Crow raises the outer pair and lowers the inner one. Where the two always move together, they are one flap. */
function differentialSpoiler(parameters: Parameters, code: number): Output['role'] {
  const options = parameters.get('DSPOILER_OPTS') ?? SPOILER_OPTIONS.usual;
  const [outer, inner] = [1, 2].map(
    (pair) => Math.max(0, parameters.get(`DSPOILER_CROW_W${pair}`) ?? 0) / 100,
  );
  const [pitches, innerRolls] = [options & SPOILER_OPTIONS.pitches, options & SPOILER_OPTIONS.innerRolls];
  const moveApart =
    options & SPOILER_OPTIONS.progressive ||
    range(1, 17).some((number) => parameters.get(`RC${number}_OPTION`) === CROW_SELECT);
  // Split elevons add no camber, since their mean is the elevator.
  const lowers = pitches && innerRolls ? 'spoiler' : 'flap';
  const raises = !pitches && (moveApart || !inner) ? 'spoiler' : lowers;
  const deploys: Deploys = code in OUTER_SPOILERS ? { [raises]: outer } : { [lowers]: -inner };
  const side = OUTER_SPOILERS[code] ?? (innerRolls ? INNER_SPOILERS[code] : undefined);
  if (side)
    return { kind: 'surface', effect: [side, pitches ? 1 : 0, 0], ...(outer + inner > 0 && { deploys }) };
  return inner ? { kind: 'flap', deploys } : { kind: 'unknown' };
}

function roleOf(parameters: Parameters, code: number | undefined): Output['role'] {
  if (code === undefined || UNDECLARED.includes(code)) return { kind: 'unknown' };
  if (code in OUTER_SPOILERS || code in INNER_SPOILERS) return differentialSpoiler(parameters, code);
  if (code in FLAPERONS) return { kind: 'surface', effect: [1, 0, 0], deploys: { flap: FLAPERONS[code] } };
  if (code in SURFACE_EFFECTS) return { kind: 'surface', effect: SURFACE_EFFECTS[code] };
  if (code in DEVICES) return { kind: 'flap', deploys: DEVICES[code] };
  if (THROTTLES.includes(code))
    return { kind: 'motor', ...(code in THROTTLE_SIDES && { side: THROTTLE_SIDES[code] }) };
  const motor = LIFT_MOTORS.indexOf(code);
  if (motor < 0) return { kind: 'other' };
  const forwardMask = (parameters.get('Q_TILT_MASK') ?? 0) | (parameters.get('Q_TAILSIT_MOTMX') ?? 0);
  return { kind: forwardMask & (1 << motor) ? 'motor' : 'lift-motor' };
}

/**
 * Channels stay in microseconds, in which a servo is linear: ArduPilot's own scale has a kink at the trim,
 * which moves in flight.
 */
export function servoOutput(parameters: Parameters, number: number): Output {
  const setting = (name: string): number | undefined => parameters.get(`SERVO${number}_${name}`);
  const role = roleOf(parameters, setting('FUNCTION'));
  const [lowUs, highUs, trimUs] = [setting('MIN') ?? 1000, setting('MAX') ?? 2000, setting('TRIM') ?? 1500];
  const rangeUs = (highUs > lowUs ? highUs - lowUs : 1000) * (setting('REVERSED') ? -1 : 1);
  const [idleUs, fullUs] = rangeUs > 0 ? [lowUs, highUs] : [highUs, lowUs];
  // With reverse thrust, the throttle is a surface about its trim.
  const reverses =
    THROTTLES.includes(setting('FUNCTION') ?? 0) && (parameters.get('THR_MIN') ?? 0) < 0 && trimUs !== fullUs;
  const isCentred =
    role.kind === 'surface' || role.kind === 'unknown' || (setting('FUNCTION') ?? 0) in INNER_SPOILERS;
  return {
    channel: `servo${number}`,
    role: reverses && role.kind === 'motor' ? { ...role, reverses } : role,
    neutral: isCentred || reverses ? trimUs : idleUs,
    travel: reverses ? fullUs - trimUs : isCentred ? rangeUs / 2 : rangeUs,
  };
}

function outputOf({ parameters, history }: Source, number: number, { timeS, values }: Series): LoggedOutput {
  const [output, reversal] = [servoOutput(parameters, number), `SERVO${number}_REVERSED`];
  // A servo that was reversed between flights had its linkage changed, so its pulses meant the opposite.
  const mirrored = (pulseUs: number, row: number): number =>
    history.valueAt(reversal, timeS[row]) === parameters.get(reversal)
      ? pulseUs
      : 2 * output.neutral - pulseUs;
  const wasReversed = output.role.kind === 'surface' && history.changes(reversal);
  return { ...output, series: { timeS, values: wasReversed ? values.map(mirrored) : values } };
}

function propellerSpeeds(sampler: Sampler, log: Dataflash): LoggedOutput[] {
  const speeds: LoggedOutput[] = [];
  function add(channel: string, name: string, field: string, instance?: number): void {
    const messages = log.messages(name);
    const rpm = messages?.column(field);
    if (!messages || !rpm) return;
    const instances = instance === undefined ? undefined : instancesOf(messages);
    if (instance && !instances) return;
    // A sensor without a reading logs -1.
    const keep = (row: number): boolean => rpm[row] >= 0 && (!instances || instances[row] === instance);
    const series = seriesOf(sampler, stampsS(messages), [rpm, 0, 2e5], keep);
    if (series?.values.some(Boolean))
      speeds.push({ channel, series, neutral: 0, travel: 1, role: { kind: 'propeller-speed' } });
  }
  for (const number of [1, 2]) {
    add(`rpm${number}`, 'RPM', `rpm${number}`);
    add(`rpm${number}`, 'RPM', 'RPM', number - 1);
  }
  const escs = log.messages('ESC');
  const escInstances = new Set(escs && (instancesOf(escs) ?? [0]));
  for (const number of range(1, 33)) {
    if (escInstances.has(number - 1)) add(`esc${number}_rpm`, 'ESC', 'RPM', number - 1);
    else add(`esc${number}_rpm`, `ESC${number}`, 'RPM');
  }
  return speeds;
}

export function ardupilotOutputs(source: Source): LoggedOutput[] {
  const { sampler, log, parameters } = source;
  const servos = ['RCOU', 'RCO2', 'RCO3'].flatMap((name) => {
    const messages = log.messages(name);
    const timeS = messages && stampsS(messages);
    return range(1, 33).flatMap((number) => {
      const pulsesUs = messages?.column(`C${number}`, `Ch${number}`, `Chan${number}`);
      // Zero means no pulses, as before the safety switch is pressed.
      const series =
        pulsesUs && seriesOf(sampler, timeS, [pulsesUs, 400, 2600], (row) => pulsesUs[row] !== 0);
      const isIdle =
        parameters.get(`SERVO${number}_FUNCTION`) === 0 &&
        series?.values.every((pulseUs) => pulseUs === series.values[0]);
      return series && !isIdle ? [outputOf(source, number, series)] : [];
    });
  });
  return [...servos, ...propellerSpeeds(sampler, log)];
}

export const flapTravels = (outputs: readonly LoggedOutput[]): Series[] =>
  outputs
    .filter(({ role }) => role.kind === 'flap' && Object.values(role.deploys).includes(1))
    .map(travelled);

/** AETR also shows the flaps of an aircraft that has only flaperons. */
export function ardupilotFlaps(sampler: Sampler, log: Dataflash, outputs: readonly LoggedOutput[]): Series[] {
  const demands = log.messages('AETR');
  const demanded =
    demands && seriesOf(sampler, stampsS(demands), [times(demands.column('Flap'), 0.01), -2, 2]);
  return [...(demanded ? [demanded] : []), ...flapTravels(outputs)];
}

/** Lift motors also run in transitions and to assist slow flight, which no mode shows. */
export const liftExclusions = (outputs: readonly LoggedOutput[]): Exclusion[] =>
  outputs
    .filter(({ role }) => role.kind === 'lift-motor')
    .flatMap((motor) => exclusionsWhere(travelled(motor), 'hover', (share) => share > LIFTING));

export function ardupilotHover(log: Dataflash, outputs: readonly LoggedOutput[]): Exclusion[] {
  const modes = log.messages('MODE');
  const [timeS, values] = [modes && stampsS(modes), modes?.column('ModeNum', 'Mode')];
  return [
    ...exclusionsWhere(timeS && values && { timeS, values }, 'hover', (mode) => HOVER_MODES.includes(mode)),
    ...liftExclusions(outputs),
  ];
}

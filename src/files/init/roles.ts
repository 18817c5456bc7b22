import { extent } from 'd3-array';
import { warning, type Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { BATTERY_CHANNELS, type Flight, type Series } from '../../flight/flight.js';
import { asColumns, rowOf } from '../../flight/series.js';
import type { Output } from '../../logs/common/recording.js';
import { inferOutputs } from '../../logs/infer-outputs.js';
import { rowsWithin } from '../../logs/measures.js';
import { fromEuler, rotate } from '../../math/rotation.js';
import { listed } from '../../text/wording.js';
import { layoutOf, surfaceMap } from './actuators.js';
import { spansOf, type FlownLog } from './flights.js';
import { motorsAmong, runs } from './motors.js';

export interface Roles {
  readonly outputs: readonly Output[];
  /** The channels whose roles were read from the motion. */
  readonly inferred: readonly string[];
  /** Channels that move, and were found to do nothing. */
  readonly idle: readonly string[];
  readonly findings: readonly Finding[];
}

const channelsOf = (outputs: readonly Output[]): string[] => outputs.map(({ channel }) => channel);
const ofKind = (outputs: readonly Output[], ...kinds: Output['role']['kind'][]): Output[] =>
  outputs.filter(({ role }) => kinds.includes(role.kind));

function moves(flown: FlownLog, channel: string): boolean {
  const series = flown.log.commands.get(channel) as Series;
  const [low, high] = extent(rowsWithin(series, spansOf(flown)), (row) => series.values[row]);
  return low !== high;
}

/** With the IMU in the body's axes. */
function levelFlight({ log }: FlownLog): Flight {
  const boresightRad = log.autopilot?.imuBoresightRad;
  if (!boresightRad) return log;
  const { timeS } = log.imu;
  const [specificForceMps2, angularRateRadps] = [log.imu.specificForceMps2, log.imu.angularRateRadps].map(
    (columns) =>
      asColumns(Array.from(timeS, (_, row) => rotate(fromEuler(boresightRad), rowOf(columns, row)))),
  );
  return { ...log, imu: { timeS, specificForceMps2, angularRateRadps } };
}

/** One elevon rolls and pitches the aircraft, but no model can be made without the other. */
function requireTwoControls(outputs: readonly Output[], flown: FlownLog): void {
  const [aileron, elevator] = [0, 1].map((axis) => Object.keys(surfaceMap(outputs, axis)?.channels ?? {}));
  if (elevator.length > 1 || aileron.join() !== elevator.join()) return;
  const still = [...flown.log.commands.keys()].filter((channel) => !moves(flown, channel));
  const stillText =
    still.length > 0 ? `, and ${listed(still)} never ${still.length > 1 ? 'move' : 'moves'} in flight` : '';
  throw new InputError(
    `only one elevon is logged: ${elevator[0]} alone both rolls and pitches the aircraft${stillText}`,
    'Log the outputs of both servos, and fly again.',
    { file: flown.log.source },
  );
}

function refuseWithoutElevator(main: FlownLog, all: readonly FlownLog[]): never {
  const channels = [...main.log.commands.keys()];
  const other = all.find(({ log }) => channels.some((name) => !log.commands.has(name)));
  if (other)
    throw new InputError(
      `its channels are not those of ${main.log.source}`,
      'Give logs of one aircraft and one autopilot.',
      { file: other.log.source },
    );
  throw new InputError(
    `neither the parameters nor the motion show an elevator among the channels ${listed(channels)}`,
    'Log the aileron and the elevator. If they are there, fly doublets on each, or write the calibration file by hand (docs/files.md).',
    { file: main.log.source },
  );
}

/** ArduPilot gives its fourth output to a rudder unless told otherwise, so a flying wing's rudder must show itself. */
function absentRudders(declared: readonly Output[], observed: readonly Output[]): Output[] {
  if (layoutOf(declared) !== 'flying-wing') return [];
  const isRudder = ({ role }: Output): boolean =>
    role.kind === 'surface' && role.effect[0] === 0 && role.effect[1] === 0;
  return declared.filter(
    (own) => isRudder(own) && !observed.some((seen) => seen.channel === own.channel && isRudder(seen)),
  );
}

/** Outputs that are called motors and drive none, and what to tell the user of them. */
function absentMotors(
  outputs: readonly Output[],
  all: readonly FlownLog[],
  isGlider: boolean,
): [Output[], Finding[]] {
  const motors = motorsAmong(outputs);
  if (isGlider) return [motors, []];
  const told = (absent: Output[], reason: string, cure: string): [Output[], Finding[]] => [
    absent,
    absent.length > 0
      ? [
          {
            severity: 'note',
            code: 'no-motor',
            message: `No motor is taken to be on ${listed(channelsOf(absent))}, ${reason}.`,
            cure,
          },
        ]
      : [],
  ];
  const running = motors.filter((motor) => runs(motor, all));
  // ArduPilot keeps its plain throttle on the third output when a left and a right one are added.
  const isPlain = ({ channel }: Output): boolean =>
    all[0].log.autopilot?.system === 'ardupilot' || channel === 'throttle';
  const hasSides = [-1, 1].every((side) => running.some(({ role }) => role.side === side));
  return hasSides
    ? told(
        motors.filter((motor) => !motor.role.side && isPlain(motor)),
        'since there is a left and a right one',
        'If there is one in the middle too, add it under `actuators`.',
      )
    : told(
        motors.filter((motor) => !running.includes(motor)),
        'which stays at idle in flight',
        'To model a motor, give a flight in which it runs.',
      );
}

/** A surface whose sense differs between logs cannot have one map. */
function reversals(all: readonly FlownLog[], outputs: readonly Output[]): Finding[] {
  return all.flatMap(({ log }) => {
    const isReversed = (own: Output): boolean =>
      log.autopilot?.outputs.some(
        ({ channel, travel, role }) =>
          channel === own.channel && role.kind === 'surface' && travel * own.travel < 0,
      ) ?? false;
    const reversed = channelsOf(ofKind(outputs, 'surface').filter(isReversed));
    const message = `${log.source} was flown with ${listed(reversed)} reversed against the other logs.`;
    return reversed.length > 0
      ? [warning('settings-changed', message, 'Calibrate that log on its own.')]
      : [];
  });
}

/** What the outputs that every log has do: as the parameters declare, and else as the motion shows. */
export function rolesOf(main: FlownLog, all: readonly FlownLog[], isGlider = false): Roles {
  const shared = [...main.log.commands.keys()].filter(
    (channel) => !BATTERY_CHANNELS.includes(channel) && all.every(({ log }) => log.commands.has(channel)),
  );
  const logged = main.log.autopilot?.outputs.filter(({ channel }) => shared.includes(channel)) ?? [];
  // Without an elevator, the parameters are not believed of any surface.
  const hasElevator = surfaceMap(logged, 1) !== undefined;
  const declared = hasElevator
    ? logged.filter(({ role }) => role.kind !== 'unknown')
    : ofKind(logged, 'motor', 'propeller-speed', 'lift-motor', 'flap');
  const open = shared.filter((channel) => !channelsOf(declared).includes(channel) && moves(main, channel));
  const acting = channelsOf(ofKind(declared, 'surface', 'motor'));
  const needsMotion = open.length > 0 || absentRudders(declared, []).length > 0;
  const observedIn = (flown: FlownLog, channels: readonly string[]): Output[] =>
    inferOutputs(
      levelFlight(flown),
      [...acting, ...channels],
      spansOf(flown),
      channelsOf(ofKind(declared, 'motor')),
      isGlider,
    );
  const observed = needsMotion ? observedIn(main, open) : [];
  const added = observed.filter(({ channel }) => open.includes(channel));
  // Flaps may have been flown in another log only.
  for (const other of all.filter((flown) => flown !== main)) {
    const known = [...channelsOf([...declared, ...added]), ...open];
    const fresh = shared.filter((channel) => !known.includes(channel) && moves(other, channel));
    if (fresh.length === 0) continue;
    added.push(
      ...ofKind(observedIn(other, [...open, ...fresh]), 'flap').filter(({ channel }) =>
        fresh.includes(channel),
      ),
    );
  }
  const absent = hasElevator ? absentRudders(declared, observed) : [];
  const [unpowered, motorFindings] = absentMotors([...declared, ...added], all, isGlider);
  const outputs = [...declared, ...added].filter((output) => ![...absent, ...unpowered].includes(output));
  if (!surfaceMap(outputs, 1)) refuseWithoutElevator(main, all);
  if (!hasElevator) requireTwoControls(outputs, main);

  const findings = [...motorFindings, ...reversals(all, declared)];
  const inferred = [...new Set(channelsOf(added))];
  if (inferred.length > 0) {
    const message = `The log does not say what ${listed(inferred)} ${inferred.length > 1 ? 'do, so their roles were' : 'does, so its role was'} inferred from the motion.`;
    findings.push(warning('roles-inferred', message, 'Check `actuators` in the file.'));
  }
  if (!isGlider && motorsAmong(outputs).length === 0)
    findings.push(
      warning(
        'no-throttle',
        'No throttle was found, so the aircraft is taken for a glider.',
        'If it is one, `--propeller 0` says so. If not, add `propeller` under `actuators`, and `propeller_diameter_m`.',
      ),
    );
  if (absent.length > 0) {
    const message = `The parameters call ${listed(channelsOf(absent))} a rudder, but this flying wing does not answer it, so it has none.`;
    findings.push({
      severity: 'note',
      code: 'no-rudder',
      message,
      cure: 'If it has one, add it under `actuators`, and fly doublets on it.',
    });
  }
  const unmapped = [
    ...open.filter((channel) => !inferred.includes(channel)),
    ...channelsOf(ofKind(declared, 'other')).filter((channel) => moves(main, channel)),
  ];
  if (unmapped.length > 0) {
    const message = `No actuator follows ${listed(unmapped)}, which ${unmapped.length > 1 ? 'move' : 'moves'} in flight.`;
    findings.push({
      severity: 'note',
      code: 'unmapped-channel',
      message,
      cure: 'If one moves a surface or a motor, add it under `actuators`.',
    });
  }
  return {
    outputs,
    inferred,
    idle: channelsOf([...absent, ...unpowered.filter((motor) => isGlider || moves(main, motor.channel))]),
    findings,
  };
}

import { max, range } from 'd3-array';
import { pearson } from '../fit/correlation.js';
import { linearFit } from '../fit/least-squares.js';
import type { Flight, Span } from '../flight/flight.js';
import { durationS } from '../flight/spans.js';
import { triple, type Vec3 } from '../math/vector.js';
import type { Output } from './common/recording.js';
import {
  HALF_WIDTH_S,
  meanOf,
  movingChannel,
  partialCorrelations,
  RESPONSE_S,
  signalOf,
  type Channel,
  type Signal,
} from './inference/channels.js';
import {
  deviceNamed,
  flaperonsAmong,
  isSwitched,
  liftDevicesOf,
  type Flaperons,
} from './inference/lift-devices.js';
import {
  namedMotors,
  isNamedSpeed,
  motorOutput,
  pushingChannels,
  sideOf,
  type Motion,
} from './inference/motors.js';
import { LEADING_SHARE, LEAST_EFFECT, TWIN_CORRELATION } from './inference/thresholds.js';

const MOST_SAMPLES = 6000;

/** Times spread evenly over the spans. */
export const sampleTimesIn = (spans: readonly Span[]): number[] =>
  spans.flatMap(([startS, endS]) =>
    range(startS + 0.5, endS - 0.5, Math.max(0.05, durationS(spans) / MOST_SAMPLES)),
  );

/** Signs for roll, pitch and yaw, from how strongly each rate answers each channel. */
function surfaceEffects(answers: readonly Vec3[]): Vec3[] {
  const leads = (own: Vec3, axis: number, among: readonly Vec3[]): boolean =>
    Math.abs(own[axis]) > LEADING_SHARE * max(among, (each) => Math.abs(each[axis]))!;
  // Two ailerons share their effect, so a rudder's roll can seem as strong. But a rudder yaws more than it rolls.
  const isRolling = (own: Vec3): boolean => leads(own, 0, answers) && Math.abs(own[0]) > Math.abs(own[2]);
  const notRolling = answers.filter((own) => !isRolling(own));
  const tail = notRolling.filter((own) => leads(own, 1, answers));
  const isVTail = tail.some((a) => tail.some((b) => a[1] * a[2] * b[1] * b[2] < 0));
  return answers.map((own) => {
    const rolls = isRolling(own);
    // Beside an elevator, two ailerons are no elevons, even if their difference goes with the pitch in snap rolls.
    const pitches = leads(own, 1, answers) && !(rolls && tail.length > 0);
    const yaws = !rolls && (pitches ? isVTail : leads(own, 2, notRolling));
    return triple((axis) => ([rolls, pitches, yaws][axis] ? Math.sign(own[axis]) : 0));
  });
}

function motionOf({ imu }: Flight, timesS: readonly number[]): Motion {
  const [rates, forces] = [imu.angularRateRadps, imu.specificForceMps2].map((columns) =>
    columns.map((values) => signalOf({ timeS: imu.timeS, values }, timesS)),
  );
  return {
    push: forces[0](RESPONSE_S - HALF_WIDTH_S),
    rates: rates.map((rate) => rate(RESPONSE_S - HALF_WIDTH_S)),
    // The specific forces stand in for sideslip and the angle of attack.
    before: [...rates, forces[1], forces[2]].flatMap((signal) => [
      signal(-HALF_WIDTH_S),
      signal(-3 * HALF_WIDTH_S),
    ]),
  };
}

/** What is known before any channel's effect is. */
interface Inquiry {
  readonly flight: Flight;
  readonly timesS: readonly number[];
  readonly motion: Motion;
  readonly moving: readonly Channel[];
  /** The motors that the log declares or names. */
  readonly given: readonly Channel[];
}

function outputsWith(
  { flight, timesS, motion, moving, given }: Inquiry,
  pairs: readonly Flaperons[],
  seeksMotors: boolean,
): Output[] {
  const channels = moving.map(
    (own) => pairs.flatMap(({ servos }) => servos).find(({ channel }) => channel === own.channel) ?? own,
  );
  const leaderOf = new Map(
    channels.map((own) => [
      own,
      channels.find(({ at }) => Math.abs(pearson(own.at(0), at(0))) > TWIN_CORRELATION)!,
    ]),
  );
  const senseOf = (own: Channel): number => Math.sign(pearson(own.at(0), leaderOf.get(own)!.at(0)));
  const leaders = [...new Set(leaderOf.values())];
  const isDevice = ({ channel }: Channel): boolean => deviceNamed(channel) !== undefined;
  const pushers =
    given.length > 0 || !seeksMotors
      ? given.map((own) => leaderOf.get(own))
      : pushingChannels(leaders, motion).filter((own) => !isDevice(own));
  const motors =
    given.length > 0
      ? given
      : channels.filter((own) => pushers.includes(leaderOf.get(own)) && senseOf(own) > 0);
  const others = leaders.filter((own) => !pushers.includes(own));

  // Only the motors' mean is a cause here, since their difference may be the rudder's copy.
  const thrust: Signal[] = motors.length > 0 ? [meanOf(motors)] : [];
  const causes = [...others.map(({ at }) => at), ...thrust];
  const [present, earlier] = [0, -RESPONSE_S - HALF_WIDTH_S].map((shiftS) =>
    causes.map((cause) => cause(shiftS)),
  );
  const effects = surfaceEffects(
    others.map((own, i) => {
      const turning = partialCorrelations(motion.rates, present[i], [
        ...present.toSpliced(i, 1),
        ...motion.before,
        ...earlier,
      ]);
      return triple((axis) => (!isDevice(own) && Math.abs(turning[axis]) > LEAST_EFFECT ? turning[axis] : 0));
    }),
  );
  const switched = others.filter(
    (own, i) => !effects[i].some(Boolean) && (isDevice(own) || isSwitched(own.at)),
  );
  const devices = liftDevicesOf(
    flight,
    timesS,
    [
      ...switched.map(({ at, channel }) => ({ at, named: deviceNamed(channel) })),
      ...pairs.map(({ droop }) => ({ at: droop, droops: true })),
    ],
    thrust,
  );

  return channels.flatMap((own): Output[] => {
    if (motors.includes(own)) return [motorOutput(own, sideOf(own, motors, others, motion))];
    const leader = leaderOf.get(own)!;
    const { channel, neutral } = own;
    const travel = own.travel * senseOf(own);
    const device = switched.includes(leader) && devices[switched.indexOf(leader)];
    if (device) {
      const { slopes, constant } = linearFit(
        leader.at(0).map((value) => [value]),
        own.at(0),
      );
      const [rest, full] = [device.rest, device.full].map(
        (value) => neutral + own.travel * (constant + slopes[0] * value),
      );
      return [
        {
          channel,
          neutral: rest,
          travel: full - rest,
          role: { kind: 'flap', deploys: { [device.name]: 1 } },
        },
      ];
    }
    const effect = effects[others.indexOf(leader)];
    if (!effect?.some(Boolean)) return [];
    const pair = pairs.findIndex(({ servos }) => servos.includes(own));
    const droop = pair >= 0 && devices[switched.length + pair];
    if (!droop) return [{ channel, neutral, travel, role: { kind: 'surface', effect } }];
    const sign = pairs[pair].servos[0] === own ? 1 : -1;
    const deploys = { [droop.name]: sign * senseOf(own) * (droop.full - droop.rest) };
    return [
      {
        channel,
        neutral: neutral + sign * droop.rest * own.travel,
        travel,
        role: { kind: 'surface', effect, deploys },
      },
    ];
  });
}

/**
 * What each channel does, from its name and from how the aircraft answered it. Each rate is predicted a moment ahead
 * from the channels and from the motion so far, so that an autopilot's answer to a gust is not taken for the gust's
 * cause. Where some channels are `knownMotors`, no others are taken for motors.
 */
export function inferOutputs(
  flight: Flight,
  names: readonly string[],
  spans: readonly Span[],
  knownMotors: readonly string[] = [],
  isGlider = false,
): Output[] {
  const timesS = sampleTimesIn(spans).map((atS) => atS + HALF_WIDTH_S);
  const all = names.flatMap(
    (name) => movingChannel(name, signalOf(flight.commands.get(name)!, timesS)) ?? [],
  );
  const speeds = all.filter(({ channel }) => isNamedSpeed(channel));
  const commands = all.filter((own) => !speeds.includes(own));
  const throttles =
    knownMotors.length > 0
      ? commands.filter(({ channel }) => knownMotors.includes(channel))
      : namedMotors(commands);
  // Without a throttle, the measured speeds stand for the motors.
  const given = throttles.length > 0 || knownMotors.length > 0 ? throttles : speeds;
  const moving = [...new Set([...commands, ...given])];
  const seeksMotors = knownMotors.length === 0 && !isGlider;
  const inquiry = { flight, timesS, motion: motionOf(flight, timesS), moving, given };
  const pairs = flaperonsAmong(moving.filter((own) => !given.includes(own)));
  const withElevator = (outputs: Output[]): Output[] | undefined =>
    outputs.some(({ role }) => role.kind === 'surface' && role.effect[1] !== 0) ? outputs : undefined;
  // Elevons whose pitch is seldom moved look like flaperons, and a glider's elevator pushes more than anything else.
  const plain = (): Output[] => {
    const powered = outputsWith(inquiry, [], seeksMotors);
    return withElevator(powered) ?? withElevator(outputsWith(inquiry, [], false)) ?? powered;
  };
  return [
    ...((pairs.length > 0 && withElevator(outputsWith(inquiry, pairs, seeksMotors))) || plain()),
    ...speeds.map(({ channel }): Output => ({
      channel,
      neutral: 0,
      travel: 1,
      role: { kind: 'propeller-speed' },
    })),
  ];
}

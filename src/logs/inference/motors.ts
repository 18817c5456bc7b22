import { deviation, greatest, mean } from 'd3-array';
import { pearson } from '../../fit/correlation.js';
import type { Output } from '../common/recording.js';
import { LEAST_EFFECT, MIXED_CORRELATION } from './thresholds.js';
import { meanOf, mixed, partialCorrelations, type Channel } from './channels.js';

const [LEFT, RIGHT] = [/left|port|_l$/, /right|starboard|_r$/];

/** The first that is named so, and those whose names differ from it only in side or number, as a motor's current does not. */
export function namedMotors(channels: readonly Channel[]): Channel[] {
  const stemOf = ({ channel }: Channel): string =>
    channel
      .replace(LEFT, '')
      .replace(RIGHT, '')
      .replace(/[^a-z]/g, '');
  const named = channels.filter(({ channel }) => /thr|motor|engine/.test(channel));
  return named.filter((own) => stemOf(own) === stemOf(named[0]));
}

export const isNamedSpeed = (channel: string): boolean => /rpm/.test(channel);

/** The aircraft's answers a moment after each time, and its motion until then. */
export interface Motion {
  readonly push: readonly number[];
  readonly rates: readonly (readonly number[])[];
  readonly before: readonly (readonly number[])[];
}

const now = (channels: readonly Channel[]): (readonly number[])[] => channels.map(({ at }) => at(0));

/** Several motors move nearly alike, so that only their mean is seen to push. */
export function pushingChannels(leaders: readonly Channel[], { push, rates, before }: Motion): Channel[] {
  const answersTo = (group: readonly Channel[]): number[] =>
    partialCorrelations([push, ...rates], meanOf(group)(0), [
      ...now(leaders.filter((other) => !group.includes(other))),
      ...before,
    ]);
  const areAlike = (own: Channel, other: Channel): boolean =>
    own.neutral === other.neutral &&
    Math.abs(mean(own.at(0))! - mean(other.at(0))!) < deviation(own.at(0))! &&
    Math.abs(Math.log(deviation(own.at(0))! / deviation(other.at(0))!)) < 0.4;
  const groups = leaders.flatMap((own, i) => {
    const alike = leaders.slice(i + 1).filter((other) => areAlike(own, other));
    return [[own], ...alike.map((other) => [own, other]), ...(alike.length > 1 ? [[own, ...alike]] : [])];
  });
  const answers = groups.map((group) => {
    const [pushing, ...turning] = answersTo(group);
    const [roll, pitch, yaw] = turning.map(Math.abs);
    return { group, pushing, pitch, pushes: pushing > Math.max(2 * LEAST_EFFECT, roll, yaw) };
  });
  const level = answers.filter(({ pushes, pushing, pitch }) => pushes && pushing > pitch);
  // A motor far above or below the centre of mass pitches the aircraft, though less than the elevator does.
  const elevator = greatest(answers, ({ pitch }) => pitch);
  const pushers = level.length > 0 ? level : answers.filter((own) => own.pushes && own !== elevator);
  return greatest(pushers, ({ pushing }) => pushing)?.group ?? [];
}

/** By its name, else by the way in which the aircraft yaws when it runs faster than the others. */
export function sideOf(
  own: Channel,
  motors: readonly Channel[],
  others: readonly Channel[],
  { rates, before }: Motion,
): -1 | 1 | undefined {
  if (motors.length < 2) return undefined;
  if (LEFT.test(own.channel)) return -1;
  if (RIGHT.test(own.channel)) return 1;
  const excess = mixed([
    [1, own.at],
    [-1, meanOf(motors)],
  ]);
  if (!(deviation(excess(0))! > 0.002)) return undefined;
  // A rudder that is mixed into the motors would take all the credit.
  const unmixed = others.filter(({ at }) => Math.abs(pearson(at(0), excess(0))) < MIXED_CORRELATION);
  const [yawing] = partialCorrelations([rates[2]], excess(0), [
    ...now(unmixed),
    meanOf(motors)(0),
    ...before,
  ]);
  return Math.abs(yawing) > LEAST_EFFECT ? (yawing > 0 ? -1 : 1) : undefined;
}

export function motorOutput({ channel, neutral, travel }: Channel, side?: -1 | 1): Output {
  const [idle, full] = neutral === 1500 ? [1000, 2000] : [0, neutral + travel];
  return { channel, neutral: idle, travel: full - idle, role: { kind: 'motor', ...(side && { side }) } };
}

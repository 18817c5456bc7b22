import { deviation, extent, greatest, max, median, range, transpose } from 'd3-array';
import { centred, correlation, orthonormal, pearson } from '../fit/correlation.js';
import type { Flight, Series, Span } from '../flight/flight.js';
import { meanAround } from '../flight/series.js';
import { durationS } from '../flight/spans.js';
import { triple, type Vec3 } from '../math/vector.js';
import type { Output } from './common/recording.js';
import { LEADING_SHARE, LEAST_EFFECT, TWIN_CORRELATION } from './thresholds.js';

/** Half of the time over which samples are averaged, to calm vibration. */
const HALF_WIDTH_S = 0.05;
/** Long enough for a servo to move and the aircraft to answer, and too short for the autopilot to answer that. */
const RESPONSE_S = 0.2;
const MOST_SAMPLES = 6000;

interface Channel extends Pick<Output, 'channel' | 'neutral' | 'travel'> {
  /** In units of its travel. */
  readonly samples: readonly number[];
}

/** Pulse widths and normalised commands have a known scale. Any other is taken from what was flown. */
function scaleOf(values: readonly number[]): Pick<Output, 'neutral' | 'travel'> {
  const [low, high] = extent(values) as [number, number];
  if (low >= 700 && high <= 2300) return { neutral: 1500, travel: 500 };
  if (low >= -1.05 && high <= 1.05) return { neutral: 0, travel: 1 };
  const neutral = median(values)!;
  return { neutral, travel: Math.max(high - neutral, neutral - low) };
}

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

/**
 * What each channel does, from how the aircraft answered it. Each rate is predicted a moment ahead from the
 * channels and from the motion so far, so that an autopilot's answer to a gust is not taken for the gust's cause.
 * Where some channels are `knownMotors`, only their twins are taken for motors too.
 */
export function inferOutputs(
  flight: Flight,
  names: readonly string[],
  spans: readonly Span[],
  knownMotors: readonly string[] = [],
): Output[] {
  const timesS = sampleTimesIn(spans);
  const sampled = (series: Series, shiftS: number): number[] =>
    timesS.map((atS) => meanAround(series, atS + shiftS, HALF_WIDTH_S));
  const { timeS, angularRateRadps, specificForceMps2 } = flight.imu;
  const [rates, forces] = [angularRateRadps, specificForceMps2].map((columns) =>
    columns.map((values) => ({ timeS, values })),
  );

  const moving = names.flatMap((channel): Channel[] => {
    const values = sampled(flight.commands.get(channel)!, HALF_WIDTH_S);
    const { neutral, travel } = scaleOf(values);
    const samples = values.map((value) => (value - neutral) / travel);
    return deviation(samples)! > 0.002 ? [{ channel, neutral, travel, samples }] : [];
  });
  const leaderOf = new Map(
    moving.map((own) => [
      own,
      moving.find((other) => Math.abs(pearson(own.samples, other.samples)) > TWIN_CORRELATION)!,
    ]),
  );
  const leaders = [...new Set(leaderOf.values())];
  if (leaders.length === 0) return [];

  // The specific forces stand in for sideslip and the angle of attack.
  const motion = [...rates, forces[1], forces[2]].flatMap((series) => [
    sampled(series, 0),
    sampled(series, -2 * HALF_WIDTH_S),
  ]);
  const present = [...leaders.map(({ samples }) => samples), ...motion];
  const earlier = leaders.map(({ channel }) => sampled(flight.commands.get(channel)!, -RESPONSE_S));
  // For each series, its partial correlation with each leader, once all other inputs are accounted for.
  const answersOf = (series: readonly Series[], inputs: readonly (readonly number[])[]): number[][] => {
    const [signals, answers] = [
      inputs.map(centred),
      series.map((each) => centred(sampled(each, RESPONSE_S))),
    ];
    const byLeader = leaders.map((_, at) => {
      const basis = orthonormal([...signals.toSpliced(at, 1), signals[at]]);
      return answers.map((answer) => correlation(basis, answer)(0));
    });
    return transpose(byLeader);
  };
  const [pushing] = answersOf([forces[0]], present);
  const turning = answersOf(rates, [...present, ...earlier]);

  const pushers = leaders.filter(
    (_, at) => pushing[at] > Math.max(2 * LEAST_EFFECT, ...turning.map((each) => Math.abs(each[at]))),
  );
  const motor =
    knownMotors.length > 0
      ? undefined
      : (leaders.find(({ channel }) => /thr|motor/.test(channel)) ??
        greatest(pushers, (own) => pushing[leaders.indexOf(own)]));
  const isMotor = (leader: Channel): boolean => leader === motor || knownMotors.includes(leader.channel);
  const effects = surfaceEffects(
    leaders.map((leader, at) =>
      triple((axis) =>
        !isMotor(leader) && Math.abs(turning[axis][at]) > LEAST_EFFECT ? turning[axis][at] : 0,
      ),
    ),
  );

  return moving.flatMap((own): Output[] => {
    const leader = leaderOf.get(own)!;
    const { channel, neutral } = own;
    const travel = own.travel * Math.sign(pearson(own.samples, leader.samples));
    if (isMotor(leader)) {
      const [idle, full] = neutral === 1500 ? [1000, 2000] : [0, neutral + Math.abs(travel)];
      return travel > 0 ? [{ channel, neutral: idle, travel: full - idle, role: { kind: 'motor' } }] : [];
    }
    const effect = effects[leaders.indexOf(leader)];
    return effect.some(Boolean) ? [{ channel, neutral, travel, role: { kind: 'surface', effect } }] : [];
  });
}

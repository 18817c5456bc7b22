import { deviation, extent, greatest, max, mean, median, range } from 'd3-array';
import type { Flight, Series, Span } from '../flight/flight.js';
import { triple, type Vec3 } from '../math/vector.js';
import { leastSquares } from './least-squares.js';
import { durationS, meanAround } from './measures.js';
import type { Output } from './recording.js';

/** Half of the time over which samples are averaged: enough to calm vibration, and short against the roll mode. */
const HALF_WIDTH_S = 0.06;
/** A usual delay and lag of a servo. */
const LAG_S = 0.06;
const MOST_SAMPLES = 6000;
/** Channels that agree this well drive one control, such as two ailerons. */
const TWIN_CORRELATION = 0.995;
/** Of the strongest channel's effect on that axis. Adverse yaw and the rudder's roll stay below it. */
const LEADING_SHARE = 0.5;
/** Of the spread of an acceleration: a channel that explains less has no effect. */
const LEAST_EFFECT = 0.15;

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

export function correlation(a: readonly number[], b: readonly number[]): number {
  const [meanA, meanB] = [mean(a)!, mean(b)!];
  const covariance = mean(a, (value, at) => (value - meanA) * (b[at] - meanB))!;
  return (covariance * a.length) / (a.length - 1) / (deviation(a)! * deviation(b)!) || 0;
}

/** Times spread evenly over the spans. */
export const sampleTimesIn = (spans: readonly Span[]): number[] =>
  spans.flatMap(([startS, endS]) =>
    range(startS + 0.5, endS - 0.5, Math.max(0.05, durationS(spans) / MOST_SAMPLES)),
  );

/** Signs for roll, pitch and yaw, from each channel's angular acceleration per unit of travel. */
function surfaceEffects(slopes: readonly Vec3[]): Vec3[] {
  const leads = (own: Vec3, axis: number, among: readonly Vec3[]): boolean =>
    Math.abs(own[axis]) > LEADING_SHARE * max(among, (each) => Math.abs(each[axis]))!;
  const notRolling = slopes.filter((own) => !leads(own, 0, slopes));
  const tail = notRolling.filter((own) => leads(own, 1, slopes));
  const isVTail = tail.some((a) => tail.some((b) => a[1] * a[2] * b[1] * b[2] < 0));
  return slopes.map((own) => {
    const [rolls, pitches] = [leads(own, 0, slopes), leads(own, 1, slopes)];
    const yaws = !rolls && (pitches ? isVTail : leads(own, 2, notRolling));
    return triple((axis) => ([rolls, pitches, yaws][axis] ? Math.sign(own[axis]) : 0));
  });
}

/**
 * What each channel does, from how the aircraft answered it: accelerations are regressed on the channels and on
 * the motion itself, so that an autopilot's answer to a gust is not taken for the gust's cause.
 */
export function inferOutputs(flight: Flight, names: readonly string[], spans: readonly Span[]): Output[] {
  const timesS = sampleTimesIn(spans);
  const sampled = (series: Series, shiftS = 0): number[] =>
    timesS.map((atS) => meanAround(series, atS + shiftS, HALF_WIDTH_S));
  const { timeS, angularRateRadps, specificForceMps2 } = flight.imu;
  const [rates, forces] = [angularRateRadps, specificForceMps2].map((columns) =>
    columns.map((values) => ({ timeS, values })),
  );
  // The specific forces stand in for sideslip and the angle of attack.
  const motion = [...rates, forces[1], forces[2]].map((series) => sampled(series));

  const moving = names.flatMap((channel): Channel[] => {
    const values = sampled(flight.commands.get(channel)!, -LAG_S);
    const { neutral, travel } = scaleOf(values);
    const samples = values.map((value) => (value - neutral) / travel);
    return deviation(samples)! > 0.002 ? [{ channel, neutral, travel, samples }] : [];
  });
  const leaderOf = new Map(
    moving.map((own) => [
      own,
      moving.find((other) => Math.abs(correlation(own.samples, other.samples)) > TWIN_CORRELATION)!,
    ]),
  );
  const leaders = [...new Set(leaderOf.values())];
  const inputs = timesS.map((_, at) => [
    ...leaders.map(({ samples }) => samples[at]),
    ...motion.map((each) => each[at]),
  ]);
  if (leaders.length === 0) return [];

  const forward = leastSquares(inputs, sampled(forces[0]));
  const turning = rates.map((rate) => {
    const [before, after] = [sampled(rate, -HALF_WIDTH_S), sampled(rate, HALF_WIDTH_S)];
    return leastSquares(
      inputs,
      after.map((value, at) => value - before[at]),
    );
  });
  const turningEffect = (at: number): number => max(turning, ({ effects }) => Math.abs(effects[at]))!;
  const pushing = range(leaders.length).filter(
    (at) => forward.effects[at] > Math.max(LEAST_EFFECT, turningEffect(at)),
  );
  const motor =
    leaders.find(({ channel }) => /thr|motor/.test(channel)) ??
    leaders[greatest(pushing, (at) => forward.effects[at]) ?? -1];
  const effects = surfaceEffects(
    leaders.map((leader, at) =>
      triple((axis) =>
        leader !== motor && Math.abs(turning[axis].effects[at]) > LEAST_EFFECT ? turning[axis].slopes[at] : 0,
      ),
    ),
  );

  return moving.flatMap((own): Output[] => {
    const leader = leaderOf.get(own)!;
    const { channel, neutral } = own;
    const travel = own.travel * Math.sign(correlation(own.samples, leader.samples));
    if (leader === motor) {
      const [idle, full] = neutral === 1500 ? [1000, 2000] : [0, neutral + Math.abs(travel)];
      return travel > 0 ? [{ channel, neutral: idle, travel: full - idle, role: { kind: 'motor' } }] : [];
    }
    const effect = effects[leaders.indexOf(leader)];
    return effect.some(Boolean) ? [{ channel, neutral, travel, role: { kind: 'surface', effect } }] : [];
  });
}

import { extent, mean, median, quantile, range } from 'd3-array';
import { offsetNedM, STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { pearson } from '../../fit/correlation.js';
import { linearFit } from '../../fit/least-squares.js';
import type { Flight } from '../../flight/flight.js';
import { interpolated3 } from '../../flight/series.js';
import { positionAt } from '../../flight/track.js';
import { minus, norm, scaled, type Vec3 } from '../../math/vector.js';
import type { LiftDeviceName } from '../../model/terms.js';
import { SURE_SIGMAS } from './thresholds.js';
import { changesOf, mixed, partialCorrelations, signalOf, type Channel, type Signal } from './channels.js';

const HALF_MEAN_S = 2.5;
const OFFSETS_S = range(0.25 - HALF_MEAN_S, HALF_MEAN_S, 0.5);
/** Gusts are forgotten after about this time. */
const INDEPENDENT_S = 8;
const USUAL_LAG_S = 0.3;
/** Of a switched channel's range: it changes by less while it stays, and that is for this share of the time. */
const [STAYING, LEAST_STAYING_SHARE] = [0.08, 0.6];
/** Of a servo's travel. Trimming moves it by less. */
const LEAST_DROOP = 0.08;

export function deviceNamed(channel: string): LiftDeviceName | undefined {
  if (/flap(?!eron)|crow/.test(channel)) return 'flap';
  return /spoil|(air|speed)_?brake/.test(channel) ? 'spoiler' : undefined;
}

const spreadOf = (values: readonly number[]): number => {
  const [low = 0, high = 0] = extent(values);
  return high - low;
};

/** Its values at the times at which it stays where it is. */
function stays(signal: Signal): number[] {
  const play = STAYING * spreadOf(signal(0));
  const changes = [-1.5, -0.7, 0.7, 1.5].map((shiftS) => changesOf(signal, 0, shiftS));
  return signal(0).filter((_, row) => changes.every((each) => Math.abs(each[row]) < play));
}

/** Whether it goes from one position to another, and stays there. */
export function isSwitched(signal: Signal): boolean {
  const stayed = stays(signal);
  return (
    stayed.length > LEAST_STAYING_SHARE * signal(0).length && spreadOf(stayed) > 0.7 * spreadOf(signal(0))
  );
}

/** Two servos that steer as one, and droop against each other. */
export interface Flaperons {
  /** The second is scaled to steer like the first. Both have the signal of their steering alone. */
  readonly servos: readonly [Channel, Channel];
  /** Half of the first less the second. */
  readonly droop: Signal;
}

function asFlaperons(first: Channel, second: Channel): Flaperons | undefined {
  const [own, other] = [first, second].map(({ at }) => changesOf(at, 0, 0.2));
  const brisk = quantile(other, 0.8, Math.abs)!;
  const ratios = own.flatMap((change, row) => (Math.abs(other[row]) > brisk ? change / other[row] : []));
  const ratio = median(ratios);
  if (!brisk || !ratio || median(ratios, (each) => Math.abs(each / ratio - 1))! > 0.3) return undefined;
  const [at, droop] = [1, -1].map((sign) =>
    mixed([
      [0.5, first.at],
      [0.5 * sign * ratio, second.at],
    ]),
  );
  if (spreadOf(droop(0)) < LEAST_DROOP || !isSwitched(droop) || isSwitched(at)) return undefined;
  return {
    servos: [
      { ...first, at },
      { ...second, travel: second.travel / ratio, at },
    ],
    droop,
  };
}

export function flaperonsAmong([first, ...rest]: readonly Channel[]): Flaperons[] {
  for (const second of rest) {
    const pair = asFlaperons(first, second);
    if (pair) return [pair, ...flaperonsAmong(rest.filter((other) => other !== second))];
  }
  return rest.length > 1 ? flaperonsAmong(rest) : [];
}

/** What a signal moves, and its values when that is in and fully out. */
export interface Device {
  readonly name: LiftDeviceName;
  readonly rest: number;
  readonly full: number;
}

export interface Candidate {
  readonly at: Signal;
  readonly named?: LiftDeviceName;
  /** Whether it is known to move a part of the wing. */
  readonly droops?: boolean;
}

/** Through the air, with the steady wind that keeps the speed most even. */
function airVelocity({ gnss }: Flight, timesS: readonly number[]): (atS: number) => Vec3 {
  const groundMps = (atS: number): Vec3 => {
    const toldMps = gnss.velocityNedMps && interpolated3(gnss.timeS, gnss.velocityNedMps, atS);
    return toldMps && norm(toldMps) > 0
      ? toldMps
      : scaled(offsetNedM(positionAt(gnss, atS - 1.5), positionAt(gnss, atS + 1.5)), 1 / 3);
  };
  const flownMps = timesS.map(groundMps);
  const { slopes } = linearFit(
    flownMps.map(([north, east]) => [north, east]),
    flownMps.map((each) => norm(each) ** 2 / 2),
    1e-6,
  );
  return (atS) => minus(groundMps(atS), [slopes[0], slopes[1], 0]);
}

/**
 * For each candidate, how many σ of lift and of drag it adds as it rises. GNSS gives the specific force along the path.
 * The IMU gives it along the nose, so their difference is the angle of attack, which flaps lower at the same load.
 */
function liftAndDrag(
  flight: Flight,
  timesS: readonly number[],
  candidates: readonly Candidate[],
  motors: readonly Signal[],
): number[][] {
  const { timeS, specificForceMps2 } = flight.imu;
  const [forward, , down] = specificForceMps2.map((values) =>
    signalOf({ timeS, values }, timesS, HALF_MEAN_S)(0),
  );
  const airMps = airVelocity(flight, timesS);
  const speedsMps = timesS.map((atS) => Math.max(1, norm(airMps(atS))));
  const alongMps2 = timesS.map((atS, row) => {
    const [before, after] = [airMps(atS - HALF_MEAN_S), airMps(atS + HALF_MEAN_S)];
    const sinkMps = mean(OFFSETS_S, (offsetS) => airMps(atS + offsetS)[2])!;
    return (
      (norm(after) - norm(before)) / (2 * HALF_MEAN_S) - (STANDARD_GRAVITY_MPS2 * sinkMps) / speedsMps[row]
    );
  });
  const around = (signal: Signal): readonly number[] =>
    mixed(OFFSETS_S.map((offsetS) => [1 / OFFSETS_S.length, (shiftS) => signal(shiftS + offsetS)]))(
      -USUAL_LAG_S,
    );
  const flying = [
    timesS,
    down,
    speedsMps.map((speedMps) => speedMps ** 2),
    speedsMps.map((speedMps, row) => (down[row] / speedMps) ** 2),
  ];
  const thrust = motors
    .map(around)
    .flatMap((throttles) => [
      throttles,
      throttles.map((share) => share ** 2),
      throttles.map((share, row) => share * speedsMps[row]),
    ]);
  const positions = candidates.map(({ at }) => around(at));
  const independent = (timesS.length * (timesS[1] - timesS[0])) / INDEPENDENT_S;
  return positions.map((own) => {
    // What moves together, as the halves of crow do, is judged as one.
    const others = [...flying, ...positions.filter((other) => Math.abs(pearson(own, other)) < 0.9)];
    return [
      ...partialCorrelations([alongMps2.map((each, row) => each - forward[row])], own, others),
      ...partialCorrelations([alongMps2.map((each) => -each)], own, [...others, ...thrust]),
    ].map((share) => share * Math.sqrt(independent / (1 - share ** 2)));
  });
}

/** A channel that is not named must be seen to change the lift or the drag, which a camera's or a mode's does not. */
export function liftDevicesOf(
  flight: Flight,
  timesS: readonly number[],
  candidates: readonly Candidate[],
  motors: readonly Signal[],
): (Device | undefined)[] {
  if (candidates.length === 0) return [];
  return liftAndDrag(flight, timesS, candidates, motors).map(([lift, drag], i) => {
    const { at, named, droops } = candidates[i];
    if (!named && !droops && !(Math.hypot(lift, drag) > SURE_SIGMAS)) return undefined;
    const held = isSwitched(at) ? stays(at) : at(0);
    const [low, high] = extent(held) as [number, number];
    const outwards = named === 'flap' ? lift + drag : named === 'spoiler' ? drag - lift : drag;
    // Where the motion leaves it open, it is in at the end where it spends more time.
    const rises = Math.abs(outwards) > SURE_SIGMAS / 2 ? outwards > 0 : mean(held)! < (low + high) / 2;
    const name =
      named ?? ((rises ? lift : -lift) > (droops ? -1 : 1) * (SURE_SIGMAS / 2) ? 'flap' : 'spoiler');
    // Steering leaks into the droop of flaperons, so an end is the middle of what lies near it.
    const [rest, full] = (rises ? [low, high] : [high, low]).map((end) =>
      median(held.filter((value) => Math.abs(value - end) < STAYING * (high - low)))!,
    );
    return { name, rest, full };
  });
}

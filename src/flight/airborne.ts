import { bisectLeft, median, min } from 'd3-array';
import { offsetNedM } from '../earth/wgs84.js';
import { norm } from '../math/vector.js';
import type { GnssStream, ImuStream, Log, Span, Stream } from './flight.js';
import { interpolated, rowOf, rowsIn, spanOf } from './series.js';
import { silencesOf } from './silences.js';
import { spansWithout } from './spans.js';
import {
  CLEARANCE_M,
  FIELD_RELIEF_M,
  FLYING_AIRSPEED_MPS,
  FLYING_GROUND_SPEED_MPS,
  LONGEST_SLOW_LEG_S,
  RESTING_RATE_RADPS,
  RESTING_SPEED_MPS,
  TRANSITION_S,
  SHORTEST_AIRBORNE_S,
  SHORTEST_REST_S,
} from './thresholds.js';
import { positionOf, type Positions } from './track.js';

/** A time in which the aircraft does not fly as a clean fixed wing. */
export interface Exclusion {
  readonly spanS: Span;
  readonly reason: 'hover' | 'flaps' | 'reverse thrust';
}

/** A log whose autopilot tells when the model does not apply. */
export interface PhasedLog extends Log {
  readonly excluded?: readonly Exclusion[];
  /** The autopilot's own horizontal positions, at height zero. They are a rival, and never feed a filter. */
  readonly onBoardTrack?: Positions;
}

/** An aircraft's actuators, as far as they decide what its model covers. */
export type Modelled = Readonly<Partial<Record<'flap' | 'spoiler', unknown>>>;

/** What the model does not cover. Flaps count as flight, unless the aircraft is known to have no actuator for them. */
export const exclusionsOf = ({ excluded = [] }: PhasedLog, actuators?: Modelled): Exclusion[] =>
  excluded.filter(({ reason }) => reason !== 'flaps' || (actuators && !actuators.flap && !actuators.spoiler));

const STEP_S = 0.5;

type Motion = 'fast' | 'slow' | 'resting';

/** Climbs and dives count: an aircraft that goes straight up has not landed. */
function groundSpeedMps(gnss: GnssStream, atS: number): number | undefined {
  const { timeS, velocityNedMps } = gnss;
  const row = Math.min(bisectLeft(timeS, atS), timeS.length - 1);
  if (Math.abs(timeS[row] - atS) > 5) return undefined;
  const toldMps = velocityNedMps && norm(rowOf(velocityNedMps, row));
  if (toldMps) return toldMps;
  const before = Math.max(0, Math.min(row - 1, bisectLeft(timeS, timeS[row] - 3)));
  const after = Math.max(row, Math.min(1, timeS.length - 1));
  if (after === before) return undefined;
  const [northM, eastM, downM] = offsetNedM(positionOf(gnss, before), positionOf(gnss, after));
  // A receiver's height wanders by metres.
  const climbM = Math.max(0, Math.abs(downM) - CLEARANCE_M);
  return Math.hypot(northM, eastM, climbM) / (timeS[after] - timeS[before]);
}

function isStill(imu: ImuStream, atS: number): boolean {
  const [first, end] = rowsIn(imu, [atS - 1, atS + 1]);
  const isQuiet = (rates: Float64Array): boolean =>
    rates.subarray(first, end).every((rate) => Math.abs(rate) < RESTING_RATE_RADPS);
  return end > first && imu.angularRateRadps.every(isQuiet);
}

function valueNear(
  stream: Stream | undefined,
  values: Float64Array | undefined,
  atS: number,
): number | undefined {
  if (!stream || !values) return undefined;
  const [first, end] = rowsIn(stream, [atS - 1, atS + 1]);
  return median(values.subarray(first, end));
}

/** Where GNSS is missing, the last motion holds until the other sensors agree that the aircraft is down. */
function motions(log: Log, timesS: readonly number[]): Motion[] {
  const { imu, baro, airspeed } = log;
  const gnss = log.gnss ?? log.ppk;
  let [last, groundM]: [Motion | undefined, number | undefined] = [undefined, undefined];
  const lowestM = gnss && min(gnss.heightM);
  const known = timesS.map((atS) => {
    const groundMps = gnss && groundSpeedMps(gnss, atS);
    const airMps = (): number | undefined => valueNear(airspeed, airspeed?.speedMps, atS);
    const altitudeM = (): number | undefined => valueNear(baro, baro?.altitudeM, atS);
    const still = (): boolean => imu !== undefined && isStill(imu, atS);
    if (groundMps !== undefined) {
      const hangs = (): boolean => (airMps() ?? 0) > FLYING_AIRSPEED_MPS && !still();
      // At the top of a stall turn the aircraft stops too, but neither low nor still.
      const isLow = (): boolean => interpolated(gnss!.timeS, gnss!.heightM, atS) < lowestM! + FIELD_RELIEF_M;
      const slow = groundMps < RESTING_SPEED_MPS && (isLow() || still()) ? 'resting' : 'slow';
      last = groundMps > FLYING_GROUND_SPEED_MPS || hangs() ? 'fast' : slow;
      if (last === 'resting') groundM ??= altitudeM();
    } else if ((airMps() ?? 0) > FLYING_AIRSPEED_MPS && !still()) last = 'fast';
    else if (Math.abs((altitudeM() ?? NaN) - (groundM ?? NaN)) < CLEARANCE_M && still()) last = 'resting';
    return last;
  });
  return known.map((motion) => motion ?? 'resting');
}

/** The spans of steps in which `holds` is true, each as its first step and the one after its last. */
function runs(length: number, holds: (step: number) => boolean): [number, number][] {
  const found: [number, number][] = [];
  for (let step = 0; step < length; step++) {
    if (!holds(step)) continue;
    if (found.at(-1)?.[1] === step) found[found.length - 1][1]++;
    else found.push([step, step + 1]);
  }
  return found;
}

/** Fixed-wing flight, in order of time, without launch and landing. An end of the log that is in flight is kept. */
export function airborneSpans(log: PhasedLog, actuators?: Modelled): Span[] {
  const gnss = log.gnss ?? log.ppk;
  const clock = log.imu ?? gnss;
  if (!clock) return [];
  const [startS, endS] = spanOf(clock);
  const steps = Math.ceil((endS - startS) / STEP_S) + 1;
  const timesS = Array.from({ length: steps }, (_, step) => Math.min(endS, startS + step * STEP_S));
  const motion = motions(log, timesS);

  const onGround = new Uint8Array(steps);
  for (const [first, end] of runs(steps, (step) => motion[step] !== 'fast')) {
    const restS = motion.slice(first, end).filter((each) => each === 'resting').length * STEP_S;
    const isWhole = end - first === steps;
    if (restS >= SHORTEST_REST_S || (end - first) * STEP_S > LONGEST_SLOW_LEG_S || isWhole)
      onGround.fill(1, first, end);
  }

  const heightM = (step: number): number =>
    valueNear(log.baro, log.baro?.altitudeM, timesS[step]) ??
    (gnss ? interpolated(gnss.timeS, gnss.heightM, timesS[step]) : NaN);
  const flights = runs(steps, (step) => !onGround[step]).flatMap(([first, end]): Span[] => {
    let last = end - 1;
    const [launchM, landingM] = [heightM(first), heightM(last)];
    if (first > 0) while (first < last && Math.abs(heightM(first) - launchM) < CLEARANCE_M) first++;
    if (end < steps) while (last > first && Math.abs(heightM(last) - landingM) < CLEARANCE_M) last--;
    return [[timesS[first], timesS[last]]];
  });
  const cuts = exclusionsOf(log, actuators).map(({ spanS }): Span => [
    spanS[0] - TRANSITION_S,
    spanS[1] + TRANSITION_S,
  ]);
  return spansWithout(flights, [...cuts, ...silencesOf(log)]).filter(
    ([fromS, toS]) => toS - fromS >= SHORTEST_AIRBORNE_S || (fromS === startS && toS === endS),
  );
}

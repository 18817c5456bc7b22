import { deviation, greatest, sum } from 'd3-array';
import { orthonormal, unexplained, type Correlation } from '../fit/correlation.js';
import type { Flight, Span } from '../flight/flight.js';
import type { Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import {
  channelList,
  commandedOf,
  neverMoves,
  rangeFaults,
  steeringOf,
  stillRuns,
  type Commanded,
  type Steering,
} from './command-values.js';
import { clockFault, type Fault, type Suspicion } from './fault.js';
import type { ImuSignals } from './imu-readings.js';
import { clearlyBetter, logVarianceRatio, lagsAround, peakOf, widePeakOf } from './lag.js';
import { band, loopOf, responsesOf, type Loop } from './responses.js';
import { CELL_S } from './signals.js';
import { FASTEST_RATE_RADPS, HOPELESS_OFFSET_S, TOLERATED_OFFSET_S } from './thresholds.js';
import { isLiftDevice } from '../model/terms.js';

/** A roll or pitch rate follows its surface by about this much. */
const BUILD_UP_S = 0.1;
const MIXED_HINT =
  ' With elevons or a V-tail, one reversed channel swaps the two motions, and two swapped channels reverse one.';

/** These two are always at work, and the pilot's intent shows in them. A rudder may only damp gusts. */
const steers = ({ name }: Commanded): boolean => name === 'aileron' || name === 'elevator';

/** How much later than the IMU the commands are stamped, whatever their signs. */
function commonLag(loops: readonly Loop[], cells: number): { lagS: number; isOffset: boolean } {
  const steering = loops.filter(({ commanded }) => steers(commanded));
  const slow: Correlation = (lag) => sum(steering, (loop) => logVarianceRatio(loop.slow(lag)));
  const refined = (slowLagS: number): number => {
    const signs = steering.map((loop) => Math.sign(loop.slow(Math.round(slowLagS / CELL_S))));
    const direct: Correlation = (lag) =>
      sum(steering, (loop, i) => logVarianceRatio(Math.max(0, signs[i] * loop.direct(lag))));
    return peakOf(direct, lagsAround(slowLagS + BUILD_UP_S, CELL_S)).lagS;
  };
  const near = peakOf(slow, lagsAround(-BUILD_UP_S, 2 * CELL_S));
  const far = widePeakOf(slow, cells, 2);
  const farLagS = refined(far.lagS);
  const isOffset =
    Math.abs(farLagS) > TOLERATED_OFFSET_S && far.score > 1.5 && clearlyBetter(far.score, slow(-1), cells);
  return { lagS: isOffset ? farLagS : refined(near.lagS), isOffset };
}

function wiringFaults(loop: Loop, all: readonly Steering[], lagS: number): Fault[] {
  const { commanded, response } = loop;
  const matchOf = (of: Loop): { name: string; direct: number; slow: number; gain: number } => {
    const direct = of.direct(Math.round(lagS / CELL_S));
    const slow = of.slow(Math.round((lagS - BUILD_UP_S) / CELL_S));
    // With channels swapped, the common lag means little.
    const best = (match: Correlation): number =>
      Math.max(...lagsAround(-BUILD_UP_S, 2 * CELL_S).map((lag) => logVarianceRatio(match(lag))));
    return { name: of.commanded.name, direct, slow, gain: best(steers(commanded) ? of.slow : of.direct) };
  };
  const own = matchOf(loop);
  const hint = commanded.channels.size > 1 ? MIXED_HINT : '';
  const rival = greatest(
    all
      .filter(({ name }) => response.unrelated.includes(name))
      .map((other) => matchOf(loopOf(other, response))),
    ({ gain }) => gain,
  );
  if (rival && rival.gain > 0.6 + 2.5 * own.gain)
    return [
      {
        severity: 'fatal',
        code: 'command-swapped',
        message: `The aircraft's ${response.motion} follows the ${rival.name} command (correlation ${rival.slow.toFixed(2)}), not the ${own.name} command (${own.slow.toFixed(2)}): channels are swapped.`,
        cure: `Check the channels of actuators.${own.name} and actuators.${rival.name}.${hint}`,
      },
    ];
  // An autopilot that fights gusts also moves against the motion, but the acceleration still goes with the surface.
  if (steers(commanded) ? own.direct < -0.25 && own.slow < -0.65 : own.direct < -0.7 && own.slow < -0.35)
    return [
      {
        severity: 'fatal',
        code: 'command-reversed',
        message: `The aircraft's ${response.motion} goes against the ${own.name} command (correlation ${own.slow.toFixed(2)}): the map of ${channelList(commanded)} is reversed.`,
        cure: `Reverse the map of actuators.${own.name}: positive rolls right, pitches up, yaws right or speeds up.${hint}`,
      },
    ];
  const gainRadps = (deviation(response.slow) ?? 0) / (deviation(band(commanded.signal)) ?? 1);
  if (steers(commanded) && own.slow > 0.7 && gainRadps > FASTEST_RATE_RADPS)
    return [
      {
        severity: 'fatal',
        code: 'command-range',
        message: `Through its map, ${channelList(commanded)} hardly moves the ${own.name}: a full throw would ${response.motion} the aircraft at ${gainRadps.toPrecision(3)} rad/s.`,
        cure: `Make the weights of actuators.${own.name} fit the log's unit: a map for degrees may have been given radians.`,
      },
    ];
  return [];
}

function stillFaults(commanded: Commanded): Fault[] {
  const { name, channels } = commanded;
  const still = [...channels].filter(([, values]) => neverMoves(values)).map(([channel]) => channel);
  if (still.length === 0) return [];
  const fault = {
    code: 'command-frozen',
    cure: `Check that actuators.${name} names the channel that drives it, and set window_s to where it was logged.`,
  };
  if (!steers(commanded)) {
    const message = `The ${still[0]} channel never moves. If the ${name} did, that spoils other coefficients.`;
    return [{ ...fault, severity: 'warning', message }];
  }
  const message = `The ${still[0]} channel never moves, yet the ${name} must have.`;
  return [{ ...fault, severity: still.length === channels.size ? 'fatal' : 'failure', message }];
}

/** A channel may rest. It is suspect if the aircraft meanwhile does what, elsewhere, only that command makes it do. */
function frozenSuspicions({ commanded, response }: Loop, cellsS: Float64Array, lagS: number): Suspicion[] {
  const { name, signal, channels, expectedLagS } = commanded;
  return [...channels].flatMap(([channel, values]): Suspicion[] => {
    const runs = stillRuns(values);
    const still = new Uint8Array(values.length);
    for (const [first, end] of runs) still.fill(1, first, end);
    if (runs.length === 0 || (still.length - sum(still)) * CELL_S < 15) return [];
    const banded = band(signal);
    const acting = lagsAround(lagS + expectedLagS - CELL_S, 2 * CELL_S).map((lag) =>
      banded.map((_, cell) => banded[cell + lag]),
    );
    const restOf = (pick: (of: Float64Array) => Float64Array): number =>
      deviation(unexplained(pick(response.direct), orthonormal([...response.causes, ...acting].map(pick)))) ??
      NaN;
    const usual = restOf((of) => of.filter((_, cell) => !still[cell]));
    const spansS = runs
      .filter(([first, end]) => restOf((of) => of.subarray(first, end)) > 1.8 * usual)
      .map(([first, end]): Span => [cellsS[first], cellsS[end - 1]]);
    return spansS.length > 0 ? [{ kind: 'frozen', actuator: name, channel, spansS }] : [];
  });
}

/** Holds each command against the motion that it should cause. */
export function checkCommands(
  platform: Platform,
  flight: Flight,
  imu: ImuSignals,
  boresightRad: Vec3,
): { faults: Fault[]; suspicions: Suspicion[] } {
  const commanded = commandedOf(platform, flight, imu.cellsS).filter(
    ({ signal }) => deviation(signal) !== undefined,
  );
  const outOfRange = commanded.flatMap((each) => rangeFaults(each, platform));
  if (outOfRange.length > 0) return { faults: outOfRange, suspicions: [] };
  const all = steeringOf(commanded);
  const responses = responsesOf(imu, boresightRad);
  const loops = all.map((each) => loopOf(each, responses[each.name]));
  const { lagS, isOffset } = commonLag(loops, imu.cellsS.length);
  if (isOffset && Math.abs(lagS) > HOPELESS_OFFSET_S)
    return { faults: [clockFault('command', lagS, 'fatal')], suspicions: [] };
  const still = commanded.filter(({ name }) => !isLiftDevice(name)).flatMap(stillFaults);
  if (isOffset) return { faults: still, suspicions: [{ kind: 'command-clock' }] };
  const suspicions = loops.flatMap((loop) => frozenSuspicions(loop, imu.cellsS, lagS));
  // A channel that stands still makes the others look as if they did its work.
  const isWhole = still.every(({ severity }) => severity === 'warning');
  const moving = loops.filter(
    ({ commanded }) => !suspicions.some((one) => one.kind === 'frozen' && one.actuator === commanded.name),
  );
  const wiring = isWhole ? moving.flatMap((loop) => wiringFaults(loop, all, lagS)) : [];
  return { faults: [...still, ...wiring], suspicions };
}

import { deviation, greatest, sum } from 'd3-array';
import type { Columns3, Flight } from '../../flight/flight.js';
import { fromEuler, toMatrix } from '../../math/rotation.js';
import { triple, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import type { ActuatorName } from '../../model/terms.js';
import {
  channelList,
  commandedOf,
  neverMoves,
  rangeFaults,
  stillRuns,
  type Commanded,
} from './command-values.js';
import { clockFault, type Fault } from './fault.js';
import type { ImuSignals } from './imu-readings.js';
import {
  clearlyBetter,
  correlation,
  evidenceOf,
  lagsAround,
  orthonormal,
  peakOf,
  unexplained,
  widePeakOf,
  type Correlation,
} from './lag.js';
import { CELL_S, describeSpan, highPassed, rateOf, smoothed } from './signals.js';

/** The motion that one actuator should cause. */
interface Response {
  readonly motion: string;
  /** Builds up while the actuator is held: good for the sign, and for finding a far lag. */
  readonly slow: Float64Array;
  /** The acceleration that the actuator makes at once, and the other causes of it. */
  readonly direct: Float64Array;
  readonly causes: readonly Float64Array[];
  /** Actuators that have no business driving this motion. Ailerons do yaw an aircraft, and the elevator adds drag. */
  readonly strangers: readonly ActuatorName[];
}

interface Loop {
  readonly commanded: Commanded;
  readonly response: Response;
  readonly basis: readonly Float64Array[];
  readonly slow: Correlation;
  readonly direct: Correlation;
}

const TOLERANCE_S = 0.35;
const BAND_S = 6;
/** Drops trims, biases and vibration. */
const band = (signal: Float64Array): Float64Array => highPassed(smoothed(signal, 2 * CELL_S), BAND_S);

function responsesOf(imu: ImuSignals, boresightRad: Vec3): Record<ActuatorName, Response> {
  const bodyFromImu = toMatrix(fromEuler(boresightRad));
  const inBody = ([x, y, z]: Columns3): Columns3 =>
    triple((axis) => {
      const [fromX, fromY, fromZ] = bodyFromImu[axis];
      return x.map((_, cell) => fromX * x[cell] + fromY * y[cell] + fromZ * z[cell]);
    });
  const forces = inBody(imu.forceMps2);
  const [forward, side, down] = forces.map(band);
  const [p, q, r] = inBody(imu.rateRadps).map(band);
  // Side force and lift stand in for sideslip and angle of attack.
  return {
    aileron: {
      motion: 'roll',
      slow: p,
      direct: rateOf(p),
      causes: [p, r, side],
      strangers: ['elevator', 'rudder', 'propeller'],
    },
    elevator: {
      motion: 'pitch',
      slow: q,
      direct: rateOf(q),
      causes: [q, down],
      strangers: ['aileron', 'rudder', 'propeller'],
    },
    rudder: {
      motion: 'yaw',
      slow: r,
      direct: rateOf(r),
      causes: [p, r, side, rateOf(p)],
      strangers: ['elevator', 'propeller'],
    },
    propeller: {
      motion: 'forward acceleration',
      slow: forward,
      direct: forward,
      causes: [down, band(forces[2].map((value) => value ** 2))],
      strangers: ['rudder'],
    },
  };
}

function loopOf(commanded: Commanded, response: Response): Loop {
  const basis = orthonormal([...response.causes, response.direct]);
  const signal = band(commanded.signal);
  return {
    commanded,
    response,
    basis,
    slow: correlation(orthonormal([response.slow]), signal),
    direct: correlation(basis, signal),
  };
}

/** The lag common to all actuators, beyond their own delays; whatever their signs. */
function commonLag(loops: readonly Loop[], cells: number): { lagS: number; isOffset: boolean } {
  const total =
    (kind: 'slow' | 'direct'): Correlation =>
    (lag) =>
      sum(loops, (loop) => evidenceOf(loop[kind](lag + Math.round(loop.commanded.expectedLagS / CELL_S))));
  const near = peakOf(total('direct'), lagsAround(0, TOLERANCE_S - CELL_S / 2));
  const far = peakOf(total('direct'), [
    ...lagsAround(widePeakOf(total('slow'), cells, 2).lagS, 1),
    ...lagsAround(0, 1),
  ]);
  const isOffset =
    Math.abs(far.lagS) > TOLERANCE_S && far.score > 0.6 && clearlyBetter(far.score, near.score, cells);
  return { lagS: (isOffset ? far : near).lagS, isOffset };
}

const MIXED_HINT =
  ' With elevons or a V-tail, one reversed channel swaps the two motions, and two swapped channels reverse one.';

function wiringFaults(loop: Loop, all: readonly Commanded[], lagS: number): Fault[] {
  const { commanded, response, basis } = loop;
  const strongest = (match: Correlation, { expectedLagS }: Commanded): number =>
    greatest(lagsAround(lagS + expectedLagS, 0.2).map(match), Math.abs) ?? 0;
  const own = strongest(loop.direct, commanded);
  const hint = commanded.channels.size > 1 ? MIXED_HINT : '';
  const rival = greatest(
    all
      .filter(({ name }) => response.strangers.includes(name))
      .map((other) => ({ other, match: strongest(correlation(basis, band(other.signal)), other) })),
    ({ match }) => Math.abs(match),
  );
  if (rival && evidenceOf(rival.match) > 0.35 + 3 * evidenceOf(own))
    return [
      {
        severity: 'fatal',
        code: 'command-swapped',
        message: `The aircraft's ${response.motion} follows the ${rival.other.name} command (correlation ${rival.match.toFixed(2)}), not the ${commanded.name} command (${own.toFixed(2)}): channels are swapped.`,
        cure: `Check the channels of actuators.${commanded.name} and actuators.${rival.other.name}.${hint}`,
      },
    ];
  // An autopilot that fights gusts also moves against the motion, but not in both measures.
  if (own < -0.55 && strongest(loop.slow, commanded) < -0.3)
    return [
      {
        severity: 'fatal',
        code: 'command-reversed',
        message: `The aircraft's ${response.motion} goes against the ${commanded.name} command (correlation ${own.toFixed(2)}): ${channelList(commanded)} is reversed.`,
        cure: `Reverse the map of actuators.${commanded.name}: positive rolls right, pitches up, yaws right or speeds up.${hint}`,
      },
    ];
  return [];
}

/** A channel may rest. It is frozen if the aircraft meanwhile does what, elsewhere, only that command makes it do. */
function frozenFaults({ commanded, response }: Loop, cellsS: Float64Array, lagS: number): Fault[] {
  const { name, signal, channels, expectedLagS } = commanded;
  const frozen = (severity: Fault['severity'], message: string): Fault[] => [
    {
      severity,
      code: 'command-frozen',
      message,
      cure: `Check that actuators.${name} names the channel that drives it, and set window_s to where it was logged.`,
    },
  ];
  const shift = Math.round((lagS + expectedLagS) / CELL_S);
  const acting = band(signal).map((_, cell, values) => values[cell + shift]);
  for (const [channel, values] of channels) {
    if (neverMoves(values))
      return name === 'aileron' || name === 'elevator'
        ? frozen(
            neverMoves(signal) ? 'fatal' : 'failure',
            `The ${channel} channel never moves, yet no aircraft flies without its ${name}.`,
          )
        : frozen(
            'warning',
            `The ${channel} channel never moves. If the ${name} did, its effect will spoil other coefficients.`,
          );
    const runs = stillRuns(values);
    if (runs.length === 0) continue;
    const still = new Uint8Array(values.length);
    for (const [first, end] of runs) still.fill(1, first, end);
    const restOf = (pick: (of: Float64Array) => Float64Array): number =>
      deviation(unexplained(pick(response.direct), orthonormal([...response.causes, acting].map(pick)))) ??
      NaN;
    const usual = restOf((of) => of.filter((_, cell) => !still[cell]));
    const run = runs.find(([first, end]) => restOf((of) => of.subarray(first, end)) > 2 * usual);
    if (run && still.filter((flag) => !flag).length * CELL_S > 15)
      return frozen(
        'failure',
        `The ${channel} channel is frozen ${describeSpan([cellsS[run[0]], cellsS[run[1] - 1]])}, while the aircraft's ${response.motion} shows that the ${name} moved.`,
      );
  }
  return [];
}

/** Holds each command against the motion that it should cause. */
export function commandFaults(
  platform: Platform,
  flight: Flight,
  imu: ImuSignals,
  boresightRad: Vec3,
): Fault[] {
  const all = commandedOf(platform, flight, imu.cellsS).filter(
    ({ signal }) => deviation(signal) !== undefined,
  );
  const outOfRange = all.flatMap((commanded) => rangeFaults(commanded, platform));
  if (outOfRange.length > 0) return outOfRange;
  const responses = responsesOf(imu, boresightRad);
  const loops = all.map((commanded) => loopOf(commanded, responses[commanded.name]));
  const { lagS, isOffset } = commonLag(loops, imu.cellsS.length);
  if (isOffset)
    return [
      clockFault(
        'command',
        lagS,
        Math.abs(lagS) > 1 ? 'fatal' : 'failure',
        Math.abs(lagS) > 1 ? '' : `, or add ${(-lagS).toFixed(2)} to every actuator's delay_s`,
      ),
    ];
  const frozen = loops.flatMap((loop) => frozenFaults(loop, imu.cellsS, lagS));
  if (frozen.some(({ severity }) => severity !== 'warning')) return frozen;
  return [...frozen, ...loops.flatMap((loop) => wiringFaults(loop, all, lagS))];
}

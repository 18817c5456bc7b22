import { bisectRight, range } from 'd3-array';
import { offsetNedM } from '../../earth/wgs84.js';
import { InputError } from '../../errors/input-error.js';
import type { Flight, Span } from '../../flight/flight.js';
import { interpolated3, rowsIn, withRows } from '../../flight/series.js';
import { nedFromBodyAt, positionAt, type Track } from '../../flight/track.js';
import { seededRandom, type Random } from '../../math/random.js';
import {
  compose,
  fromRotationVector,
  inverse,
  rotate,
  toEuler,
  toRotationVector,
  wrapped,
} from '../../math/rotation.js';
import { significant } from '../../math/rounding.js';
import { DEGREE, norm, triple } from '../../math/vector.js';
import { drawCoefficients } from '../../model/coefficient-errors.js';
import type { Platform } from '../../model/platform.js';
import { withLoading } from '../../model/with-loading.js';
import { navigate } from '../../replay/navigate.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import { fly, type Motion } from '../fly.js';
import { STREAMS, type Scenario } from '../scenario.js';
import { sense } from '../sense.js';
import { drawSensors } from './draw.js';

export const VARIATIONS = ['sensors', 'start', 'coefficients', 'wind'] as const;
export const OMISSIONS = ['imu', ...AID_NAMES, 'gnss-velocity'] as const;

export interface Study {
  /** The true aircraft, and all that the filters are told of it but for the errors drawn. */
  readonly platform: Platform;
  /** Starts at time zero, in flight. */
  readonly scenario: Scenario;
  readonly outageS?: Span;
  /** What is not varied is drawn once, and is the same in every run. */
  readonly vary: readonly (typeof VARIATIONS)[number][];
  /** The INS keeps its IMU. */
  readonly without: readonly (typeof OMISSIONS)[number][];
}

/** With their units. `tilt` is roll and pitch together, which is how the filters predict them. */
export const QUANTITIES = {
  position: 'm',
  horizontal: 'm',
  roll: 'deg',
  pitch: 'deg',
  tilt: 'deg',
  yaw: 'deg',
} as const;
export type Quantity = keyof typeof QUANTITIES;

/** At each of `studyTimesS`. */
type Histories = Partial<Record<Quantity, number[]>>;

export interface FilterErrors {
  readonly errors: Histories;
  readonly sigmas: Histories;
}

export type RunResult = Readonly<Record<'vdm' | 'ins', FilterErrors | { readonly failure: string }>>;

const LATEST_START_S = 10;
/** Every filter has aligned by then. */
export const FIRST_COMPARED_S = 20;

export const studyTimesS = ({ scenario }: Study): number[] =>
  range(FIRST_COMPARED_S, Math.floor(scenario.durationS) + 1);

function compared(track: Track, truth: Track, timesS: readonly number[]): FilterErrors {
  const [errors, sigmas]: Histories[] = [{}, {}];
  const note = (into: Histories, values: Partial<Record<Quantity, number>>): void => {
    for (const [quantity, value] of Object.entries(values) as [Quantity, number][])
      (into[quantity] ??= []).push(significant(Math.abs(value), 5));
  };
  for (const wantedS of timesS) {
    // At one of the track's own rows, so that interpolation adds no error.
    const atS = track.timeS[Math.max(0, bisectRight(track.timeS, wantedS) - 1)];
    const missM = offsetNedM(positionAt(truth, atS), positionAt(track, atS));
    const [found, real] = [nedFromBodyAt(track, atS), nedFromBodyAt(truth, atS)];
    const [foundRad, realRad] = [toEuler(found), toEuler(real)];
    const [roll, pitch, yaw] = triple((axis) => wrapped(foundRad[axis] - realRad[axis]) / DEGREE);
    const [north, east] = toRotationVector(compose(found, inverse(real)));
    const tilt = Math.hypot(north, east) / DEGREE;
    note(errors, {
      position: norm(missM),
      horizontal: Math.hypot(missM[0], missM[1]),
      roll,
      pitch,
      tilt,
      yaw,
    });
    if (!track.positionSigmaNedM || !track.attitudeSigmaNedRad) continue;
    const sigmaM = interpolated3(track.timeS, track.positionSigmaNedM, atS);
    const sigmaRad = interpolated3(track.timeS, track.attitudeSigmaNedRad, atS);
    note(sigmas, {
      position: norm(sigmaM),
      horizontal: Math.hypot(sigmaM[0], sigmaM[1]),
      tilt: Math.hypot(sigmaRad[0], sigmaRad[1]) / DEGREE,
      yaw: sigmaRad[2] / DEGREE,
    });
  }
  return { errors, sigmas };
}

/** The filters align themselves on their first fixes, so a later first fix gives them other start errors. */
function switchedOnAt(flight: Flight, startS: number): Flight {
  const later = withRows(flight.gnss, Uint32Array.from(range(...rowsIn(flight.gnss, [startS, Infinity]))));
  return { ...flight, gnss: { ...later, sigmaHorizontalM: undefined, sigmaVerticalM: undefined } };
}

/** Gives the function that makes a run from its number, and from nothing else. */
export function studyRunner(study: Study): (run: number) => RunResult {
  const { scenario, outageS, vary, without } = study;
  const platform = withLoading(study.platform, scenario.loading);
  const seedOf = (random: Random): number => Math.floor(random.uniform() * 2 ** 31);
  let sharedTruth: Motion | undefined;

  function flyIn(random: Random): Motion {
    if (!vary.includes('wind')) return (sharedTruth ??= fly(platform, scenario));
    const windNedMps = rotate(
      fromRotationVector([0, 0, 2 * Math.PI * random.uniform()]),
      scenario.windNedMps,
    );
    return fly(platform, { ...scenario, windNedMps, seed: seedOf(random) });
  }

  return (run) => {
    const [sensors, start, coefficients, wind] = VARIATIONS.map((variation, i) =>
      seededRandom(scenario.seed, STREAMS.study, i, vary.includes(variation) ? run : 0),
    );
    const truth = flyIn(wind);
    const settings = {
      ...scenario,
      ppk: false,
      gnssVelocity: !without.includes('gnss-velocity'),
      seed: seedOf(sensors),
    };
    const flight = switchedOnAt(
      sense(truth, { ...platform, sensors: drawSensors(platform, sensors) }, settings).flight,
      LATEST_START_S * start.uniform(),
    );
    const believed = { ...platform, coefficients: drawCoefficients(platform, coefficients) };
    const runFilter = (filter: 'vdm' | 'ins'): RunResult['vdm'] => {
      const dropped = without
        .filter((name) => name !== 'gnss-velocity')
        .filter((name) => filter === 'vdm' || name !== 'imu');
      try {
        return compared(
          navigate(believed, flight, { filter, outageS, without: dropped }),
          truth,
          studyTimesS(study),
        );
      } catch (error) {
        if (error instanceof InputError) return { failure: error.problem };
        throw error;
      }
    };
    return { vdm: runFilter('vdm'), ins: runFilter('ins') };
  };
}

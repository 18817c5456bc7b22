import { mean, range, sum } from 'd3-array';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { GaussianProcess } from '../fit/gaussian-process.js';
import { seededRandom } from '../math/random.js';
import { inner } from '../math/symmetric.js';
import { writeNormals } from './normal-quantile.js';
import type { TrackShift } from './result.js';
import type { SobolModel } from './sobol-indices.js';
import type { ShiftsNedM } from './track-shifts.js';

// Errors of 20% take the filter far from linear: it widens its model's errors, and may drop its model. Here errors are in
// units of that σ, and a track's shifts stand in one row.

/** The combinations of errors that move the track most, such as roll damping against aileron power. */
const COMBINATIONS = 2;
/** Shared evenly among the coefficients, since slopes can miss one that matters only when it is far off. */
const UNFORESEEN_SHARE = 0.2;
const RMS_SAMPLES = 2048;

export interface Replay {
  readonly errors: readonly number[];
  readonly shifts: ShiftsNedM;
}

export interface LargeErrorReplays {
  /** With all coefficients wrong at random. */
  readonly random: readonly Replay[];
  /** With one coefficient wrong, or none. */
  readonly chosen: readonly Replay[];
  /** Of a few replays, each by coefficient. */
  readonly slopes: readonly (readonly ShiftsNedM[])[];
}

function largestM(shifts: ArrayLike<number>): number {
  let squared = 0;
  for (let i = 0; i < shifts.length; i += 3)
    squared = Math.max(squared, shifts[i] ** 2 + shifts[i + 1] ** 2 + shifts[i + 2] ** 2);
  return Math.sqrt(squared);
}

const rms = (values: readonly number[]): number => Math.sqrt(mean(values, (value) => value ** 2) ?? 0);

/** What takes errors to the process's inputs, so that a distance in those is one in what matters to the track. */
function inputMap(slopes: LargeErrorReplays['slopes']): { scales: number[]; combinations: number[][] } {
  // Each replay counts alike, also one whose filter was nearly lost.
  const shapes = slopes.map((each) => {
    const matrix = new Matrix(each.map((shifts) => shifts.flat()));
    return matrix.div(matrix.norm() || 1);
  });
  const count = shapes[0].rows;
  const sizes = range(count).map((i) => Math.sqrt(sum(shapes, (shape) => shape.getRowVector(i).norm() ** 2)));
  // One that has no effect at all, as with a value of zero, must not get an index by chance.
  const scales = sizes.map((size) => size && Math.sqrt((size / sum(sizes) + UNFORESEEN_SHARE / count) / 2));
  const usual = shapes.reduce((total, shape) => Matrix.add(total, shape));
  const { leftSingularVectors, diagonal } = new SingularValueDecomposition(usual, { autoTranspose: true });
  const whole = Math.sqrt(2 * inner(diagonal, diagonal)) || 1;
  const combinations = diagonal
    .slice(0, COMBINATIONS)
    .map((size, k) => leftSingularVectors.getColumn(k).map((share) => (share * size) / whole));
  return { scales, combinations };
}

/** How far the track moves under large errors: a Gaussian process through replays, whose slopes say what matters. */
export class LargeErrorSurrogate {
  private readonly map: ReturnType<typeof inputMap>;
  private readonly process: GaussianProcess;
  /** Its figures are checked on each random replay by a fit that leaves that one out. */
  readonly check: TrackShift;
  private readonly shifts: Float64Array;
  private readonly input: Float64Array;

  constructor({ random, chosen, slopes }: LargeErrorReplays, seed: number) {
    this.map = inputMap(slopes);
    const { scales, combinations } = this.map;
    this.input = new Float64Array(scales.length + combinations.length);
    const replays = [...random, ...chosen];
    const outputs = replays.map(({ shifts }) => shifts.flat());
    this.shifts = new Float64Array(outputs[0].length);
    this.process = new GaussianProcess(
      replays.map(({ errors }) => this.inputOf(errors).slice()),
      new Matrix(outputs),
    );

    const draw = seededRandom(seed, 2);
    this.check = {
      rmsM: rms(range(RMS_SAMPLES).map(() => this.largestM(scales.map(() => draw.normal())))),
      checks: random.length,
      replayedRmsM: rms(outputs.slice(0, random.length).map(largestM)),
      surrogateErrorM: rms(this.process.leaveOneOutErrors().slice(0, random.length).map(largestM)),
    };
  }

  private inputOf(errors: ArrayLike<number>): Float64Array {
    const { input } = this;
    const { scales, combinations } = this.map;
    for (let i = 0; i < errors.length; i++) input[i] = scales[i] * errors[i];
    for (let k = 0; k < combinations.length; k++) input[errors.length + k] = inner(combinations[k], errors);
    return input;
  }

  private largestM(errors: ArrayLike<number>): number {
    this.process.addAt(this.inputOf(errors), this.shifts.fill(0));
    return largestM(this.shifts);
  }

  sobolModel(): SobolModel {
    return normalErrorsModel(this.map.scales.length, (errors) => this.largestM(errors));
  }
}

/** A function of independent standard normal errors. */
export function normalErrorsModel(count: number, output: (errors: Float64Array) => number): SobolModel {
  const normals = new Float64Array(2 * count);
  const [a, b] = [normals.subarray(0, count), normals.subarray(count)];
  return {
    inputs: count,
    ranked: [count],
    evaluate(pair, [outputs]) {
      writeNormals(pair, normals);
      for (let i = 0; i < count; i++) {
        const own = a[i];
        a[i] = b[i];
        outputs[i] = output(a);
        a[i] = own;
      }
      outputs[count] = output(a);
      outputs[count + 1] = output(b);
    },
  };
}

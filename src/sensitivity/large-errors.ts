import { mean, range, sort, sum } from 'd3-array';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { GaussianProcess } from '../fit/gaussian-process.js';
import { seededRandom } from '../math/random.js';
import { inner } from '../math/symmetric.js';
import { writeNormals } from './normal-quantile.js';
import type { TrackShift } from './result.js';
import type { SobolModel } from './sobol-indices.js';
import type { ShiftsNedM } from './track-shifts.js';

// Errors of 20% take the filter far from linear: it yields to the IMU, and may drop its model. Here errors are in units
// of that σ, and a track's shifts stand in one row.

/** The costliest coefficients are flown alone, at the nodes that give a normal variable's best parabola. */
const LEADERS = 6;
const NODE = Math.sqrt(3);
/** Replays with all coefficients wrong at random. */
const DRAWS = 20;
/** Where the slopes hold. */
const SMALL_ERROR = 0.25;
/** The combinations of errors that move the track most, such as roll damping against aileron power. */
const COMBINATIONS = 2;
const RMS_SAMPLES = 2048;

type Fly = (errors: readonly (readonly number[])[]) => readonly (ShiftsNedM | undefined)[];

function largestM(shifts: ArrayLike<number>): number {
  let squared = 0;
  for (let i = 0; i < shifts.length; i += 3)
    squared = Math.max(squared, shifts[i] ** 2 + shifts[i + 1] ** 2 + shifts[i + 2] ** 2);
  return Math.sqrt(squared);
}

const rms = (values: readonly number[]): number => Math.sqrt(mean(values, (value) => value ** 2) ?? 0);

/** How far the track moves under large errors: slopes, a parabola for each leader, and a Gaussian process for the rest. */
export class LargeErrorSurrogate {
  /** A row for each coefficient. */
  private readonly slopes: number[][];
  private readonly curvatures = new Map<number, number[]>();
  /** A distance in the process's inputs is one in what matters to the track. */
  private readonly scales: readonly number[];
  private readonly combinations: readonly (readonly number[])[];
  private readonly rest: GaussianProcess;
  /** Its figures are checked on each random replay by a fit that leaves that one out. */
  readonly check: TrackShift;
  private readonly shifts: Float64Array;
  private readonly input: Float64Array;

  constructor(slopes: readonly ShiftsNedM[], fly: Fly, seed: number) {
    const count = slopes.length;
    const small = slopes.map((each) => each.flat());
    const alone = (index: number, error: number): number[] =>
      range(count).map((i) => (i === index ? error : 0));
    const leaders = sort(range(count), (i) => -largestM(small[i])).slice(0, LEADERS);
    const random = seededRandom(seed, 0);
    const draws = range(DRAWS).map(() => range(count).map(() => random.normal()));
    const tried = [...leaders.flatMap((i) => [alone(i, NODE), alone(i, -NODE)]), ...draws];
    const flown = fly(tried).map((shifts) => shifts?.flat());

    this.slopes = [...small];
    leaders.forEach((i, place) => {
      const [up, down] = flown.slice(2 * place);
      if (!up || !down) return;
      this.slopes[i] = up.map((shiftM, k) => (shiftM - down[k]) / (2 * NODE));
      this.curvatures.set(
        i,
        up.map((shiftM, k) => (shiftM + down[k]) / (2 * NODE ** 2)),
      );
    });
    const sizes = small.map((row) => Math.sqrt(inner(row, row)));
    this.scales = sizes.map((size) => Math.sqrt(size / sum(sizes) / 2) || 0);
    const { leftSingularVectors, diagonal } = new SingularValueDecomposition(small, { autoTranspose: true });
    this.combinations = diagonal
      .slice(0, COMBINATIONS)
      .map((size, k) =>
        leftSingularVectors
          .getColumn(k)
          .map((share) => (share * size) / Math.sqrt(2 * inner(diagonal, diagonal)) || 0),
      );
    this.shifts = new Float64Array(small[0].length);
    this.input = new Float64Array(count + this.combinations.length);

    const points = [
      { errors: alone(0, 0), shifts: small[0].map(() => 0) },
      ...small.map((row, i) => ({
        errors: alone(i, SMALL_ERROR),
        shifts: row.map((slope) => SMALL_ERROR * slope),
      })),
      ...tried.flatMap((errors, i) => (flown[i] ? [{ errors, shifts: flown[i] }] : [])),
    ];
    const unexplained = points.map(({ errors, shifts }) => {
      const explained = this.polynomial(errors);
      return shifts.map((shiftM, k) => shiftM - explained[k]);
    });
    this.rest = new GaussianProcess(
      points.map(({ errors }) => this.inputOf(errors).slice()),
      new Matrix(unexplained),
    );

    const missed = this.rest.leaveOneOutErrors();
    const checks = range(points.length).filter((i) => draws.includes(points[i].errors));
    this.check = {
      rmsM: rms(range(RMS_SAMPLES).map(() => this.largestM(range(count).map(() => random.normal())))),
      checks: checks.length,
      replayedRmsM: rms(checks.map((i) => largestM(points[i].shifts))),
      surrogateErrorM: rms(checks.map((i) => largestM(missed[i]))),
    };
  }

  private polynomial(errors: ArrayLike<number>): Float64Array {
    const shifts = this.shifts.fill(0);
    for (let i = 0; i < errors.length; i++) {
      const [slopes, curvatures] = [this.slopes[i], this.curvatures.get(i)];
      for (let k = 0; k < shifts.length; k++) shifts[k] += errors[i] * slopes[k];
      if (curvatures) for (let k = 0; k < shifts.length; k++) shifts[k] += errors[i] ** 2 * curvatures[k];
    }
    return shifts;
  }

  private inputOf(errors: ArrayLike<number>): Float64Array {
    const { input, scales, combinations } = this;
    for (let i = 0; i < errors.length; i++) input[i] = scales[i] * errors[i];
    for (let k = 0; k < combinations.length; k++) input[errors.length + k] = inner(combinations[k], errors);
    return input;
  }

  largestM(errors: ArrayLike<number>): number {
    const shifts = this.polynomial(errors);
    this.rest.addAt(this.inputOf(errors), shifts);
    return largestM(shifts);
  }

  /** With this coefficient alone off by its σ: the mean of too large and too small. */
  aloneM(index: number): number {
    return mean([1, -1], (error) =>
      this.largestM(this.slopes.map((_, i) => (i === index ? error : 0))),
    ) as number;
  }

  sobolModel(): SobolModel {
    return normalErrorsModel(this.slopes.length, (errors) => this.largestM(errors));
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

import { least, range } from 'd3-array';
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { fitWithinBounds, profileLimit, type BoundedFit, type BoundedProblem } from '../fit/bounded-fit.js';
import { impliedWaveletVariance, relativeCovariance, type Processes } from './processes.js';

// The generalised method of wavelet moments: Guerrier, Skaloud, Stebler and Victoria-Feser, JASA 108 (2013).

const MOST_MARKOV_PROCESSES = 3;
/** The fall in χ² that one more process must bring. Chance alone does that a few times in a hundred. */
const PROCESS_PENALTY = 7;

interface WaveletMoments {
  readonly samples: number;
  readonly widths: readonly number[];
  /** All above zero. */
  readonly variances: readonly number[];
}

interface GmwmFit {
  readonly estimate: Processes;
  /** The ends of each figure's own 95% interval. An end that the recording leaves open is infinite. */
  readonly low: Processes;
  readonly high: Processes;
  /** Of each wavelet variance, over its square. */
  readonly relativeVariances: readonly number[];
  /** The relative error at each scale that chance does not explain; zero where the model fits. */
  readonly misfit: number;
}

// Parameters: the white and the walk's variance, each over the most that the data leave room for; then for each
// Gauss-Markov process the logarithms of its variance and its time.
function decoder({ widths, variances }: WaveletMoments): (parameters: readonly number[]) => Processes {
  const whiteUnit = Math.min(...widths.map((width, j) => variances[j] * width));
  const walkUnit = Math.min(...widths.map((width, j) => (12 * variances[j]) / width));
  return (parameters) => {
    const markov = [];
    for (let at = 2; at < parameters.length; at += 2)
      markov.push({ variance: Math.exp(parameters[at]), time: Math.exp(parameters[at + 1]) });
    return { whiteVariance: parameters[0] * whiteUnit, walkVariance: parameters[1] * walkUnit, markov };
  };
}

/** The problem for each number of Gauss-Markov processes, weighted by the inverse of the covariance. */
function problems(
  moments: WaveletMoments,
  covariance: number[][],
  misfit: number,
): (count: number) => BoundedProblem {
  const { samples, widths, variances } = moments;
  const decode = decoder(moments);
  const widened = new Matrix(covariance.map((row, j) => row.with(j, row[j] + misfit ** 2)));
  const whitening = inverse(new CholeskyDecomposition(widened).lowerTriangularMatrix).to2DArray();
  const residuals = (parameters: readonly number[]): number[] => {
    const processes = decode(parameters);
    // A variance from few degrees of freedom is skewed, but its cube root is nearly normal (Wilson and Hilferty).
    const errors = widths.map(
      (width, j) =>
        3 * (Math.cbrt(variances[j] / impliedWaveletVariance(processes, width)) - 1) + covariance[j][j] / 3,
    );
    return whitening.map((row, j) => {
      let total = 0;
      for (let k = 0; k <= j; k++) total += row[k] * errors[k];
      return total;
    });
  };
  const markovBounds: BoundedProblem['bounds'] = [
    [Math.log(Math.min(...variances)) - 10, Math.log(Math.max(...variances)) + 15],
    [Math.log(0.5), Math.log(samples)],
  ];
  return (count) => ({
    residuals,
    bounds: [[0, 1e3], [0, 1e3], ...range(count).flatMap(() => markovBounds)],
  });
}

/** The best fits with 0 to `most` processes. Each adds one to the last, tried at every other scale. */
function nestedFits(
  moments: WaveletMoments,
  problem: (count: number) => BoundedProblem,
  most: number,
): BoundedFit[] {
  const fits = [fitWithinBounds(problem(0), [1, 1])];
  for (let count = 1; count <= most; count++) {
    const [white, walk, ...markov] = fits[count - 1].parameters;
    const candidates = range(0, moments.widths.length, 2).map((j) =>
      fitWithinBounds(problem(count), [
        ...[white, walk / 2, ...markov],
        ...[Math.log(2 * moments.variances[j]), Math.log(moments.widths[j] / 4)],
      ]),
    );
    fits.push(least(candidates, (candidate) => candidate.chiSquare) as BoundedFit);
  }
  return fits;
}

/** Whether χ² is below its 99.9% point. */
function isPlausible({ chiSquare, parameters }: BoundedFit, scales: number): boolean {
  const freedom = Math.max(1, scales - parameters.length);
  return chiSquare < freedom * (1 - 2 / (9 * freedom) + 3.09 * Math.sqrt(2 / (9 * freedom))) ** 3;
}

function fastestFirst({ parameters, chiSquare }: BoundedFit): BoundedFit {
  const pairs = range(2, parameters.length, 2).map((at) => parameters.slice(at, at + 2));
  return { parameters: [...parameters.slice(0, 2), ...pairs.sort((a, b) => a[1] - b[1]).flat()], chiSquare };
}

/** White noise, a random walk, and `markovCount` Gauss-Markov processes, or as many as the data support. */
export function fitGmwm(moments: WaveletMoments, markovCount?: number): GmwmFit {
  const { samples, widths } = moments;
  const decode = decoder(moments);
  const most = markovCount ?? Math.min(MOST_MARKOV_PROCESSES, Math.floor(widths.length / 2) - 2);

  // The weights depend only weakly on the spectrum, so a rough first fit gives them.
  const rough = widths.map((width, j) => widths.map((_, k) => (j === k ? (2 * width) / samples : 0)));
  const pilot = nestedFits(moments, problems(moments, rough, 0.05), most)[most];
  const covariance = relativeCovariance(decode(pilot.parameters), widths, samples);

  // Real sensors filter and vibrate. Short scales are known to 0.1%, and would then bend the whole fit.
  let misfit = 0;
  let problem = problems(moments, covariance, misfit);
  let fits = nestedFits(moments, problem, most);
  while (!isPlausible(fits[most], widths.length) && misfit < 1) {
    misfit = Math.max(0.02, 2 * misfit);
    problem = problems(moments, covariance, misfit);
    fits = nestedFits(moments, problem, most);
  }
  const scores = fits.map((fit, count) => fit.chiSquare + PROCESS_PENALTY * count);
  const count = markovCount ?? scores.indexOf(Math.min(...scores));
  const [chosen, best] = [problem(count), fastestFirst(fits[count])];

  const [low, high] = ([0, 1] as const).map((side) => {
    const limits = best.parameters.map((_, index) => profileLimit(chosen, best, index, side));
    const isOpen = (index: number): boolean => index >= 2 && limits[index] === chosen.bounds[index][side];
    // Slower than the recording, a process is a random walk whatever its variance.
    const mayBeWalk = (index: number): boolean =>
      side === 1 && index % 2 === 0 && index >= 2 && isOpen(index + 1);
    return decode(limits.map((limit, i) => (isOpen(i) || mayBeWalk(i) ? (2 * side - 1) * Infinity : limit)));
  });
  return {
    estimate: decode(best.parameters),
    low,
    high,
    relativeVariances: covariance.map((row, j) => row[j]),
    misfit,
  };
}

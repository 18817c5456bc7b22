import { greatest, range } from 'd3-array';
import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { linearise, type AircraftModel, type Derivative, type MotionState, type Trim } from './trim.js';

export interface Mode {
  readonly name: 'short period' | 'phugoid' | 'roll' | 'Dutch roll' | 'spiral';
  /** The mode's least stable eigenvalue. The imaginary part is zero where it does not oscillate. */
  readonly realPerS: number;
  readonly imaginaryRadps: number;
  readonly stable: boolean;
  /** Undamped. For a mode of one root, that root's size. */
  readonly frequencyRadps: number;
  /** Above 1 for an overdamped pair; 1 or -1 for a single root. */
  readonly dampingRatio: number;
  /** Only where it oscillates. */
  readonly periodS?: number;
  /** To shrink, or grow, by a factor e. */
  readonly timeConstantS: number;
}

interface Root {
  readonly real: number;
  readonly imaginary: number;
  /** How much of the mode lives in each state, whatever the states' units (participation factors). */
  readonly shares: readonly number[];
}

type Pair = readonly [Root, Root];

/** Keeps the time constant of a neutral mode finite. */
const SLOWEST_PER_S = 1e-6;

function rootsOf(derivative: Derivative, states: readonly MotionState[]): Root[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    new Matrix(states.map((row) => states.map((column) => derivative(row, column)))),
  );
  const left = inverse(eigenvectorMatrix, true);
  return realEigenvalues.map((real, k) => {
    const imaginary = imaginaryEigenvalues[k];
    // A complex pair's vector is stored as two neighbouring columns.
    const columns = imaginary === 0 ? [k] : [k, k + Math.sign(imaginary)];
    const weights = states.map(
      (_, state) =>
        Math.hypot(...columns.map((column) => eigenvectorMatrix.get(state, column))) *
        Math.hypot(...columns.map((column) => left.get(column, state))),
    );
    const total = weights.reduce((sum, weight) => sum + weight) || 1;
    return { real, imaginary, shares: weights.map((weight) => weight / total) };
  });
}

/** Splits four roots into the pair that lives most in the first two states, and the rest. Conjugates stay together. */
function split(roots: readonly Root[]): [Pair, Pair] {
  const splits = range(4).flatMap((i) =>
    range(i + 1, 4)
      .filter((j) => roots[i].imaginary === -roots[j].imaginary)
      .map((j): [Pair, Pair] => {
        const [first, second] = roots.filter((_, k) => k !== i && k !== j);
        return [
          [roots[i], roots[j]],
          [first, second],
        ];
      }),
  );
  const share = ({ shares }: Root): number => shares[0] + shares[1];
  return greatest(splits, ([[first, second]]) => share(first) + share(second)) ?? splits[0];
}

function modeOf(name: Mode['name'], [first, second]: Pair): Mode {
  const realPerS = Math.max(first.real, second.real);
  const imaginaryRadps = Math.abs(first.imaginary);
  const squared = first.real * second.real + imaginaryRadps ** 2;
  // Roots of opposite sign are no oscillator: the one that diverges describes them.
  const frequencyRadps = squared > 0 ? Math.sqrt(squared) : Math.abs(realPerS);
  return {
    name,
    realPerS,
    imaginaryRadps,
    stable: realPerS < 0,
    frequencyRadps,
    dampingRatio: squared > 0 ? -(first.real + second.real) / (2 * frequencyRadps) : -Math.sign(realPerS),
    ...(imaginaryRadps > 0 && { periodS: (2 * Math.PI) / imaginaryRadps }),
    timeConstantS: 1 / Math.max(Math.abs(realPerS), SLOWEST_PER_S),
  };
}

/**
 * The five classical modes, with the surfaces and the propeller's speed held. They are named by the states that take
 * part in them, so overdamped and unstable ones keep their names. Where roll and spiral merge, both give that oscillation.
 */
export function flightModes(model: AircraftModel, trim: Trim): Mode[] {
  const derivative = linearise(model, trim);
  const [shortPeriod, phugoid] = split(rootsOf(derivative, ['w', 'q', 'u', 'pitch']));
  const [dutchRoll, rolling] = split(rootsOf(derivative, ['v', 'r', 'p', 'roll']));
  const [roll, spiral] = rolling.toSorted((a, b) => Math.abs(b.real) - Math.abs(a.real));
  return [
    modeOf('short period', shortPeriod),
    modeOf('phugoid', phugoid),
    modeOf('roll', [roll, roll]),
    modeOf('Dutch roll', dutchRoll),
    modeOf('spiral', [spiral, spiral]),
  ];
}

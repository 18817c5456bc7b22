import type { Assignment } from '../math/compile-javascript.js';
import { jacobian } from '../math/differentiate.js';
import { add, div, mul, slotOf, sub, substitute, sum, type Expr, type Node } from '../math/expression.js';
import type { Signal, State, StateSpace } from './state-space.js';

/** One step of a model, as expressions. Rows are those of the leading states that have dynamics. */
interface DiscreteStep {
  readonly advance: readonly Assignment[];
  readonly transition: readonly (readonly Expr[])[];
  /** The step's noise has the covariance G W Gᵀ. This is G, with a column for each of the model's noises. */
  readonly noiseGains: readonly (readonly Expr[])[];
  /** The diagonal of W. */
  readonly noiseVariances: readonly Expr[];
}

type Point = ReadonlyMap<Node, Expr>;

/** The classical Runge-Kutta step, and its estimate of the state half-way. */
function rungeKutta<Settings>(space: StateSpace<Settings>): { advance: Assignment[]; halfway: Point } {
  const { stepS, signals } = space;
  const [nodes, rates] = [[...space.motion.keys()], [...space.motion.values()]];
  const point = (slopes: Expr[], share: number, at: (signal: Signal) => Expr): Point =>
    new Map<Node, Expr>([
      ...[...space.errors].map((node): [Node, Expr] => [node, 0]),
      ...signals.map((signal): [Node, Expr] => [signal.node, at(signal)]),
      ...nodes.map((node, i): [Node, Expr] => [node, add(node, mul(mul(share, stepS), slopes[i]))]),
    ]);
  const [start, middle, end] = (['start', 'middle', 'end'] as const).map(
    (key) => (signal: Signal) => signal[key],
  );
  const first = substitute(rates, point(rates, 0, start)).map((rate, i) =>
    div(rate, add(1, mul(0.5, stepS, space.lags.get(nodes[i]) ?? 0))),
  );
  const slopesAt = (at: Point): Expr[] =>
    substitute(rates, at).map((rate, i) => (space.lags.has(nodes[i]) ? first[i] : rate));
  const second = slopesAt(point(first, 0.5, middle));
  const halfway = point(second, 0.5, middle);
  const third = slopesAt(halfway);
  const fourth = slopesAt(point(third, 1, end));
  const mean = nodes.map((node, i) =>
    space.lags.has(node) ? first[i] : div(sum([first[i], mul(2, add(second[i], third[i])), fourth[i]]), 6),
  );
  const last = substitute(rates, point(mean, 1, end));
  const moved = nodes.map((node, i): Assignment => {
    const slope = space.trapezoidal.has(node) ? mul(0.5, add(first[i], last[i])) : mean[i];
    return [slotOf(node), add(node, mul(stepS, slope))];
  });
  return {
    advance: [...moved, ...signals.map((signal): Assignment => [slotOf(signal.start), signal.end])],
    halfway,
  };
}

/**
 * The trapezoidal rule for the errors, solved by one Gauss-Seidel sweep, with noise constant over the step. It is
 * stable for stiff states, and keeps velocity and attitude the trapezoidal integrals of what an IMU observes.
 * Jacobians are taken half-way: at the start they would make wind look observable in every turn.
 */
export function discretise<Settings>(
  space: StateSpace<Settings>,
  states: readonly State<Settings>[],
  dynamicCount: number,
): DiscreteStep {
  const { advance, halfway } = rungeKutta(space);
  const dynamic = states.slice(0, dynamicCount);
  const columns = [...states, ...space.noises].map(({ node }) => node);
  const rates = dynamic.map(({ rate }) => rate);
  const flat = substitute(jacobian(rates, columns).flat(), halfway);
  const slopes = dynamic.map((_, row) => flat.slice(row * columns.length, (row + 1) * columns.length));

  // Each row holds half of the step's increment, so that the sweep needs no further factor.
  const halfStepS = mul(0.5, space.stepS);
  const gains = slopes.map((row, i) => div(halfStepS, sub(1, mul(halfStepS, row[i]))));
  const halves = slopes.map((row, i) => row.map((slope) => mul(gains[i], slope)));
  const declared = space.states
    .map((state) => dynamic.indexOf(state))
    .filter((i) => i >= 0 && !dynamic[i].coarse);
  declared.forEach((i) => {
    const row = slopes[i];
    halves[i] = row.map((slope, column) => {
      const coupled = dynamic.map((_, j) =>
        j === i || dynamic[j].coarse ? 0 : mul(row[j], halves[j][column]),
      );
      return mul(gains[i], add(slope, sum(coupled)));
    });
  });

  const densities = substitute(
    space.noises.map(({ spectralDensity }) => spectralDensity),
    halfway,
  );
  const transition = halves.map((row, i) => states.map((_, j) => add(i === j ? 1 : 0, add(row[j], row[j]))));
  for (const { heading, pair, pending } of space.turning) {
    const [yaw, north, east] = [heading, ...pair].map((node) => columns.indexOf(node));
    for (const row of transition)
      row[yaw] = add(row[yaw], sub(mul(row[east], pending[0]), mul(row[north], pending[1])));
  }
  return {
    advance: [
      ...advance,
      ...space.turning.flatMap(({ pending }) => pending.map((node): Assignment => [slotOf(node), 0])),
    ],
    transition,
    noiseGains: halves.map((row) => row.slice(states.length)),
    noiseVariances: densities.map((density) => mul(div(4, space.stepS), density)),
  };
}

import type { Assignment } from '../math/compile-javascript.js';
import { slotOf, variable, type Expr, type Node } from '../math/expression.js';
import type { Estimate } from '../math/estimate.js';

/** One row of the covariance. */
export interface State<Settings> {
  readonly name: string;
  /** What the model is differentiated by: the state's own slot, or an error that is zero at the estimate. */
  readonly node: Node;
  readonly start?: (settings: Settings) => Estimate;
  /** Of the error. */
  rate: Expr;
  /** The variance that it gains each second, beside what its rate brings. */
  walkVariance: Expr;
  /** First-order discretisation is enough, which keeps its row sparse. */
  coarse?: boolean;
  /** A held update carries its uncertainty without changing it (Schmidt). */
  holdable?: boolean;
}

/** A driving signal, given at the start, the middle and the end of each step. */
export interface Signal {
  readonly node: Node;
  readonly start: Node;
  readonly middle: Expr;
  readonly end: Node;
}

export interface Observation {
  readonly measured: readonly Node[];
  readonly predicted: readonly Expr[];
  readonly variances: readonly Expr[];
}

/**
 * The one declaration of a continuous-time model, from which the memory layout, Jacobians and code follow.
 * `Settings` is whatever constants and starting values are read from. Declare a state after those that drive it:
 * the discretisation solves for them in that order.
 */
export class StateSpace<Settings> {
  slots = 0;
  readonly stepS: Node = this.slot();
  readonly states: State<Settings>[] = [];
  readonly constants: { readonly node: Node; readonly read: (settings: Settings) => number }[] = [];
  readonly signals: Signal[] = [];
  readonly noises: { readonly node: Node; readonly spectralDensity: Expr }[] = [];
  readonly observations = new Map<string, Observation>();
  /** Nodes that stand for an error, and so are zero once the model has been differentiated. */
  readonly errors = new Set<Node>();
  readonly frozen = new Map<Node, Expr>();
  /**
   * Horizontal vectors that a heading error turns. Correcting one also moves its error's dependence on the heading,
   * as in an invariant EKF; a plain EKF forgets this, and then takes its own corrections for knowledge of heading.
   */
  readonly turning: {
    readonly heading: Node;
    readonly pair: readonly [Node, Node];
    readonly pending: readonly [Node, Node];
  }[] = [];
  /** What is integrated: slots and their rates. */
  readonly motion = new Map<Node, Expr>();
  /**
   * Slots whose step is the trapezoid of their rates at its ends. An update adds to them by that rule too, so they
   * become the plain integral of measured rates, however fast and rough those are.
   */
  readonly trapezoidal = new Set<Node>();
  /** Linear lags, with their rates of decay. These may be faster than a step, so they move by the implicit rule. */
  readonly lags = new Map<Node, Expr>();
  /** For states that are not simply added to: how estimated errors enter the slots. */
  readonly retractions: ((errorOf: (error: Node) => Expr) => Assignment[])[] = [];

  /** What is worked out before each step. */
  readonly latches: Assignment[] = [];

  /** A number that the caller sets. */
  slot(): Node {
    return variable(this.slots++);
  }

  /** Gives the slot this value at the start of each step. The filter takes it for a given number. */
  latch(slot: Node, value: Expr): void {
    this.latches.push([slotOf(slot), value]);
  }

  constant(read: (settings: Settings) => number): Node {
    const node = this.slot();
    this.constants.push({ node, read });
    return node;
  }

  state(name: string, traits: Partial<State<Settings>> = {}): Node {
    const node = this.slot();
    this.states.push({ name, node, rate: 0, walkVariance: 0, ...traits });
    return node;
  }

  /** A state of the covariance alone, such as an attitude error. It needs a retraction. */
  error(name: string, traits: Partial<State<Settings>> = {}): Node {
    const node = this.state(name, traits);
    this.errors.add(node);
    return node;
  }

  setRate(node: Node, rate: Expr): void {
    const state = this.states.find((candidate) => candidate.node === node);
    if (state) state.rate = rate;
    if (!this.errors.has(node)) this.motion.set(node, rate);
  }

  turnsWith(heading: Node, north: Node, east: Node): void {
    this.turning.push({ heading, pair: [north, east], pending: [this.slot(), this.slot()] });
  }

  /** Whether a step changes the state's row of the covariance by more than a random walk. */
  isDynamic({ node, rate }: State<Settings>): boolean {
    return rate !== 0 || this.turning.some(({ pair }) => pair.includes(node));
  }

  /** Continuous white noise, to be used in rates. */
  noise(spectralDensity: Expr): Node {
    const node = this.slot();
    this.noises.push({ node, spectralDensity });
    this.errors.add(node);
    return node;
  }

  /** For observations: the same value, but not differentiated. It keeps a small term from filling a sparse row. */
  freeze(value: Expr): Node {
    const node = this.slot();
    this.frozen.set(node, value);
    return node;
  }

  /** After a step, its start holds what was its end. Observations see the end. */
  signal(middle: (start: Node, end: Node) => Expr): Signal {
    const [node, start, end] = [this.slot(), this.slot(), this.slot()];
    const signal = { node, start, middle: middle(start, end), end };
    this.signals.push(signal);
    return signal;
  }

  observe(name: string, predicted: readonly Expr[], variances: readonly Expr[]): void {
    this.observations.set(name, { measured: predicted.map(() => this.slot()), predicted, variances });
  }
}

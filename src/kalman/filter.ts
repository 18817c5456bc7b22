import { slotOf, type Node } from '../math/expression.js';
import type { Machine } from '../math/program.js';
import type { CompiledFilter, CompiledObservation } from './compile-filter.js';

/** Told of each operation, just after it. */
export interface FilterListener {
  predicted?(): void;
  innovated?(observation: CompiledObservation): void;
  updated?(observation: CompiledObservation): void;
}

/** Told of all that a step does to a filter's memory, so that it can be done again. */
export interface FilterRecorder {
  set(slot: number, value: number): void;
  added(slot: number, amount: number): void;
  ran(program: number): void;
}

/** An error-state extended Kalman filter on one flat array. It allocates nothing as it runs. */
export class KalmanFilter<Settings> {
  readonly memory: Float64Array;
  listener: FilterListener | undefined;
  recorder: FilterRecorder | undefined;
  private readonly machine: Machine;
  private readonly indices: ReadonlyMap<string, number>;

  constructor(readonly compiled: CompiledFilter<Settings>) {
    this.machine = compiled.instantiate();
    this.memory = this.machine.memory;
    this.indices = new Map(compiled.states.map(({ name }, index) => [name, index]));
  }

  private run(program: number): void {
    this.machine.run[program]();
    this.recorder?.ran(program);
  }

  /** Runs every program once, since machine code is made on first use. The filter must be reset afterwards. */
  warmUp(): void {
    for (const run of this.machine.run) run();
  }

  private write(slot: number, value: number): void {
    this.memory[slot] = value;
    this.recorder?.set(slot, value);
  }

  /** Loads the constants, and gives each state its starting value and variance (zero where it declares none). */
  reset(settings: Settings): void {
    const { space, states } = this.compiled;
    this.memory.fill(0);
    for (const { node, read } of space.constants) this.set(node, read(settings));
    states.forEach(({ node, start }, index) => {
      const { value, sigma } = start?.(settings) ?? { value: 0, sigma: 0 };
      this.set(node, value);
      this.setCovariance(index, index, sigma ** 2);
    });
  }

  get(node: Node): number {
    return this.memory[slotOf(node)];
  }

  set(node: Node, value: number): void {
    this.write(slotOf(node), value);
  }

  add(node: Node, amount: number): void {
    this.memory[slotOf(node)] += amount;
    this.recorder?.added(slotOf(node), amount);
  }

  /** The state's row in the covariance, or -1 where the model lacks it. */
  indexOf(name: string): number {
    return this.indices.get(name) ?? -1;
  }

  valueAt(index: number): number {
    return this.get(this.compiled.states[index].node);
  }

  covariance(row: number, column: number): number {
    return this.memory[this.compiled.covariance + row * this.compiled.stride + column];
  }

  sigma(index: number): number {
    return Math.sqrt(Math.max(0, this.covariance(index, index)));
  }

  setCovariance(row: number, column: number, value: number): void {
    const { covariance, stride } = this.compiled;
    this.memory[covariance + row * stride + column] = value;
    this.memory[covariance + column * stride + row] = value;
  }

  addVariance(index: number, variance: number): void {
    this.setCovariance(index, index, this.covariance(index, index) + variance);
  }

  /** Adds one unknown of unit variance, which shifts each of these rows by its amount. */
  addCommonError(shifts: readonly (readonly [index: number, amount: number])[]): void {
    const { covariance, stride } = this.compiled;
    for (const [row, a] of shifts)
      for (const [column, b] of shifts) this.memory[covariance + row * stride + column] += a * b;
  }

  /** Forgets all that was learnt of these states: each is again as `reset` leaves it, and independent of all others. */
  forget(indices: readonly number[], settings: Settings): void {
    const { states } = this.compiled;
    for (const index of indices) {
      const { value, sigma } = states[index].start?.(settings) ?? { value: 0, sigma: 0 };
      this.set(states[index].node, value);
      for (let other = 0; other < states.length; other++) this.setCovariance(index, other, 0);
      this.setCovariance(index, index, sigma ** 2);
    }
  }

  predict(stepS: number): void {
    this.set(this.compiled.space.stepS, stepS);
    this.run(this.compiled.programs.predict);
    this.listener?.predicted?.();
  }

  /** Compares measurements with the estimate, changing nothing. Returns the squared Mahalanobis distance. */
  innovate(observation: CompiledObservation, measured: ArrayLike<number>): number {
    const { memory } = this;
    const { size, innovations } = observation;
    for (let i = 0; i < size; i++) this.write(observation.measured + i, measured[i]);
    this.run(observation.programs.innovate);
    this.listener?.innovated?.(observation);
    let distanceSquared = 0;
    for (let i = 0; i < size; i++) distanceSquared += memory[innovations + i] * memory[innovations + i];
    return distanceSquared;
  }

  /** Repeats the last `innovate` after a change to the covariance; listeners have heard of it already. */
  reinnovate(observation: CompiledObservation): void {
    this.run(observation.programs.innovate);
  }

  /** Applies the last `innovate`. */
  update(observation: CompiledObservation, hold = false): void {
    this.run(hold ? observation.programs.updateHeld : observation.programs.update);
    this.listener?.updated?.(observation);
  }

  /** Moves the estimate by the given errors, in the covariance's order. */
  correct(errors: ArrayLike<number>): void {
    this.memory.set(errors, this.compiled.correction);
    this.run(this.compiled.programs.correct);
  }

  /** The slots and the covariance; `memory.set` restores them. */
  snapshot(): Float64Array {
    return this.memory.slice(0, this.compiled.correction);
  }
}

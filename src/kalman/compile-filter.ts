import type { Backend, Machine } from '../math/program.js';
import { fastestBackend } from '../math/wasm-backend.js';
import { compileObservation, type CompiledObservation } from './compile-observation.js';
import { compilePrediction, type Transition } from './compile-prediction.js';
import { FilterLayout } from './filter-layout.js';
import type { State, StateSpace } from './state-space.js';

export type { CompiledObservation };

export interface CompiledFilter<Settings> {
  readonly space: StateSpace<Settings>;
  /** In the covariance's order: those with dynamics, the others, then the holdable ones. Padding has no name. */
  readonly states: readonly State<Settings>[];
  /** The covariance is square, with this even number of rows. */
  readonly stride: number;
  readonly covariance: number;
  readonly correction: number;
  readonly transition: Transition;
  readonly observations: ReadonlyMap<string, CompiledObservation>;
  readonly programs: { readonly predict: number; readonly correct: number };
  readonly instantiate: () => Machine;
  /** Two filters in one machine. It is compiled when first asked for. */
  readonly instantiatePair: () => Machine;
}

/** Lays a model out in memory and writes the programs of its extended Kalman filter. */
export function compileFilter<Settings>(
  space: StateSpace<Settings>,
  backend: Backend = fastestBackend(),
): CompiledFilter<Settings> {
  const layout = new FilterLayout(space);
  const { program: predict, ...transition } = compilePrediction(layout);
  const observations = new Map(
    [...space.observations].map(([name, model]) => [name, compileObservation(layout, model)]),
  );
  const { states, stride, covariance, correction } = layout;
  const programs = { predict, correct: layout.define([layout.corrections(states.length)]) };
  const instantiate = backend(layout.programs, layout.slots);
  let paired: (() => Machine) | undefined;
  const instantiatePair = (): Machine => (paired ??= backend(layout.programs, layout.slots, 2))();
  return {
    space,
    states,
    stride,
    covariance,
    correction,
    transition,
    observations,
    programs,
    instantiate,
    instantiatePair,
  };
}

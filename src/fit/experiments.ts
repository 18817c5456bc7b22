import type { Innovations } from '../kalman/innovations.js';
import { differenceQuotients } from './fisher.js';

/** The parameters' values with one of them moved by `step`, as it is fitted. */
export interface Perturbation {
  readonly values: readonly number[];
  readonly step: number;
}

/** Stretches of data, and a filter to run over each with the parameters' values. */
export interface Experiments {
  /** For each, into how many nearly independent blocks its innovations may be cut. */
  readonly blocks: readonly number[];
  run(values: readonly number[]): Innovations[];
  /** For one of them, each perturbation's `differenceQuotients`. `base` is what `values` give. */
  derivatives(
    experiment: number,
    values: readonly number[],
    base: Innovations,
    perturbations: readonly Perturbation[],
  ): readonly Float32Array[];
}

export interface Experiment {
  readonly blocks: number;
  /** The next run may overwrite its result. */
  run(values: readonly number[]): Innovations;
}

export const copyOf = ({ normalised, sigmas, components }: Innovations): Innovations => ({
  normalised: normalised.slice(),
  sigmas: sigmas.slice(),
  components: components?.slice(),
});

/** Runs one pass after another. */
export const inTurn = (experiments: readonly Experiment[]): Experiments => ({
  blocks: experiments.map(({ blocks }) => blocks),
  run: (values) => experiments.map((experiment) => copyOf(experiment.run(values))),
  derivatives: (experiment, _values, base, perturbations) =>
    perturbations.map(({ values, step }) =>
      differenceQuotients(base, experiments[experiment].run(values), step),
    ),
});

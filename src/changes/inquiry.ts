import { least, sum } from 'd3-array';
import { Matrix, solve } from 'ml-matrix';
import type { Estimate } from '../math/estimate.js';
import { inner, inverseOfPositive, times } from '../math/symmetric.js';
import { vectorOf, type Suspect } from './suspects.js';
import { CHANGED_SIGMAS, LEAD_SIGMAS, TOLD_APART } from './thresholds.js';
import type { Testimony } from './whitened-sums.js';

/** The sizes of some suspects, where the others are zero. */
interface Explanation {
  readonly sizes: readonly number[];
  readonly covariance: Matrix;
  /** How much of χ² it explains. */
  readonly gain: number;
}

/** A suspect that has changed, and those that would explain the flight about as well in its place. */
export interface Found<S, Other> {
  readonly suspect: S;
  readonly size: Estimate;
  readonly alike: readonly { readonly suspect: S | Other; readonly size: Estimate }[];
}

export const sigmasOf = ({ value, sigma }: Estimate): number => Math.abs(value) / sigma;

/** Weighs suspects against a flight's testimony, allowing for all that differs by chance. */
export class Inquiry {
  /** From a score of the flight alone to one that allows for chance. It needs no inverse of `chance`, which may have none. */
  private readonly allowing: Matrix;
  private readonly score: readonly number[];
  private readonly information: Matrix;

  constructor(
    private readonly names: readonly string[],
    private readonly testimony: Testimony,
    private readonly chance: Matrix,
  ) {
    const identity = Matrix.eye(names.length);
    this.allowing = solve(testimony.information.mmul(chance).add(identity), identity);
    this.score = times(this.allowing, testimony.score);
    this.information = this.allowing.mmul(testimony.information);
  }

  private vectors(suspects: readonly Suspect[]): number[][] {
    return suspects.map(({ pattern }) => vectorOf(this.names, pattern));
  }

  /** `latitude` is how many times its typical size a suspect is free to be. */
  private explain(suspects: readonly Suspect[], latitude = 1): Explanation {
    const vectors = this.vectors(suspects);
    const information = new Matrix(suspects.length, suspects.length);
    vectors.forEach((vector, i) => {
      const weighted = times(this.information, vector);
      vectors.forEach((other, j) =>
        information.set(
          i,
          j,
          inner(other, weighted) + (i === j ? (latitude * suspects[i].typical) ** -2 : 0),
        ),
      );
    });
    const [covariance, scores] = [
      inverseOfPositive(information),
      vectors.map((each) => inner(each, this.score)),
    ];
    const sizes = times(covariance, scores);
    return { sizes, covariance, gain: inner(sizes, scores) };
  }

  /** The parameters, if nothing but these differs. */
  changed(suspects: readonly Suspect[], sizes: readonly number[]): number[] {
    const vectors = this.vectors(suspects);
    return this.names.map((_, p) => sum(vectors, (vector, i) => sizes[i] * vector[p]));
  }

  /** And with what most likely differs by chance. */
  point(suspects: readonly Suspect[], sizes: readonly number[]): number[] {
    const changed = this.changed(suspects, sizes);
    const unexplained = times(this.information, changed).map((explained, p) => this.score[p] - explained);
    return times(this.chance, unexplained).map((byChance, p) => byChance + changed[p]);
  }

  /** The size of each, with the scatter from one part of the flight to the next in its σ. */
  sizes(suspects: readonly Suspect[]): Estimate[] {
    const { sizes, covariance } = this.explain(suspects, 3);
    const vectors = this.vectors(suspects);
    const shifts = this.testimony.blockScores(this.point(suspects, sizes)).map((score) => {
      const allowed = times(this.allowing, score);
      return times(
        covariance,
        vectors.map((vector) => inner(vector, allowed)),
      );
    });
    return sizes.map((value, i) => ({
      value,
      sigma: Math.sqrt(covariance.get(i, i) + sum(shifts, (shift) => shift[i] ** 2)),
    }));
  }

  /** Of one suspect, beside some others. */
  sizeOf(suspect: Suspect, beside: readonly Suspect[]): Estimate {
    return this.sizes([suspect, ...beside.filter((other) => other !== suspect)])[0];
  }

  /** The fewest suspects that explain the flight: the best of those that `count` is added, and any that it clears is let go. */
  private fewest<S extends Suspect>(
    suspects: readonly S[],
    counts: (suspect: S, beside: S[]) => boolean,
  ): S[] {
    let chosen: S[] = [];
    for (let round = 0; round < suspects.length; round++) {
      const next = suspects
        .filter((each) => !chosen.includes(each))
        .map((each) => ({ each, gain: this.explain([...chosen, each]).gain }))
        .sort((a, b) => b.gain - a.gain)
        .find(({ each }) => counts(each, chosen));
      if (!next) break;
      const all = [...chosen, next.each];
      const weakest = least(chosen, (each) => this.loss(each, all));
      chosen = all.filter(
        (each) =>
          each !== weakest ||
          counts(
            each,
            all.filter((other) => other !== each),
          ),
      );
    }
    return chosen;
  }

  /** Those that are worth a closer look. A filter that is far from the truth scatters, so that does not count against them. */
  leads<S extends Suspect>(suspects: readonly S[]): S[] {
    return this.fewest(suspects, (each, beside) => this.loss(each, [...beside, each]) > LEAD_SIGMAS ** 2);
  }

  /** How much less is explained without one of them. */
  private loss(suspect: Suspect, all: readonly Suspect[]): number {
    const others = all.filter((other) => other !== suspect);
    return this.explain(all).gain - this.explain(others).gain;
  }

  /** What has changed, the surest first. `mimics` are only named as alternatives. */
  changes<S extends Suspect, Other extends Suspect>(
    suspects: readonly S[],
    mimics: readonly Other[],
    sigmas = CHANGED_SIGMAS,
  ): Found<S, Other>[] {
    const culprits = this.fewest(suspects, (each, beside) => sigmasOf(this.sizeOf(each, beside)) > sigmas);
    const rest = [...suspects.filter((each) => !culprits.includes(each)), ...mimics];
    return culprits
      .toSorted((a, b) => this.loss(b, culprits) - this.loss(a, culprits))
      .map((suspect) => {
        const others = culprits.filter((other) => other !== suspect);
        const lossWith = (instead: Suspect): number => this.loss(suspect, [...culprits, instead]);
        const alike = rest
          .filter((each) => lossWith(each) < Math.min(TOLD_APART, this.loss(suspect, culprits) / 2))
          .sort((a, b) => lossWith(a) - lossWith(b))
          .map((each) => ({ suspect: each, size: this.sizeOf(each, others) }));
        return { suspect, size: this.sizeOf(suspect, others), alike };
      });
  }
}

import type { CompiledObservation } from './compile-filter.js';
import type { FilterListener } from './filter.js';

/** A filter's innovations, made independent of each other and divided by their predicted σ. */
export interface Innovations {
  readonly normalised: Float64Array;
  readonly sigmas: Float64Array;
  /** For each, which of the recorded observations' components it is of. */
  readonly components?: Uint8Array;
}

/** Stands for the innovation of a filter that has lost lock: costly, but finite, and the same in every pass. */
const LOST = 1e4;

/** Collects the innovations of some observations, rejected ones included, so that their number never changes. */
export class InnovationRecorder implements FilterListener {
  private normalised: Float64Array = new Float64Array(4096);
  private sigmas: Float64Array = new Float64Array(4096);
  private components: Uint8Array = new Uint8Array(4096);
  private count = 0;

  constructor(
    private readonly filter: { readonly memory: Float64Array },
    private readonly observations: readonly (CompiledObservation | undefined)[],
    /** Which of a machine's lanes it reads. */
    private readonly place = { lane: 0, lanes: 1 },
  ) {}

  innovated(observation: CompiledObservation): void {
    const which = this.observations.indexOf(observation);
    if (which < 0) return;
    if (this.count + observation.size > this.sigmas.length) this.grow();
    let first = 0;
    for (let earlier = 0; earlier < which; earlier++) first += this.observations[earlier]?.size ?? 0;
    const { memory } = this.filter;
    const { lane, lanes } = this.place;
    for (let i = 0; i < observation.size; i++, this.count++) {
      const normalised = memory[lanes * (observation.innovations + i) + lane];
      const sigma = memory[lanes * (observation.sigmas + i) + lane];
      const isSound = Math.abs(normalised) < LOST && sigma < LOST;
      this.normalised[this.count] = isSound ? normalised : LOST;
      this.sigmas[this.count] = isSound ? sigma : 1;
      this.components[this.count] = first + i;
    }
  }

  private grow(): void {
    const { normalised, sigmas, components } = this;
    const length = 2 * sigmas.length;
    [this.normalised, this.sigmas] = [new Float64Array(length), new Float64Array(length)];
    this.components = new Uint8Array(length);
    this.normalised.set(normalised);
    this.sigmas.set(sigmas);
    this.components.set(components);
  }

  /** What has been recorded since the last call. The next recording overwrites it. */
  take(): Innovations {
    const { count } = this;
    this.count = 0;
    return {
      normalised: this.normalised.subarray(0, count),
      sigmas: this.sigmas.subarray(0, count),
      components: this.components.subarray(0, count),
    };
  }
}

/** Beyond this many σ an innovation's cost grows only as a logarithm, so that outliers cannot steer a fit. */
const TAIL = 4;

/** The influence function of robust statistics: the slope of an innovation's cost. */
export const influence = (normalised: number): number =>
  Math.abs(normalised) < TAIL ? normalised : (TAIL * TAIL) / normalised;

/** Up to a constant; infinite for a filter that has diverged. */
export function negativeLogLikelihood({ normalised, sigmas }: Innovations): number {
  let cost = 0;
  for (let i = 0; i < normalised.length; i++) {
    const size = Math.abs(normalised[i]);
    cost +=
      Math.log(sigmas[i]) + (size < TAIL ? 0.5 * size * size : TAIL * TAIL * (0.5 + Math.log(size / TAIL)));
  }
  return Number.isFinite(cost) ? cost : Infinity;
}

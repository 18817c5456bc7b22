import type { CompiledObservation } from './compile-filter.js';
import type { FilterListener, KalmanFilter } from './filter.js';

const PAGE_SLOTS = 1 << 17;

type Entry<Mark> = { readonly data: Float64Array; readonly offset: number } & (
  | { readonly kind: 'prediction' }
  | { readonly kind: 'update'; readonly observation: CompiledObservation }
  | { readonly kind: 'mark'; readonly mark: Mark }
);

/**
 * A fixed-interval smoother in the modified Bryson-Frazier form (Bierman, 1973), which inverts no covariance.
 * It listens to a forward pass, and gives the smoothed state at the instants that were marked. A long pass may be heard
 * and swept in stretches, from the last to the first.
 */
export class Smoother<Settings, Mark> implements FilterListener {
  private readonly entries: Entry<Mark>[] = [];
  private page = new Float64Array(0);
  private used = 0;

  /** What all that has been swept says of the state before it. */
  private readonly adjoint: Float64Array;

  constructor(private readonly filter: KalmanFilter<Settings>) {
    this.adjoint = new Float64Array(filter.compiled.stride);
  }

  /** Copies slots to the tape, where slot s is then `data[offset + s]`. */
  private record(start: number, end: number): { data: Float64Array; offset: number } {
    if (this.used + end - start > this.page.length)
      [this.page, this.used] = [new Float64Array(PAGE_SLOTS), 0];
    this.page.set(this.filter.memory.subarray(start, end), this.used);
    this.used += end - start;
    return { data: this.page, offset: this.used - end };
  }

  predicted(): void {
    const { start, end } = this.filter.compiled.transition;
    const { data, offset } = this.record(start, end);
    this.entries.push({ kind: 'prediction', data, offset });
  }

  updated(observation: CompiledObservation): void {
    const { data, offset } = this.record(observation.start, observation.end);
    this.entries.push({ kind: 'update', data, offset, observation });
  }

  mark(mark: Mark): void {
    const { data, offset } = this.record(0, this.filter.compiled.correction);
    this.entries.push({ kind: 'mark', data, offset, mark });
  }

  /** From the last mark to the first, loads the smoothed state (with the forward covariance) into the filter. */
  sweep(visit: (mark: Mark) => void): void {
    const { filter, adjoint } = this;
    const { stride, transition, covariance, correction } = filter.compiled;
    const work = new Float64Array(stride);
    const spread = transition.rows.map((row) => Int32Array.from(row.flat()));
    const weigh = (data: Float64Array, row: number): number => {
      let total = 0;
      for (let j = 0; j < stride; j++) total += data[row + j] * adjoint[j];
      return total;
    };

    for (let entry = this.entries.pop(); entry; entry = this.entries.pop()) {
      const { data, offset } = entry;
      if (entry.kind === 'prediction') {
        work.set(adjoint);
        adjoint.fill(0, 0, spread.length);
        spread.forEach((row, i) => {
          for (let k = 0; k < row.length; k += 2) adjoint[row[k]] += data[offset + row[k + 1]] * work[i];
        });
      } else if (entry.kind === 'update') {
        const { size, innovations, gainRows, whitener, jacobian } = entry.observation;
        for (let i = 0; i < size; i++)
          work[i] = data[offset + innovations + i] - weigh(data, offset + gainRows + i * stride);
        jacobian.forEach((row, i) => {
          let weight = 0;
          for (let k = i; k < size; k++) weight += data[offset + whitener + k * size + i] * work[k];
          for (const [column, slot] of row) adjoint[column] += data[offset + slot] * weight;
        });
      } else {
        filter.memory.set(data.subarray(offset, offset + correction));
        for (let i = 0; i < stride; i++) work[i] = weigh(data, offset + covariance + i * stride);
        filter.correct(work);
        visit(entry.mark);
      }
    }
  }
}

import type { Span } from '../../flight/flight.js';
import { sensitivity } from '../../kalman/evidence.js';
import type { Innovations } from '../../kalman/innovations.js';
import type { Platform } from '../../model/platform.js';
import { SegmentFilter } from './segment-filter.js';
import type { Segment } from './segments.js';

// The passes behind one gradient are independent, so a second thread can take some. Both claim them from one shared
// counter and compute the same numbers, so the result does not depend on who was faster, or on there being a partner.

/** Posts to a thread that hands each message to one `Assistant`. */
export type Partner = (message: PartnerMessage) => void;

interface Opening {
  readonly platform: Platform;
  readonly segment: Segment;
}

interface Batch {
  readonly base: Innovations;
  readonly leftOutS: readonly Span[];
  readonly trials: readonly { readonly platform: Platform; readonly step: number }[];
  /** The next trial to claim, then a flag for each that is done. */
  readonly board: Int32Array;
  readonly columns: readonly Float32Array[];
}

export type PartnerMessage =
  { readonly open: Opening; readonly id: number } | { readonly batch: Batch; readonly id: number } | 'close';

/** A partner that takes longer than this over one pass is given up on. */
const PATIENCE_MS = 20_000;

function runTrial(filter: SegmentFilter, { base, trials, columns }: Batch, index: number): void {
  sensitivity(base, filter.innovations(trials[index].platform), trials[index].step, columns[index]);
}

function work(filter: SegmentFilter, batch: Batch): void {
  const { board, trials } = batch;
  filter.leftOutS = batch.leftOutS;
  for (let index = Atomics.add(board, 0, 1); index < trials.length; index = Atomics.add(board, 0, 1)) {
    runTrial(filter, batch, index);
    Atomics.store(board, 1 + index, 1);
    Atomics.notify(board, 1 + index);
  }
}

/** The partner's side. */
export class Assistant {
  private readonly filters = new Map<number, SegmentFilter>();

  take(message: PartnerMessage): void {
    if (message === 'close') this.filters.clear();
    else if ('batch' in message) work(this.filters.get(message.id) as SegmentFilter, message.batch);
    else {
      const { platform, segment } = message.open;
      this.filters.set(message.id, new SegmentFilter(platform, segment));
    }
  }
}

/** The calling side. */
export class SharedTrials {
  private opened = 0;
  // Reused, because shared memory goes only when both threads have collected it.
  private store = new SharedArrayBuffer(0);

  constructor(private readonly partner: Partner = () => {}) {}

  /** A filter on the segment, and a way to run many trials of it. Each batch's columns overwrite the last one's. */
  open(opening: Opening): SharedFilter {
    const id = this.opened++;
    this.partner({ open: opening, id });
    const filter = new SegmentFilter(opening.platform, opening.segment);
    return { filter, differences: (base, trials) => this.differences(id, filter, base, trials) };
  }

  private differences(
    id: number,
    filter: SegmentFilter,
    base: Innovations,
    trials: Batch['trials'],
  ): readonly Float32Array[] {
    const length = 2 * base.sigmas.length;
    const bytes = length * Float32Array.BYTES_PER_ELEMENT;
    if (this.store.byteLength < bytes * trials.length)
      this.store = new SharedArrayBuffer(bytes * trials.length);
    const columns = trials.map((_, index) => new Float32Array(this.store, index * bytes, length));
    const board = new Int32Array(new SharedArrayBuffer((1 + trials.length) * Int32Array.BYTES_PER_ELEMENT));
    const batch = { base, leftOutS: filter.leftOutS, trials, board, columns };
    this.partner({ batch, id });
    work(filter, batch);
    trials.forEach((_, index) => {
      if (Atomics.wait(board, 1 + index, 0, PATIENCE_MS) !== 'timed-out') return;
      runTrial(filter, batch, index);
      // A partner that wakes later must not write into the next batch.
      this.store = new SharedArrayBuffer(0);
    });
    return columns;
  }

  close(): void {
    this.partner('close');
  }
}

export interface SharedFilter {
  readonly filter: SegmentFilter;
  readonly differences: (base: Innovations, trials: Batch['trials']) => readonly Float32Array[];
}

import { differenceQuotients } from '../../fit/fisher.js';
import type { Span } from '../../flight/flight.js';
import type { Innovations } from '../../kalman/innovations.js';
import type { Platform } from '../../model/platform.js';
import type { OpenPasses } from '../../steps/3-parameters/parameters.js';
import { SegmentFilter } from '../../steps/segments/segment-filter.js';
import type { Segment } from '../../steps/segments/segments.js';

// The passes behind one gradient are independent, so a second thread can take some. Both claim them from one shared
// counter and compute the same numbers, so the result does not depend on who was faster, or on the number of threads.

/** Posts to a thread that hands each message to one `PassWorker`. */
export type PostPasses = (message: PassMessage) => void;

interface Opening {
  readonly platform: Platform;
  readonly segment: Segment;
}

interface Batch {
  readonly base: Innovations;
  readonly leftOutS: readonly Span[];
  readonly passes: readonly { readonly platform: Platform; readonly step: number }[];
  /** The next pass to claim, then a flag for each that is done. */
  readonly board: Int32Array;
  readonly columns: readonly Float32Array[];
}

export type PassMessage =
  { readonly open: Opening; readonly id: number } | { readonly batch: Batch; readonly id: number } | 'close';

/** A thread that takes longer than this over one pass is given up on. */
const PATIENCE_MS = 20_000;

function runPass(filter: SegmentFilter, { base, passes, columns }: Batch, index: number): void {
  differenceQuotients(base, filter.innovations(passes[index].platform), passes[index].step, columns[index]);
}

function work(filter: SegmentFilter, batch: Batch): void {
  const { board, passes } = batch;
  filter.leftOutS = batch.leftOutS;
  for (let index = Atomics.add(board, 0, 1); index < passes.length; index = Atomics.add(board, 0, 1)) {
    runPass(filter, batch, index);
    Atomics.store(board, 1 + index, 1);
    Atomics.notify(board, 1 + index);
  }
}

/** The second thread's side. */
export class PassWorker {
  private readonly filters = new Map<number, SegmentFilter>();

  take(message: PassMessage): void {
    if (message === 'close') this.filters.clear();
    else if ('batch' in message) work(this.filters.get(message.id) as SegmentFilter, message.batch);
    else {
      const { platform, segment } = message.open;
      this.filters.set(message.id, new SegmentFilter(platform, segment));
    }
  }
}

/** The calling side. */
export class SharedPasses {
  private opened = 0;
  // Reused, because shared memory goes only when both threads have collected it.
  private store = new SharedArrayBuffer(0);

  constructor(private readonly post: PostPasses = () => {}) {}

  /** Each batch's columns overwrite the last one's. */
  readonly open: OpenPasses = (platform, segment) => {
    const id = this.opened++;
    this.post({ open: { platform, segment }, id });
    const filter = new SegmentFilter(platform, segment);
    return { filter, derivatives: (base, passes) => this.derivatives(id, filter, base, passes) };
  };

  private derivatives(
    id: number,
    filter: SegmentFilter,
    base: Innovations,
    passes: Batch['passes'],
  ): readonly Float32Array[] {
    const length = 2 * base.sigmas.length;
    const bytes = length * Float32Array.BYTES_PER_ELEMENT;
    if (this.store.byteLength < bytes * passes.length)
      this.store = new SharedArrayBuffer(bytes * passes.length);
    const columns = passes.map((_, index) => new Float32Array(this.store, index * bytes, length));
    const board = new Int32Array(new SharedArrayBuffer((1 + passes.length) * Int32Array.BYTES_PER_ELEMENT));
    const batch = { base, leftOutS: filter.leftOutS, passes, board, columns };
    this.post({ batch, id });
    work(filter, batch);
    passes.forEach((_, index) => {
      if (Atomics.wait(board, 1 + index, 0, PATIENCE_MS) !== 'timed-out') return;
      runPass(filter, batch, index);
      // A thread that wakes later must not write into the next batch.
      this.store = new SharedArrayBuffer(0);
    });
    return columns;
  }

  close(): void {
    this.post('close');
  }
}

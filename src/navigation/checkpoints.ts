import type { Epoch } from './epochs.js';
import type { VdmFilter, VdmSnapshot } from './vdm-filter.js';

const PERIOD_S = 1;
/** A stall builds up for a second or two before the IMU is surprised, and it takes another to be sure. */
const KEPT = 4;

interface Checkpoint {
  readonly snapshot: VdmSnapshot;
  /** Since the snapshot, up to the next one. */
  readonly epochs: Epoch[];
}

/** The VDM filter's last few seconds, so that what it has learnt from a failing model can be undone. */
export class Checkpoints {
  constructor(private kept: readonly Checkpoint[] = []) {}

  copy(): Checkpoints {
    return new Checkpoints(this.kept.map(({ snapshot, epochs }) => ({ snapshot, epochs: [...epochs] })));
  }

  /** To be called after each step. */
  note(vdm: VdmFilter, epoch: Epoch): void {
    const epochs = this.kept.at(-1)?.epochs;
    epochs?.push(epoch);
    if (epochs && epoch.timeS - epochs[0].timeS < PERIOD_S) return;
    this.kept = [...this.kept.slice(1 - KEPT), { snapshot: vdm.snapshot(), epochs: [] }];
  }

  /** Suspends the model as of the oldest checkpoint, and brings the filter up to date again. */
  suspendInRetrospect(vdm: VdmFilter): void {
    const { kept } = this;
    const { listener } = vdm.kalman;
    vdm.kalman.listener = undefined;
    if (kept.length > 0) vdm.restore(kept[0].snapshot);
    vdm.suspendModel(true);
    for (const epoch of kept.flatMap(({ epochs }) => epochs)) vdm.step(epoch);
    vdm.kalman.listener = listener;
    this.kept = [];
  }
}

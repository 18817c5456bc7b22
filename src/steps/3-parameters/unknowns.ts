import type { Tunable } from '../tunable.js';

/** A parameter of step 3's fit. */
export interface Unknown extends Tunable {
  /**
   * Either kind is absent at zero. An optional one is kept if the data support it. A speculative one stays at zero,
   * and is only tested.
   */
  readonly term?: 'optional' | 'speculative';
  /** Below this size it cannot be told from other faults of the model, whatever its σ. */
  readonly negligible?: number;
  /** It is costly to tell from other faults, so it stays at zero until all else has been fitted once. */
  readonly late?: boolean;
}

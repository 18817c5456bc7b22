import type { AidName } from '../sensors/list.js';

/** Whatever tells the navigator something, and may be wrong. The IMU's axes are its own. */
export type Source = 'gnss' | 'model' | AidName | `${'accelerometer' | 'gyro'} ${'x' | 'y' | 'z'}`;

/** What a navigator tells as it happens. */
export type NavigationEvent = { readonly timeS: number } & (
  | {
      /** The source disagrees with the others, or agrees again. */
      readonly kind: 'set-aside' | 'taken-back';
      readonly source: Source;
    }
  | {
      /** The source has changed for good, and the filter has learnt its new bias, or has gone over to its position. */
      readonly kind: 'reset';
      readonly source: Source;
    }
  /** `diverged` is followed by a new alignment. */
  | { readonly kind: 'aligned' | 'handed-over' | 'diverged' }
);

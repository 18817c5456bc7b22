import type { Vec3 } from '../math/vector.js';

/** How an aircraft is loaded on one flight. What is absent is as the platform has it. */
export interface Loading {
  readonly massKg?: number;
  /** From the airframe's own centre of mass, forward, right and down. */
  readonly centreOfMassShiftM?: Vec3;
  /** About the centre of mass as loaded. `xz` is the integral of x·z dm. */
  readonly inertiaKgm2?: {
    readonly xx: number;
    readonly yy: number;
    readonly zz: number;
    readonly xz?: number;
  };
}

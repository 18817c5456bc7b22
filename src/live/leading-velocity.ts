import { offsetNedM } from '../earth/wgs84.js';
import { minus, norm, plus, scaled, triple, ZERO3 } from '../math/vector.js';
import type { Motion } from './feed-gate.js';

/** A correction of the position is handed on over this time, and at no more than this speed. */
const HANDED_ON = { overS: 10, mostMps: 1.5 };
const LONGEST_STEP_S = 1;

/**
 * In an outage the navigator corrects its position as it learns the wind, with no velocity to match. An autopilot that is
 * told of a large σ follows the velocity, and would miss those corrections. So they are added to the velocity, and to its σ.
 */
export class LeadingVelocity {
  private last: { motion: Motion; timeS: number } | undefined;
  /** From where the velocities that were sent have led, to the position. */
  private owedNedM = ZERO3;

  applied(motion: Motion, timeS: number, isInOutage: boolean): Motion {
    const { last } = this;
    const stepS = last ? timeS - last.timeS : Infinity;
    if (last && isInOutage && stepS < LONGEST_STEP_S) {
      const ledNedM = scaled(plus(last.motion.velocityNedMps, motion.velocityNedMps), stepS / 2);
      const [north, east] = plus(
        this.owedNedM,
        minus(offsetNedM(last.motion.position, motion.position), ledNedM),
      );
      this.owedNedM = [north, east, 0];
    } else this.owedNedM = ZERO3;
    this.last = { motion, timeS };
    const addedMps = scaled(
      this.owedNedM,
      Math.min(1 / HANDED_ON.overS, HANDED_ON.mostMps / norm(this.owedNedM)),
    );
    this.owedNedM = minus(this.owedNedM, scaled(addedMps, Math.min(stepS, LONGEST_STEP_S)));
    return {
      ...motion,
      velocityNedMps: plus(motion.velocityNedMps, addedMps),
      velocitySigmaNedMps: triple((axis) => Math.hypot(motion.velocitySigmaNedMps[axis], addedMps[axis])),
    };
  }
}

import { sum } from 'd3-array';
import type { Stage } from './stages.js';

/** Each stage's usual share of a run. */
const WORK: Partial<Record<Stage, number>> = {
  references: 0.15,
  parameters: 0.65,
  outages: 0.15,
  sensitivity: 0.05,
};
/** Of a stage. Less says nothing of its pace. */
const LEAST_SHARE = 0.05;

/**
 * To be told of all progress, and gives the seconds left: for the running stage at its own pace, and for the later ones
 * at that of the run so far. Stages that were saved never report, and so do not count.
 */
export function paceOf(
  stages: readonly Stage[],
  nowS = (): number => performance.now() / 1000,
): (stage: Stage, share: number) => number | undefined {
  const startsS = new Map<Stage, number>();
  const workOf = (some: Iterable<Stage>): number => sum(some, (stage) => WORK[stage]);
  return (stage, share) => {
    if (!startsS.has(stage)) startsS.set(stage, nowS());
    const [runS, stageS] = [nowS() - Math.min(...startsS.values()), nowS() - startsS.get(stage)!];
    const doneWork = workOf(startsS.keys()) - (1 - share) * workOf([stage]);
    const laterS = (runS / doneWork) * workOf(stages.slice(stages.indexOf(stage) + 1));
    return share < LEAST_SHARE ? undefined : (stageS * (1 - share)) / share + laterS;
  };
}

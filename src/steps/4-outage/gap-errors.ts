import type { PhasedLog } from '../../flight/airborne.js';
import { missedByM, realGaps } from '../../flight/real-gaps.js';
import { trackOf, type FilterName, type Solution } from '../../navigation/common/solution.js';
import type { GapErrors } from '../results.js';
import type { FlightReplay } from './replay.js';

/** Only so much of a track before a returning fix is needed. */
const KEPT_S = 1;

/** The three filters and the autopilot through the gaps that the log really has. */
export function gapErrors(replay: FlightReplay, { gnss, onBoardTrack }: PhasedLog): GapErrors[] {
  const { name: flight, windowS } = replay.reference;
  const gaps = gnss ? realGaps(gnss, windowS, replay.platform.sensors.gnss.delayS) : [];
  if (gaps.length === 0) return [];
  const [vdm, deadReckoning, ins] = (['vdm', 'dead-reckoning', 'ins'] as FilterName[]).map((filter) => {
    const solutions: Solution[] = [];
    replay.run(filter, undefined, {
      after({ active }, index) {
        const { timeS } = replay.epochs[index];
        if (active && gaps.some(({ fixS }) => timeS > fixS - KEPT_S && timeS < fixS))
          solutions.push(active.solution());
      },
    });
    return trackOf(solutions);
  });
  return gaps.map((gap) => ({
    flight,
    spanS: gap.spanS,
    vdmM: missedByM(vdm, gap),
    deadReckoningM: missedByM(deadReckoning, gap),
    insM: missedByM(ins, gap),
    autopilotM: onBoardTrack && missedByM(onBoardTrack, gap),
  }));
}

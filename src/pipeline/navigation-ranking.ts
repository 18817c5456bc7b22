import { planReplays, rankByNavigation, setsOf } from '../sensitivity/rank-navigation.js';
import type { NavigationRanking, RankedOutage, SensitivityResult } from '../sensitivity/result.js';
import type { OutageTrial } from '../sensitivity/track-shifts.js';
import type { Progress } from '../text/progress.js';
import type { SideThread } from './threads/side-thread.js';

/** The navigation ranking, with its replays shared between two threads. `budgetOf` is asked once they have succeeded. */
export async function navigationRanking(
  side: SideThread,
  trial: OutageTrial,
  sampling: Pick<SensitivityResult, 'samples' | 'seed'>,
  budgetOf: (trial: OutageTrial) => RankedOutage['budget'],
  progress?: Progress,
): Promise<NavigationRanking> {
  const plan = planReplays(trial.platform, sampling.seed);
  const sets = setsOf(plan);
  const half = Math.floor(sets.length / 2);
  const halves = await side.both(
    'replayShifts',
    [trial, sets.slice(0, half)],
    [trial, sets.slice(half), progress],
  );
  const replayed = { ...halves[0], shifts: halves.flatMap(({ shifts }) => shifts) };
  return rankByNavigation(trial, plan, replayed, sampling, budgetOf(trial));
}

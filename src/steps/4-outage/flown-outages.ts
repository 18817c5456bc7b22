import type { Flight, Span } from '../../flight/flight.js';
import type { PhasedLog } from '../../flight/airborne.js';
import { missedByM, realGaps } from '../../flight/real-gaps.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import { gapsBetween, lengthS } from '../../flight/spans.js';
import { periodS } from '../../flight/series.js';
import { GAP_S } from '../../flight/thresholds.js';
import type { Platform } from '../../model/platform.js';
import { LogReplay } from '../../replay/log-replay.js';
import type { ByFilter, FlightOutage, FlownOutage, GapErrors, OutageRun } from '../results.js';
import { outageRoom, sweptSpans, type SweepPlan } from './outage-span.js';
import { largestSoFar, type Course, type Strayed, type Swept } from './sweep.js';

/** An outage as its flight alone shows it. */
export type Flown = Omit<FlownOutage, 'flight' | 'usedToCalibrate' | 'faulty'>;

/** A course that needs no step 2. The receiver's own fixes are the reference, and are good to a few metres. */
export function courseOnFixes(
  platform: Platform,
  log: Flight,
  windowS: Span,
  plan: SweepPlan,
  skipsEarlier = false,
): Course {
  const { delayS } = platform.sensors.gnss;
  const { fixes } = soundFixes(log.gnss, windowS);
  const reference = { ...fixes, timeS: fixes.timeS.map((stampS) => stampS - delayS) };
  const gapsS = gapsBetween(fixes.timeS, windowS, Math.max(GAP_S, 2.5 * periodS(fixes)));
  const room = outageRoom(log, {
    windowS,
    track: reference,
    gnss: { source: 'on-board', gapsS },
    unmapped: [],
  });
  return {
    replay: new LogReplay(platform, {
      log,
      flownS: windowS,
      windowStartS: skipsEarlier ? windowS[0] : undefined,
    }),
    room,
    reference,
    cutsS: sweptSpans(room, plan),
    gaps: realGaps(log.gnss, windowS, delayS),
  };
}

function joined(
  spanS: Span,
  real: boolean,
  { vdm, deadReckoning, ins }: Partial<ByFilter<Strayed>>,
): Flown[] {
  if (!vdm) return [];
  const largestM = { vdm: vdm.largestM, deadReckoning: deadReckoning?.largestM, ins: ins?.largestM };
  const errorM = {
    vdm: largestM.vdm.at(-1) as number,
    deadReckoning: largestM.deadReckoning?.at(-1),
    ins: largestM.ins?.at(-1),
  };
  return [
    {
      startS: spanS[0],
      durationS: lengthS(spanS),
      real,
      errorM,
      sigmaM: vdm.sigmaM,
      ...(!real && { largestM }),
    },
  ];
}

/** The filters' runs through a course, side by side. The autopilot had its GNSS in all but the real gaps. */
export function flownOutages(
  { cutsS, gaps }: Pick<Course, 'cutsS' | 'gaps'>,
  { vdm, deadReckoning, ins }: ByFilter<Swept>,
  { onBoardTrack }: PhasedLog,
): Flown[] {
  const each = (kind: 'cuts' | 'gaps', i: number): Partial<ByFilter<Strayed>> => ({
    vdm: vdm[kind][i],
    deadReckoning: deadReckoning?.[kind][i],
    ins: ins?.[kind][i],
  });
  return [
    ...gaps.flatMap((gap, i) =>
      joined(gap.spanS, true, each('gaps', i)).map((flown) => ({
        ...flown,
        errorM: { ...flown.errorM, autopilot: onBoardTrack && missedByM(onBoardTrack, gap) },
      })),
    ),
    ...cutsS.flatMap((cutS, i) => joined(cutS, false, each('cuts', i))),
  ];
}

/** The one outage that step 4 shows in full, as a member of the pool. The user may have ended it where nothing scores it. */
export function shownOutage(
  {
    outageS,
    timeS,
    vdm,
    deadReckoning,
    ins,
  }: Pick<FlightOutage, 'outageS' | 'timeS' | keyof ByFilter<never>>,
  isUnscored: (timeS: number) => boolean,
): Flown[] {
  if (isUnscored(outageS[1])) return [];
  const strayed = ({ horizontalErrorM, horizontalSigmaM }: OutageRun): Strayed => ({
    largestM: largestSoFar(
      horizontalErrorM.map((errorM, row) => (isUnscored(timeS[row]) ? 0 : errorM)),
    ).slice(1),
    sigmaM: horizontalSigmaM.slice(1),
  });
  return joined(outageS, false, {
    vdm: strayed(vdm),
    deadReckoning: strayed(deadReckoning),
    ins: strayed(ins),
  });
}

export const gapErrors = (outages: readonly FlownOutage[]): GapErrors[] =>
  outages
    .filter(({ real }) => real)
    .map(({ flight, startS, durationS, errorM }) => ({
      flight,
      spanS: [startS, startS + durationS],
      vdmM: errorM.vdm,
      deadReckoningM: errorM.deadReckoning,
      insM: errorM.ins,
      autopilotM: errorM.autopilot,
    }));

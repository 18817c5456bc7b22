import { max } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { PhasedLog } from '../flight/airborne.js';
import type { Log, Span } from '../flight/flight.js';
import { withLoggerSettings } from '../flight/logger-settings.js';
import { screened } from '../flight/screened-log.js';
import { spanOf, spanText } from '../flight/series.js';
import { silencesOf } from '../flight/silences.js';
import { spansWithout } from '../flight/spans.js';
import type { Track } from '../flight/track.js';
import type { Platform } from '../model/platform.js';
import { channelsOf } from './actuation.js';
import { CompassJournal, compassMismatches } from './compass-journal.js';
import { withUsedChannels } from './epochs.js';
import { GnssJournal } from './gnss-journal.js';
import { JournallingNavigator } from './navigator.js';
import { flapFindings, gapFindings, suspensionFindings } from './run-findings.js';
import { replay } from './samples.js';
import { aidsInUse, type AidName } from './sensors/list.js';
import { trackOf, type FilterName, type Solution } from './solution.js';
import { flapSpansS } from './spare-channels.js';

/** So much of the log before a window serves to align, and to learn the sensors' errors. */
export const LEAD_IN_S = 600;

export interface NavigateOptions {
  /** Nothing after its end is used, and the track covers only it. */
  readonly windowS?: Span;
  readonly outageS?: Span;
  readonly filter?: FilterName;
  readonly without?: readonly ('imu' | AidName)[];
  /** Told of gaps in GNSS, of readings that were converted or not used, and of times when the model did not fit. */
  readonly onFinding?: (finding: Finding) => void;
}

/** The lead-in does not reach back over a silence. */
export function withLeadIn(log: Log, [startS, endS]: Span): Span {
  const silence = silencesOf(log).findLast(([fromS]) => fromS < startS);
  return [Math.max(startS - LEAD_IN_S, silence ? (silence[0] + silence[1]) / 2 : -Infinity), endS];
}

/** The VDM warms up before the window as the INS does, but not in a hover or with flaps that the log declares. */
export function vdmStartS({ excluded = [] }: PhasedLog, windowStartS: number): number {
  const before = excluded.filter(({ spanS }) => spanS[0] < windowStartS);
  return Math.min(windowStartS, max(before, ({ spanS }) => spanS[1]) ?? -Infinity);
}

/**
 * The stamps of the fixes that an outage loses: also late ones just after it, which describe its last moments.
 * `shiftS` is what has been added to the log's own stamps.
 */
export function lostStampsS({ sensors }: Platform, [startS, endS]: Span, shiftS = 0): Span {
  const { delayS, velocityLagS } = sensors.gnss;
  return [startS + shiftS, endS + Math.max(shiftS, delayS, delayS + velocityLagS) + 1e-3];
}

/** Leaves out the states of sensors that the log lacks. */
export function forSensorsOf(platform: Platform, log: Log): Platform {
  const absent = aidsInUse(platform.sensors)
    .filter((name) => !log[name])
    .map((name) => [name, { ...platform.sensors[name], use: false }]);
  return { ...platform, sensors: { ...platform.sensors, ...Object.fromEntries(absent) } };
}

export function requireChannels(platform: Platform, log: Log): void {
  const missing = channelsOf(platform.actuators).filter((channel) => !log.commands.has(channel));
  if (missing.length === 0) return;
  throw new InputError(
    `there is no command channel ${missing.map((channel) => `"${channel}"`).join(', ')}`,
    `Name channels of this log under "actuators". It has: ${[...log.commands.keys()].join(', ') || 'none'}.`,
    { file: log.source },
  );
}

export const outageOutside = (outageS: Span, trackS: Span, file: string): InputError =>
  new InputError(
    `the outage, ${spanText(outageS)}, lies outside the track, ${spanText(trackS)}`,
    "Give --outage a start in the log's own seconds, as `vdmcal inspect` shows them.",
    { file },
  );

/** Plays a log through the streaming navigator. */
export function navigate(platform: Platform, wholeLog: Log, options: NavigateOptions = {}): Track {
  const { windowS = [-Infinity, Infinity], outageS, filter = 'vdm', without = [] } = options;
  const kept = screened<Log>({
    ...wholeLog,
    ...Object.fromEntries(without.map((sensor) => [sensor, undefined])),
  });
  const { log, gnssShiftS, findings: conversions } = withLoggerSettings(kept, platform.loggedWith);
  const refuse = (problem: string, cure: string): InputError =>
    new InputError(problem, cure, { file: log.source });
  if (filter !== 'vdm' && !log.imu)
    throw refuse(
      `the ${filter === 'ins' ? 'INS' : 'dead reckoning'} cannot run without an IMU`,
      'Use the VDM filter, or keep the IMU.',
    );
  if (filter === 'vdm') requireChannels(platform, log);

  const [journal, compassJournal] = [new GnssJournal(), new CompassJournal()];
  const vdmFromS = vdmStartS(log, windowS[0]);
  const [lostFromS, lostToS] = outageS ? lostStampsS(platform, outageS, gnssShiftS) : [Infinity, Infinity];
  const solutions: Solution[] = [];
  const keep = (batch: readonly Solution[]): void => {
    for (const solution of batch) if (solution.timeS >= windowS[0]) solutions.push(solution);
  };
  const allFlapsS: Span[] = [];
  const dayFindings: Finding[] = [];
  // The filter starts afresh after each silence, a second after the last sample before it.
  const silences = silencesOf(log).map(([fromS, toS]): Span => [fromS + 1, toS - 1]);
  const stretchesS = spansWithout([withLeadIn(log, windowS)], silences);
  for (const spanS of stretchesS) {
    const first = solutions.length;
    const flapsS = filter === 'vdm' ? flapSpansS(platform.actuators, log, spanS) : [];
    allFlapsS.push(...flapsS);
    const settings = { filter, vdmFromS, flapsS, journal, compassJournal, isScreened: true };
    const navigator = new JournallingNavigator(forSensorsOf(platform, log), settings);
    replay(withUsedChannels(log, platform), spanS, (sample) => {
      if (sample.kind !== 'gnss' || sample.timeS < lostFromS || sample.timeS > lostToS)
        keep(navigator.push(sample));
    });
    keep(navigator.finish());
    if (solutions.length === first) continue;
    const flownS: Span = [solutions[first].timeS, solutions[solutions.length - 1].timeS];
    const where = stretchesS.length > 1 ? ` That was from ${spanText(flownS)}.` : '';
    dayFindings.push(...navigator.findings().map((each) => ({ ...each, message: each.message + where })));
  }

  if (outageS && log.gnss && solutions.length > 0 && outageS[1] <= log.gnss.timeS[0])
    throw outageOutside(outageS, [solutions[0].timeS, solutions[solutions.length - 1].timeS], log.source);
  const lateStart =
    outageS && solutions.length > 0 && solutions[0].timeS > Math.max(outageS[0], windowS[0]) + 1;
  if (solutions.length === 0 || lateStart) {
    throw refuse(
      'the filter could not align: it needs a few seconds of GNSS fixes first',
      'Choose a window inside the log, and start any outage at least ten seconds after the first fix.',
    );
  }
  if (filter === 'vdm' && !solutions.some((solution) => solution.filter === 'vdm')) {
    throw refuse(
      solutions.some(({ windNedMps }) => windNedMps)
        ? 'the model never fits the motion in this window'
        : 'the VDM filter never took over: the aircraft does not reach flying speed while its commands are logged',
      'Choose a window in flight, check that the platform is of this aircraft, or use the INS filter.',
    );
  }
  const track = trackOf(solutions);
  for (const finding of [
    ...log.wildSamples,
    ...conversions,
    ...journal.findings(spanOf(track), outageS),
    ...gapFindings(platform, log, track),
    ...compassMismatches(platform, log),
    ...compassJournal.findings(spanOf(track)),
    ...dayFindings,
    ...flapFindings(allFlapsS, solutions),
    ...(filter === 'vdm' ? suspensionFindings(platform, solutions) : []),
  ])
    options.onFinding?.(finding);
  return track;
}

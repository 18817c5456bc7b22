import { max } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { exclusionsOf, type PhasedLog } from '../flight/airborne.js';
import type { Log, Span } from '../flight/flight.js';
import { conversionFindings, conversionOf } from '../flight/logger-settings.js';
import { spanOf, spanText } from '../flight/series.js';
import type { Track } from '../flight/track.js';
import type { Platform } from '../model/platform.js';
import { channelsOf } from '../navigation/input/actuation.js';
import { withReceiver } from '../navigation/filters/effective.js';
import { compassMismatches, gapFindings } from './log-findings.js';
import { Navigator } from '../navigation/navigator.js';
import { replay, withChannels, type Sample } from '../navigation/input/samples.js';
import { aidsInUse, type AidName } from '../navigation/sensors/list.js';
import { trackOf, type FilterName, type Solution } from '../navigation/common/solution.js';
import { usedChannels } from '../navigation/input/wiring.js';
import type { Loading } from '../flight/loading.js';

/** So much of the log before a window serves to align, and to learn the sensors' errors. */
export const LEAD_IN_S = 600;

export interface NavigateOptions {
  /** Nothing after its end is used, and the track covers only it. */
  readonly windowS?: Span;
  readonly outageS?: Span;
  readonly filter?: FilterName;
  readonly without?: readonly ('imu' | AidName)[];
  /** The day's mass, balance and inertia, where they differ from the platform's. */
  readonly loading?: Loading;
  /** The air's, at the height flown. It only sharpens the mass that is reported. */
  readonly temperatureK?: number;
  /** Told of gaps in GNSS, of readings that were converted or not used, and of each source that was set aside. */
  readonly onFinding?: (finding: Finding) => void;
}

/** Hands on what the platform uses of a window and its lead-in, sample by sample. */
export function play(
  platform: Platform,
  log: Log,
  [startS, endS]: Span,
  take: (sample: Sample) => void,
): void {
  replay(withChannels(log, usedChannels(platform)), [startS - LEAD_IN_S, endS], take);
}

/** The VDM warms up before the window as the INS does, but not in a hover or with flaps that its model lacks. */
export function vdmStartS({ actuators }: Platform, log: PhasedLog, windowStartS: number): number {
  const before = exclusionsOf(log, actuators).filter(({ spanS }) => spanS[0] < windowStartS);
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
  const {
    windowS = [-Infinity, Infinity],
    outageS,
    filter = 'vdm',
    without = [],
    loading,
    temperatureK,
  } = options;
  const log: Log = { ...wholeLog, ...Object.fromEntries(without.map((sensor) => [sensor, undefined])) };
  const refuse = (problem: string, cure: string): InputError =>
    new InputError(problem, cure, { file: log.source });
  if (filter !== 'vdm' && !log.imu)
    throw refuse(
      `the ${filter === 'ins' ? 'INS' : 'dead reckoning'} cannot run without an IMU`,
      'Use the VDM filter, or keep the IMU.',
    );
  if (filter === 'vdm') requireChannels(platform, log);

  const conversion = conversionOf(log.settings, platform.loggedWith);
  const asLogged = withReceiver(platform, { delayS: platform.sensors.gnss.delayS - conversion.gnssShiftS });
  const [lostFromS, lostToS] = outageS ? lostStampsS(asLogged, outageS) : [Infinity, Infinity];
  const solutions: Solution[] = [];
  const keep = (batch: readonly Solution[]): void => {
    for (const solution of batch) if (solution.timeS >= windowS[0]) solutions.push(solution);
  };
  const vdmFromS = vdmStartS(platform, log, windowS[0]);
  const navigator = new Navigator(forSensorsOf(platform, log), {
    filter,
    vdmFromS,
    settings: log.settings,
    loading,
    temperatureK,
    isPressureAltitude: log.baro?.fromPressure,
  });
  play(platform, log, windowS, (sample) => {
    if (sample.kind !== 'gnss' || sample.timeS < lostFromS || sample.timeS > lostToS)
      keep(navigator.push(sample));
  });
  keep(navigator.finish());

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
    ...conversionFindings(log, conversion),
    ...navigator.findings(spanOf(track), outageS),
    ...gapFindings(asLogged, log, track),
    ...compassMismatches(platform, log),
  ])
    options.onFinding?.(finding);
  return track;
}

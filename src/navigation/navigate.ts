import { InputError } from '../errors/input-error.js';
import type { Log, Span } from '../flight/flight.js';
import type { Track } from '../flight/track.js';
import type { Platform } from '../model/platform.js';
import { channelsOf } from './actuation.js';
import { withUsedChannels } from './epochs.js';
import { Navigator } from './navigator.js';
import { replay } from './samples.js';
import { trackOf, type Solution } from './solution.js';

/** So much of the log before a window serves to align, and to learn the sensors' errors. */
const LEAD_IN_S = 600;

export interface NavigateOptions {
  /** Nothing after its end is used, and the track covers only it. */
  readonly windowS?: Span;
  readonly outageS?: Span;
  readonly filter?: 'vdm' | 'ins';
  readonly without?: readonly ('imu' | 'baro' | 'airspeed')[];
}

export const withLeadIn = ([startS, endS]: Span): Span => [startS - LEAD_IN_S, endS];

/** The stamps of the fixes that an outage loses: also late ones just after it, which describe its last moments. */
export function lostStampsS({ sensors }: Platform, [startS, endS]: Span): Span {
  const { delayS, velocityLagS } = sensors.gnss;
  return [startS, endS + Math.max(0, delayS, delayS + velocityLagS) + 1e-3];
}

/** Leaves out the states of sensors that the log lacks. */
export function forSensorsOf(platform: Platform, log: Log): Platform {
  const { baro, airspeed } = platform.sensors;
  return {
    ...platform,
    sensors: {
      ...platform.sensors,
      baro: { ...baro, use: baro.use && log.baro !== undefined },
      airspeed: { ...airspeed, use: airspeed.use && log.airspeed !== undefined },
    },
  };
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

/** Plays a log through the streaming navigator. */
export function navigate(platform: Platform, wholeLog: Log, options: NavigateOptions = {}): Track {
  const { windowS = [-Infinity, Infinity], outageS, filter = 'vdm', without = [] } = options;
  const log: Log = { ...wholeLog, ...Object.fromEntries(without.map((sensor) => [sensor, undefined])) };
  const refuse = (problem: string, cure: string): InputError =>
    new InputError(problem, cure, { file: log.source });
  if (filter === 'ins' && !log.imu)
    throw refuse('the INS cannot run without an IMU', 'Use the VDM filter, or keep the IMU.');
  if (filter === 'vdm') requireChannels(platform, log);

  const navigator = new Navigator(forSensorsOf(platform, log), { filter, vdmFromS: windowS[0] });
  const [lostFromS, lostToS] = outageS ? lostStampsS(platform, outageS) : [Infinity, Infinity];
  const solutions: Solution[] = [];
  const keep = (batch: readonly Solution[]): void => {
    for (const solution of batch) if (solution.timeS >= windowS[0]) solutions.push(solution);
  };
  replay(withUsedChannels(log, platform), withLeadIn(windowS), (sample) => {
    if (sample.kind !== 'gnss' || sample.timeS < lostFromS || sample.timeS > lostToS)
      keep(navigator.push(sample));
  });
  keep(navigator.finish());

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
      'the VDM filter never took over: the aircraft does not reach flying speed while its commands are logged',
      'Choose a window in flight, or use the INS filter.',
    );
  }
  return trackOf(solutions);
}

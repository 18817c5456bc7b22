import { groups, median, min } from 'd3-array';
import { WEEK_S } from '../../earth/gps-time.js';
import type { Finding } from '../../errors/finding.js';
import { airborneSpans, type Exclusion } from '../../flight/airborne.js';
import type { LoggerSettings, Series, Span, Stream } from '../../flight/flight.js';
import { periodS, withRows } from '../../flight/series.js';
import { merged, spansText } from '../../flight/spans.js';
import { refuseLongStreams } from '../common/limits.js';
import type { Autopilot, Output, Recording } from '../common/recording.js';
import { linear, orderedRows } from '../common/rows.js';
import { CLOCK_TOLERANCE_S, fitClock, type Clock } from './clock.js';
import { rebuilt, resampled } from './commands.js';
import { inStep, lagFindings, type Lags } from './delays.js';
import { flapExclusions, reverseThrustExclusions } from './phases.js';
import { switchFindings, type Switch } from './selection.js';
import type { Fixes } from './streams.js';

export interface LoggedOutput extends Output {
  readonly series: Series;
}

type PlainStream =
  'imu' | 'baro' | 'airspeed' | 'mag' | 'airTemperatureK' | 'supplyV' | 'currentA' | 'onBoardTrack';

/** An autopilot's log as its reader finds it: on the boot clock, with commands at the rates logged. */
export interface BootLog extends Pick<Recording, 'source' | 'format' | 'findings' | PlainStream> {
  readonly autopilot: Omit<Autopilot, 'outputs' | 'commandSamples' | 'commandRateHz' | 'gnssLatencyS'>;
  /** Those that are still in the streams. */
  readonly lagsS: Lags;
  readonly fixes?: Fixes;
  /** How much older than its arrival a fix is. */
  readonly gnssLatencyS: number;
  readonly settings: Pick<LoggerSettings, 'airspeedSetting' | 'compass'>;
  readonly outputs: readonly LoggedOutput[];
  /** What the controllers asked for, before mixing. */
  readonly demands: readonly Series[];
  /** Flaps, spoilers and airbrakes, each changing by 1 over its travel. */
  readonly flaps: readonly Series[];
  readonly hover: readonly Exclusion[];
  readonly switches: readonly Switch[];
}

/** Each fix at the receiver's own time, which has no jitter, unless that is missing or does not fit the clock. */
function stamped(
  { gpsS, aboveGeoid, ...fixes }: Fixes,
  weekStartS: number,
  fromBootS: Float64Array,
): Pick<Recording, 'gnss' | 'gnssAboveGeoid'> {
  let previousS = -Infinity;
  const timeS = fromBootS.map((atS, row) => {
    // Seconds since 1980 are only good to a fraction of a microsecond.
    const statedS = Math.round((gpsS[row] - weekStartS) * 1e6) / 1e6;
    const isSound = Math.abs(statedS - atS) < CLOCK_TOLERANCE_S && statedS > previousS;
    return (previousS = isSound ? statedS : atS);
  });
  return { gnss: withRows({ ...fixes, timeS }, orderedRows([timeS]).rows), gnssAboveGeoid: aboveGeoid };
}

/** The clock, from the fixes before `untilS` if there are any, and the week in which the log begins. */
function clockOf({ imu, fixes, gnssLatencyS }: BootLog, untilS: number): [Clock, number] | undefined {
  const whole = fixes && fitClock(fixes.timeS, fixes.gpsS, gnssLatencyS);
  if (!whole) return undefined;
  const beginS = min([imu, fixes], (stream) => stream?.timeS[0])!;
  const week = Math.floor((whole.offsetS + (1 + whole.drift) * beginS) / WEEK_S);
  const earlyS = fixes.gpsS.map((atS) => (atS - week * WEEK_S < untilS - 1e-6 ? atS : NaN));
  return [(untilS < Infinity && fitClock(fixes.timeS, earlyS, gnssLatencyS)) || whole, week];
}

function clockFindings({ source, format, fixes }: BootLog, clock: Clock | undefined): Finding[] {
  // A blackbox never has the time.
  if (!fixes || format === 'blackbox' || (clock && clock.agreement > 0.9)) return [];
  const message = clock
    ? `${source}: only ${Math.round(100 * clock.agreement)}% of the fixes carry a time that fits the autopilot's clock. The others are timed by their arrival.`
    : `${source}: the fixes carry no GNSS time, so times are seconds since boot.`;
  return [{ severity: 'warning', code: 'gnss-time', message, cure: 'Wait for a full fix before arming.' }];
}

function commandsOf({ source, outputs, demands }: BootLog): [Map<string, Series>, Finding[]] {
  const rebuiltChannels: string[] = [];
  const commands = new Map<string, Series>();
  for (const { channel, series, role } of outputs) {
    const fromDemands = role.kind === 'propeller-speed' ? undefined : rebuilt(series, demands);
    if (fromDemands) rebuiltChannels.push(channel);
    commands.set(channel, resampled(fromDemands ?? series));
  }
  const message = `${source}: ${rebuiltChannels.join(', ')} were filled in between their samples from the faster controller demands.`;
  return [
    commands,
    rebuiltChannels.length > 0 ? [{ severity: 'note', code: 'commands-rebuilt', message }] : [],
  ];
}

/** Puts a log on GPS time, counted from the start of the week in which it begins. */
export function assemble(log: BootLog, clockUntilS = Infinity): Recording {
  const { source, format, imu, fixes, baro, airspeed, mag, outputs, gnssLatencyS } = log;
  const { airTemperatureK, supplyV, currentA, onBoardTrack } = log;
  refuseLongStreams(source, format, [
    ...Object.entries({ imu, gnss: fixes, baro, airspeed, mag }),
    ...outputs.map(({ channel, series }) => [channel, series] as const),
  ]);
  const [clock, gpsWeek] = clockOf(log, clockUntilS) ?? [];
  const [offsetS, rate] = [clock?.offsetS ?? 0, 1 + (clock?.drift ?? 0)];
  const weekStartS = (gpsWeek ?? 0) * WEEK_S;
  const toGps = (bootS: number): number => rate * bootS + (offsetS - weekStartS);
  const spanToGps = ([startS, endS]: Span): Span => [toGps(startS), toGps(endS)];
  // Channels of one message share their times, and in a large log they must go on sharing them.
  const movedTimes = new Map<Float64Array, Float64Array>();
  const moved = <S extends Stream>(stream: S, lagS = 0): S => {
    if (lagS !== 0) return { ...stream, timeS: linear(stream.timeS, rate, toGps(-lagS)) };
    const timeS = movedTimes.get(stream.timeS) ?? linear(stream.timeS, rate, toGps(0));
    movedTimes.set(stream.timeS, timeS);
    return { ...stream, timeS };
  };

  // Without fixes, the stamps stay the boot seconds that the log's other viewers show.
  const { accelerometer, gyro, barometer, pitot }: Lags = fixes ? log.lagsS : {};
  const lagsS = { accelerometer, gyro, barometer: baro && barometer, pitot: airspeed && pitot };
  const [commands, commandFindings] = commandsOf(log);
  const steering = outputs.filter(({ role }) => role.kind === 'surface' || role.kind === 'unknown');
  const commandRateHz = median(steering.length > 0 ? steering : outputs, ({ series }) => 1 / periodS(series));
  const recording: Recording = {
    source,
    format,
    gpsWeek,
    imu: imu && moved(...inStep(imu, lagsS)),
    ...(fixes && stamped(fixes, weekStartS, moved(fixes, gnssLatencyS).timeS)),
    baro: baro && moved(baro, barometer),
    airspeed: airspeed && moved(airspeed, pitot),
    mag: mag && moved(mag),
    airTemperatureK: airTemperatureK && moved(airTemperatureK),
    supplyV: supplyV && moved(supplyV),
    currentA: currentA && moved(currentA),
    onBoardTrack: onBoardTrack && moved(onBoardTrack),
    settings: { system: log.autopilot.system, gnssLatencyS: fixes && gnssLatencyS, ...log.settings },
    commands: new Map([...commands].map(([channel, series]) => [channel, moved(series)])),
    autopilot: {
      ...log.autopilot,
      outputs: outputs.map(({ channel, neutral, travel, role }) => ({ channel, neutral, travel, role })),
      commandSamples: outputs[0]?.series.timeS.length,
      commandRateHz,
      gnssLatencyS: fixes && gnssLatencyS,
      clippedAtS: log.autopilot.clippedAtS.map(toGps),
    },
    excluded: groups([...log.hover, ...reverseThrustExclusions(outputs)], ({ reason }) => reason).flatMap(
      ([reason, ofOneReason]) =>
        // Each lift motor tells of the same hover.
        merged(ofOneReason.map(({ spanS }) => spanS)).map((spanS) => ({
          spanS: spanToGps(spanS),
          reason,
        })),
    ),
    findings: [
      ...log.findings,
      ...switchFindings(source, log.switches, (spans) => spansText(spans.map(spanToGps))),
      ...clockFindings(log, clock),
      ...commandFindings,
      ...lagFindings(source, lagsS),
    ],
  };
  const flights = log.flaps.length > 0 ? airborneSpans(recording) : [];
  if (flights.length === 0) return recording;
  const flapsDown = log.flaps.flatMap((flaps) => flapExclusions(moved(flaps), flights));
  return { ...recording, excluded: [...recording.excluded!, ...flapsDown] };
}

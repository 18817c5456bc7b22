import { max } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { airborneSpans, exclusionsOf, type Exclusion } from '../flight/airborne.js';
import { FIX_QUALITIES, type Columns3, type GnssStream, type Span, type Stream } from '../flight/flight.js';
import { periodS, spanOf } from '../flight/series.js';
import { durationS, lengthS } from '../flight/spans.js';
import { significant } from '../math/rounding.js';
import { DEGREE } from '../math/vector.js';
import type { Recording } from './common/recording.js';
import { assessLog, clippings, commandRateHz, isTooSlowALink, qualityShares } from './fitness.js';
import { excitedS, gapsIn } from './measures.js';

interface StreamSummary {
  readonly samples: number;
  /** Zero for a single sample. */
  readonly rate_hz: number;
  readonly span_s: Span;
  readonly gaps: number;
  readonly longest_gap_s: number;
  /** Under the names of the CSV columns. */
  readonly first: Readonly<Record<string, number>>;
}

/** What `inspect --json` prints. */
export interface Inspection {
  readonly format: Recording['format'];
  readonly autopilot?: { readonly system: string; readonly version?: string };
  readonly gps_week?: number;
  readonly streams: Readonly<
    Partial<Record<'imu' | 'gnss' | 'commands' | 'baro' | 'airspeed' | 'mag', StreamSummary>>
  >;
  readonly flights_s: readonly Span[];
  readonly airborne_s: number;
  readonly excluded: readonly { readonly span_s: Span; readonly reason: Exclusion['reason'] }[];
  /** The share of the fixes that have each quality. */
  readonly fix_quality?: Readonly<Record<string, number>>;
  readonly clipped_samples?: number;
  /** Time in brisk manoeuvres. */
  readonly excitation_s?: { readonly roll: number; readonly pitch: number; readonly yaw: number };
  /** Whether it has all that a calibration needs. Warnings may remain. */
  readonly usable: boolean;
  /** Each a problem and its cure, in words. */
  readonly warnings: readonly string[];
  /** The same for programs, with the reader's notes. */
  readonly findings: readonly Finding[];
}

const FATAL_CODES = ['no-imu', 'no-gnss', 'no-commands', 'no-flight', 'positions-only', 'different-clocks'];

function summaryOf(stream: Stream, first: Readonly<Record<string, number | undefined>>): StreamSummary {
  const gaps = gapsIn(stream, [spanOf(stream)]);
  const given = Object.entries(first).filter((entry): entry is [string, number] => entry[1] !== undefined);
  return {
    samples: stream.timeS.length,
    rate_hz: significant(1 / periodS(stream), 5),
    span_s: spanOf(stream),
    gaps: gaps.length,
    longest_gap_s: max(gaps, lengthS) ?? 0,
    // Thirteen digits drop what converting to radians and back has added.
    first: {
      time_s: stream.timeS[0],
      ...Object.fromEntries(given.map(([name, value]) => [name, significant(value, 13)])),
    },
  };
}

const firstOf = (
  columns: Columns3 | undefined,
  stem: string,
  axes: string,
  unit: string,
): Record<string, number> =>
  Object.fromEntries(columns?.map((column, axis) => [`${stem}_${axes[axis]}_${unit}`, column[0]]) ?? []);

const gnssSummary = (gnss: GnssStream): StreamSummary =>
  summaryOf(gnss, {
    lat_deg: gnss.latitudeRad[0] / DEGREE,
    lon_deg: gnss.longitudeRad[0] / DEGREE,
    height_m: gnss.heightM[0],
    ...firstOf(gnss.velocityNedMps, 'vel', 'ned', 'mps'),
    sigma_horizontal_m: gnss.sigmaHorizontalM?.[0],
    sigma_vertical_m: gnss.sigmaVerticalM?.[0],
  });

function commandSummary(log: Recording): StreamSummary | undefined {
  const [series] = log.commands.values();
  if (!series) return undefined;
  const first = Object.fromEntries([...log.commands].map(([name, { values }]) => [name, values[0]]));
  return {
    ...summaryOf(series, first),
    samples: log.autopilot?.commandSamples ?? series.timeS.length,
    rate_hz: significant(commandRateHz(log) ?? 0, 5),
  };
}

export function inspectLog(log: Recording): Inspection {
  const { imu, gnss, baro, airspeed, mag, autopilot } = log;
  const findings = assessLog(log);
  const flights = imu && !findings.some(({ code }) => code === 'different-clocks') ? airborneSpans(log) : [];
  const clock = imu ?? gnss;
  const [startS, endS] = clock ? spanOf(clock) : [0, 0];
  const judged = flights.length > 0 ? flights : [[startS, endS] as const];
  const shares = gnss && qualityShares(gnss, judged);
  const excited = imu && flights.length > 0 ? excitedS(imu, flights) : undefined;
  return {
    format: log.format,
    autopilot: autopilot && { system: autopilot.system, version: autopilot.version },
    gps_week: log.gpsWeek,
    streams: {
      imu:
        imu &&
        summaryOf(imu, {
          ...firstOf(imu.specificForceMps2, 'accel', 'xyz', 'mps2'),
          ...firstOf(imu.angularRateRadps, 'gyro', 'xyz', 'radps'),
        }),
      gnss: gnss && gnssSummary(gnss),
      commands: commandSummary(log),
      baro: baro && summaryOf(baro, { altitude_m: baro.altitudeM[0] }),
      airspeed: airspeed && summaryOf(airspeed, { [`${airspeed.kind}_airspeed_mps`]: airspeed.speedMps[0] }),
      mag: mag && summaryOf(mag, firstOf(mag.fieldUt, 'mag', 'xyz', 'ut')),
    },
    flights_s: flights,
    airborne_s: durationS(flights),
    excluded: exclusionsOf(log)
      .map(({ spanS, reason }) => ({
        span_s: [Math.max(startS, spanS[0]), Math.min(endS, spanS[1])] as const,
        reason,
      }))
      .filter(({ span_s }) => span_s[1] > span_s[0]),
    fix_quality: shares && Object.fromEntries(FIX_QUALITIES.map((name, index) => [name, shares[index]])),
    clipped_samples: imu && clippings(log, judged),
    excitation_s: excited && { roll: excited[0], pitch: excited[1], yaw: excited[2] },
    usable: !isTooSlowALink(log) && !findings.some(({ code }) => FATAL_CODES.includes(code)),
    warnings: findings
      .filter(({ severity }) => severity !== 'note')
      .map(({ message, cure }) => (cure ? `${message} ${cure}` : message)),
    findings,
  };
}

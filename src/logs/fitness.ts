import { max, median, min } from 'd3-array';
import { warning, type Finding } from '../errors/finding.js';
import { airborneSpans, exclusionsOf, type Modelled } from '../flight/airborne.js';
import { FIX_QUALITIES, type GnssStream, type Log, type Span } from '../flight/flight.js';
import { periodS, spanOf } from '../flight/series.js';
import { soundFixes, withoutFixes } from '../flight/sound-fixes.js';
import { durationS, spansOfInstants, spansText } from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import { significant } from '../math/rounding.js';
import { counted, listed } from '../text/wording.js';
import type { Recording } from './common/recording.js';
import { loggingCure } from './cures.js';
import { excitedS, gapsIn, rowsWithin, saturatedSamples } from './measures.js';
import {
  LEAST_EXCITED_S,
  LEAST_FIXED_SHARE,
  LEAST_LINK_RATE_HZ,
  LEAST_RATE_HZ,
  POOR_FIX_M,
  SHORTEST_USEFUL_FLIGHT_S,
} from './thresholds.js';

type AnyLog = Log & Partial<Recording>;

const NAMES = {
  imu: 'IMU samples',
  gnss: 'GNSS fixes',
  commands: 'actuator commands',
  baro: 'barometer readings',
};

/** As logged: an autopilot's slow commands have been resampled since. A table may give a row only for each change. */
export function commandRateHz(log: AnyLog): number | undefined {
  return log.autopilot
    ? log.autopilot.commandRateHz
    : max(log.commands.values(), (series) => 1 / periodS(series));
}

/** As a ground station's usual rates make it. */
export const isTooSlowALink = ({ format, imu }: AnyLog): boolean =>
  format === 'tlog' && !!imu && 1 / periodS(imu) < LEAST_LINK_RATE_HZ;

function streamFindings(log: AnyLog): Finding[] {
  const ratesHz = {
    imu: log.imu && 1 / periodS(log.imu),
    gnss: log.gnss && 1 / periodS(log.gnss),
    commands: commandRateHz(log),
  };
  const findings = (['imu', 'gnss', 'commands'] as const).flatMap((stream) => {
    const [rateHz, leastHz, cure] = [
      ratesHz[stream],
      // ArduPlane sends at no more than 40 Hz unless its loop is made faster.
      Math.min(LEAST_RATE_HZ[stream], log.format === 'tlog' ? 35 : Infinity),
      loggingCure(log, stream, ratesHz[stream] !== undefined),
    ];
    if (rateHz === undefined) return [warning(`no-${stream}`, `The log has no ${NAMES[stream]}.`, cure)];
    const harm =
      stream === 'commands'
        ? 'Servo timing and damping will be less accurate.'
        : 'That is too slow to follow the motion.';
    const message = `The ${NAMES[stream]} are logged at ${significant(rateHz, 2)} Hz. ${harm}`;
    return rateHz < leastHz ? [warning(`slow-${stream}`, message, cure)] : [];
  });
  if (log.imu && !log.baro) {
    const message = `The log has no ${NAMES.baro}, so height will drift without GNSS.`;
    findings.push(warning('no-baro', message, loggingCure(log, 'baro')));
  }
  return findings;
}

function gapFinding(name: string, gaps: readonly Span[], cure: string): Finding[] {
  const message = `${name} data are missing for ${durationS(gaps).toFixed(1)} s of the flight, from ${spansText(gaps)}.`;
  return gaps.length > 0 ? [warning(`${name.toLowerCase()}-gaps`, message, cure)] : [];
}

function receiverFindings(
  name: string,
  gnss: GnssStream,
  spans: readonly Span[],
  gapCure: string,
): Finding[] {
  const sound = spans.map((span) => soundFixes(gnss, span));
  const repeatedS = sound.flatMap((each) => each.repeatedS);
  const blankS = sound.flatMap((each) => each.withoutVelocityS);
  const gaps = gapsIn(withoutFixes(gnss, repeatedS), spans, GAP_S);
  const when = (stampsS: readonly number[]): string => spansText(spansOfInstants(stampsS, GAP_S));
  const note = (code: string, stampsS: readonly number[], what: string): Finding[] =>
    stampsS.length > 0
      ? [
          {
            severity: 'note',
            code,
            message: `${counted(stampsS.length, `${name} row`)} ${what}: ${when(stampsS)}.`,
          },
        ]
      : [];
  const isHeld = gaps.some(([startS, endS]) => repeatedS.some((atS) => atS > startS && atS < endS));
  const jumps = sound.flatMap((each) => each.jumps);
  return [
    ...gapFinding(
      name,
      gaps,
      isHeld ? `The logger repeated the last fix there, which counts as none. ${gapCure}` : gapCure,
    ),
    ...note('gnss-repeated', repeatedS, 'only repeated the last position, and counted as no fix'),
    ...note('gnss-without-velocity', blankS, 'gave no velocity, so only the position was used').map(
      (finding): Finding => ({ ...finding, severity: 'warning' }),
    ),
    ...jumps.map(({ spanS, sizeM }) =>
      warning(
        'gnss-jump',
        `The ${name} position jumps, and lies ${sizeM.toFixed(0)} m off the rest of the track from ${spansText([spanS])}. Those fixes are left out.`,
        'Look for interference, spoofing or reflections near the field.',
      ),
    ),
  ];
}

function gapFindings(log: AnyLog, spans: readonly Span[]): Finding[] {
  const { imu, gnss, ppk } = log;
  const cardCure = !log.autopilot
    ? 'Choose a window_s without gaps.'
    : log.format === 'tlog'
      ? 'Use a better link, or give the log from the card.'
      : 'Use a faster card, or log less.';
  const skyCure = "Keep the antenna's view of the sky clear, and away from transmitters.";
  const baseCure = "Check that the base's and the rover's observations cover the whole flight.";
  const findings = [
    ...(imu ? gapFinding('IMU', gapsIn(imu, spans), cardCure) : []),
    ...(gnss ? receiverFindings('GNSS', gnss, spans, skyCure) : []),
    ...(ppk ? receiverFindings('PPK', ppk, spans, baseCure) : []),
  ];
  const missingS = min(log.commands.values(), (series) =>
    durationS(gapsIn(series, spans, log.autopilot ? 1 : 10)),
  );
  if (missingS) {
    const message = `No commands are logged for ${missingS.toFixed(1)} s of the flight.`;
    findings.push(warning('command-gaps', message, 'Choose a window_s in which all commands are logged.'));
  }
  return findings;
}

/** Samples that the autopilot flagged as saturated, or else that look so. */
export function clippings(log: AnyLog, spans: readonly Span[]): number {
  const isInside = (atS: number): boolean => spans.some(([startS, endS]) => atS >= startS && atS <= endS);
  return (
    log.autopilot?.clippedAtS.filter(isInside).length || (log.imu ? saturatedSamples(log.imu, spans) : 0)
  );
}

/** The share of the fixes in the spans that have each of `FIX_QUALITIES`. */
export function qualityShares(gnss: GnssStream, spans: readonly Span[]): number[] | undefined {
  const { quality } = gnss;
  const rows = rowsWithin(gnss, spans);
  if (!quality || rows.length === 0) return undefined;
  return FIX_QUALITIES.map((_, index) => rows.filter((row) => quality[row] === index).length / rows.length);
}

function fixFindings({ gnss, ppk }: AnyLog, spans: readonly Span[]): Finding[] {
  const findings: Finding[] = [];
  const sigmaM =
    gnss?.sigmaHorizontalM && median(rowsWithin(gnss, spans), (row) => gnss.sigmaHorizontalM![row]);
  if (sigmaM && sigmaM > POOR_FIX_M) {
    const cure = 'Wait for more satellites, and move the antenna away from transmitters and carbon.';
    findings.push(warning('poor-fix', `The receiver rates its fixes at ${sigmaM.toFixed(1)} m.`, cure));
  }
  if (gnss && !gnss.velocityNedMps && !ppk) {
    const message = 'The fixes have no velocity, so attitude and wind will be less accurate.';
    findings.push(warning('no-gnss-velocity', message, "Log the receiver's velocity north, east and down."));
  }
  const fixedShare = ppk && qualityShares(ppk, spans)?.[FIX_QUALITIES.indexOf('fixed')];
  if (fixedShare !== undefined && fixedShare < LEAST_FIXED_SHARE) {
    const cure = 'Process forwards and backwards (combined), with a nearer base.';
    findings.push(
      warning('ppk-not-fixed', `Only ${Math.round(100 * fixedShare)}% of the PPK solution is fixed.`, cure),
    );
  }
  return findings;
}

function excitationFindings({ imu }: AnyLog, spans: readonly Span[]): Finding[] {
  if (!imu) return [];
  const seconds = excitedS(imu, spans);
  const weak = ['roll', 'pitch', 'yaw'].filter((_, axis) => seconds[axis] < LEAST_EXCITED_S);
  if (weak.length === 0) return [];
  const axes = listed(weak);
  const message = `The flight has hardly any brisk manoeuvres in ${axes}. It can test a model, but tells little about those coefficients.`;
  return [
    warning('weak-excitation', message, 'To calibrate, fly doublets or 3-2-1-1 inputs on each control.'),
  ];
}

function noFlight(log: AnyLog): Finding {
  const [startS, endS] = spanOf(log.imu ?? log.gnss!);
  const hovers = log.excluded?.some(
    ({ reason, spanS }) => reason === 'hover' && spanS[0] <= startS + 5 && spanS[1] >= endS,
  );
  return hovers
    ? warning(
        'no-flight',
        'The aircraft is a multirotor, or never left hover.',
        'Only fixed-wing flight can be calibrated on.',
      )
    : warning(
        'no-flight',
        'No fixed-wing flight was found in the log.',
        'Give the log of a flight, or its times as window_s.',
      );
}

/** What the reader noticed, and what makes the log less fit to calibrate on, within the window or else in flight. */
export function assessLog(log: AnyLog, windowS?: Span, actuators?: Modelled): Finding[] {
  if (log.format === 'pos') {
    const cure = 'Give it with --ppk, beside the log of the same flight.';
    return [...log.findings, warning('positions-only', 'The file holds only positions.', cure)];
  }
  const findings = [...log.findings, ...streamFindings(log)];
  // Whatever else could be said of streams on different clocks would be untrue.
  if (!log.imu || findings.some(({ code }) => code === 'different-clocks')) return findings;
  const [startS, endS] = spanOf(log.imu);
  const spans = windowS
    ? [[Math.max(startS, windowS[0]), Math.min(endS, windowS[1])] as const]
    : airborneSpans(log, actuators);
  if (spans.length === 0) return [...findings, noFlight(log)];

  if (durationS(spans) < SHORTEST_USEFUL_FLIGHT_S) {
    const message = `There are only ${Math.max(0, durationS(spans)).toFixed(0)} s of flight.`;
    findings.push(warning('short-flight', message, 'Fly for five minutes or more.'));
  }
  const reasons = new Set(
    exclusionsOf(log, actuators)
      .filter(({ spanS }) => windowS && spanS[0] < windowS[1] && spanS[1] > windowS[0])
      .map(({ reason }) => reason),
  );
  if (reasons.size > 0) {
    const message = `The window includes time with ${[...reasons].join(' and ')}, which the model does not describe.`;
    const flapCure = reasons.has('flaps')
      ? 'Add `flap` or `spoiler` under `actuators`, as `vdmcal init` does.'
      : undefined;
    findings.push(
      warning('window-not-clean', message, flapCure ?? 'Use one of the flights that `vdmcal inspect` lists.'),
    );
  }
  const clipped = clippings(log, spans);
  if (clipped > 0) {
    const cure = 'Balance the propeller, soften the mounting, or choose a wider range.';
    findings.push(
      warning('imu-clipping', `The IMU was saturated ${counted(clipped, 'time')} in flight.`, cure),
    );
  }
  return [
    ...findings,
    ...gapFindings(log, spans),
    ...fixFindings(log, spans),
    ...excitationFindings(log, spans),
  ];
}

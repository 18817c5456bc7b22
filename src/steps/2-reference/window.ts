import { greatest } from 'd3-array';
import { InputError } from '../../errors/input-error.js';
import { airborneSpans } from '../../flight/airborne.js';
import type { FlightInput, Span, Stream } from '../../flight/flight.js';
import { rowsIn, spanOf, spanText } from '../../flight/series.js';
import { lengthS } from '../../flight/spans.js';
import type { Platform } from '../../model/platform.js';
import { channelsOf } from '../../navigation/input/actuation.js';
import { requireChannels } from '../../replay/navigate.js';
import { SHORTEST_WINDOW_S } from './thresholds.js';

/** A stream may end this far inside a window: about the time between two slow fixes. */
const SLACK_S = 2;

/** The part of a flight that is used: its window, else its longest airborne part, cut to where all streams run. */
export function usableWindow(platform: Platform, { name, flight, windowS }: FlightInput): Span {
  const refuse = (problem: string, cure: string): InputError =>
    new InputError(problem, cure, { file: flight.source, at: `flight "${name}"` });
  requireChannels(platform, flight);
  const commandSpans = channelsOf(platform.actuators).map((channel) =>
    spanOf(flight.commands.get(channel) as Stream),
  );
  const imuSpan = spanOf(flight.imu);
  const streams: [string, Span][] = [
    ['GNSS fixes', spanOf(flight.gnss)],
    [
      'commands',
      [
        Math.max(...commandSpans.map(([startS]) => startS)),
        Math.max(...commandSpans.map(([, endS]) => endS)),
      ],
    ],
  ];
  for (const [stream, span] of streams) {
    if (span[0] < imuSpan[1] && span[1] > imuSpan[0]) continue;
    throw refuse(
      `the ${stream} (${spanText(span)}) do not overlap the IMU samples (${spanText(imuSpan)})`,
      'Put all streams on one clock, in seconds.',
    );
  }

  const covered = (wanted: Span): Span => [
    Math.max(wanted[0], imuSpan[0], ...streams.map(([, span]) => span[0])),
    Math.min(wanted[1], imuSpan[1], ...streams.map(([, span]) => span[1] + SLACK_S)),
  ];
  const used = windowS
    ? covered(windowS)
    : greatest(airborneSpans(flight, platform.actuators).map(covered), lengthS);
  if (!used)
    throw refuse(
      'no airborne part was found',
      'If the aircraft did fly, give the times as "window_s: [start, end]".',
    );
  if (lengthS(used) < SHORTEST_WINDOW_S) {
    const ranges = [['IMU', imuSpan] as const, ...streams].map(
      ([stream, span]) => `${stream} ${spanText(span)}`,
    );
    throw refuse(
      `the flight is too short: ${Math.max(0, lengthS(used)).toFixed(0)} s ${windowS ? `of the window ${spanText(windowS)}` : 'in the air'} have all streams (${ranges.join(', ')})`,
      `Give at least ${SHORTEST_WINDOW_S} s of flight; five minutes or more calibrate well.`,
    );
  }
  const [firstFix, endFix] = rowsIn(flight.gnss, used);
  if (endFix - firstFix < lengthS(used) / 5) {
    throw refuse(
      `only ${endFix - firstFix} GNSS fixes lie in ${spanText(used)}`,
      'Log GNSS once a second or faster, throughout the flight.',
    );
  }
  return used;
}

import { extent, mean, median, range, variance } from 'd3-array';
import { linearFit } from '../fit/least-squares.js';
import { BATTERY_CHANNELS, type FlightInput, type Log, type Series, type Span } from '../flight/flight.js';
import { interpolated, spanOf } from '../flight/series.js';
import { merged } from '../flight/spans.js';
import { inner } from '../math/symmetric.js';
import type { Actuators, Platform } from '../model/platform.js';
import { channelsOf } from '../navigation/input/actuation.js';
import { CHANNEL_SHARES, FLAP_TRAVEL_S } from '../navigation/common/thresholds.js';

const SAMPLE_S = 0.25;
/** What the autopilot says of these shows that they do not move the aircraft, or only report on it. */
const HARMLESS_ROLES = ['other', 'propeller-speed'];

/** What an autopilot's log says of its channels. */
interface DeclaredOutputs {
  readonly autopilot?: { readonly outputs: readonly { channel: string; role: { kind: string } }[] };
}

/** A channel that moves although no actuator follows it. */
export interface SpareChannel {
  readonly channel: string;
  /** When it is away from its usual position. Empty if it has none. */
  readonly awayS: readonly Span[];
  /** The values that count as that position. */
  readonly usual: readonly [low: number, high: number];
}

/** Whether the mapped channels explain nine tenths of it, as they do of a second aileron servo or the nose wheel. */
function isCopy(values: readonly number[], mapped: readonly (readonly number[])[]): boolean {
  const { slopes } = linearFit(mapped, values, 1e-6);
  const left = values.map((value, row) => value - inner(slopes, mapped[row]));
  return (variance(left) as number) < 0.1 * (variance(values) as number);
}

function candidates(log: Log, accountedFor: readonly string[]): string[] {
  const outputs = (log as DeclaredOutputs).autopilot?.outputs ?? [];
  const harmless = outputs
    .filter(({ role }) => HARMLESS_ROLES.includes(role.kind))
    .map(({ channel }) => channel);
  const known = [...accountedFor, ...BATTERY_CHANNELS, ...harmless];
  return [...log.commands.keys()].filter((channel) => !known.includes(channel));
}

export function spareChannels(
  actuators: Actuators,
  log: Log,
  windowS: Span,
  ignored: readonly string[] = [],
): SpareChannel[] {
  const timesS = range(...windowS, SAMPLE_S);
  const valueAt = (channel: string, atS: number): number => {
    const { timeS, values } = log.commands.get(channel) as Series;
    return interpolated(timeS, values, atS);
  };
  const mappedChannels = channelsOf(actuators);
  const unmapped = candidates(log, [...mappedChannels, ...ignored]);
  if (unmapped.length === 0) return [];
  const mapped = timesS.map((atS) => mappedChannels.map((channel) => valueAt(channel, atS)));
  return unmapped.flatMap((channel) => {
    const values = timesS.map((atS) => valueAt(channel, atS));
    const [low = 0, high = 0] = extent(values);
    if (high - low <= CHANNEL_SHARES.resting * Math.max(-low, high) || isCopy(values, mapped)) return [];

    const rest = median(values) as number;
    const shares = values.map((value) => Math.abs(value - rest) / (high - low));
    const rests = (mean(shares, (share) => Number(share < CHANNEL_SHARES.resting)) as number) > 0.5;
    const awayS = timesS
      .filter((_, row) => rests && shares[row] > CHANNEL_SHARES.away)
      .map((atS): Span => [Math.max(windowS[0], atS - SAMPLE_S), Math.min(windowS[1], atS + FLAP_TRAVEL_S)]);
    const play = CHANNEL_SHARES.away * (high - low);
    return [{ channel, awayS: merged(awayS), usual: [rest - play, rest + play] }];
  });
}

/** Where the spare channels of whole logs rest, take-offs included. A navigator cannot find that out in time. */
export function restingChannelsOf(
  actuators: Actuators,
  inputs: readonly FlightInput[],
): Pick<Platform, 'restingChannels'> {
  const resting = inputs.flatMap(({ flight, ignoredChannels }) => {
    const commanded = flight.commands.get(channelsOf(actuators)[0]);
    const spare = commanded ? spareChannels(actuators, flight, spanOf(commanded), ignoredChannels) : [];
    return spare
      .filter(({ awayS }) => awayS.length > 0)
      .map(({ channel, usual }) => [channel, usual] as const);
  });
  return resting.length > 0 ? { restingChannels: Object.fromEntries(resting) } : {};
}

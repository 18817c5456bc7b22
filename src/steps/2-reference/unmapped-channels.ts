import { extent, mean, median, range, variance } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { linearFit } from '../../fit/least-squares.js';
import { BATTERY_CHANNELS, type Series, type Span, type WindowedFlight } from '../../flight/flight.js';
import { interpolated } from '../../flight/series.js';
import { merged, spansText } from '../../flight/spans.js';
import type { Recording } from '../../logs/common/recording.js';
import { inner } from '../../math/symmetric.js';
import type { Platform } from '../../model/platform.js';
import { channelsOf } from '../../navigation/actuation.js';
import type { UnmappedStretch } from '../results.js';
import { CHANNEL_SHARES, FLAP_TRAVEL_S } from './thresholds.js';

const SAMPLE_S = 0.25;
/** What the autopilot says of these shows that they do not move the aircraft, or only report on it. */
const HARMLESS_ROLES = ['other', 'propeller-speed'];

/** Whether the mapped channels explain nine tenths of it, as they do of a second aileron servo or the nose wheel. */
function isCopy(values: readonly number[], mapped: readonly (readonly number[])[]): boolean {
  const { slopes } = linearFit(mapped, values, 1e-6);
  const left = values.map((value, row) => value - inner(slopes, mapped[row]));
  return (variance(left) as number) < 0.1 * (variance(values) as number);
}

function candidates({ actuators }: Platform, { flight, ignoredChannels = [] }: WindowedFlight): string[] {
  const outputs = (flight as Partial<Recording>).autopilot?.outputs ?? [];
  const harmless = outputs
    .filter(({ role }) => HARMLESS_ROLES.includes(role.kind))
    .map(({ channel }) => channel);
  const known = [...channelsOf(actuators), ...BATTERY_CHANNELS, ...harmless, ...ignoredChannels];
  return [...flight.commands.keys()].filter((channel) => !known.includes(channel));
}

/** Channels that move although no actuator follows them. The model knows nothing of the times at which they do. */
export function unmappedChannels(
  platform: Platform,
  input: WindowedFlight,
): { stretches: UnmappedStretch[]; findings: Finding[] } {
  const { flight, windowS, name } = input;
  const timesS = range(...windowS, SAMPLE_S);
  const valueAt = (channel: string, atS: number): number => {
    const { timeS, values } = flight.commands.get(channel) as Series;
    return interpolated(timeS, values, atS);
  };
  const mappedChannels = channelsOf(platform.actuators);
  const mapped = timesS.map((atS) => mappedChannels.map((channel) => valueAt(channel, atS)));
  const [stretches, findings]: [UnmappedStretch[], Finding[]] = [[], []];
  for (const channel of candidates(platform, input)) {
    const values = timesS.map((atS) => valueAt(channel, atS));
    const [low, high] = extent(values) as [number, number];
    if (high - low <= CHANNEL_SHARES.resting * Math.max(-low, high) || isCopy(values, mapped)) continue;

    const rest = median(values) as number;
    const shares = values.map((value) => Math.abs(value - rest) / (high - low));
    const rests = (mean(shares, (share) => Number(share < CHANNEL_SHARES.resting)) as number) > 0.5;
    const awayS = timesS.filter((_, row) => rests && shares[row] > CHANNEL_SHARES.away);
    const spansS = merged(
      awayS.map((atS): Span => [
        Math.max(windowS[0], atS - SAMPLE_S),
        Math.min(windowS[1], atS + FLAP_TRAVEL_S),
      ]),
    );
    stretches.push(...spansS.map((spanS) => ({ channel, spanS })));
    findings.push({
      severity: 'warning',
      code: 'unmapped-channel',
      flight: name,
      message: rests
        ? `No actuator follows the channel "${channel}", which leaves its usual position from ${spansText(spansS)}. It may move flaps, so that time is left out.`
        : `No actuator follows the channel "${channel}", which moves for most of the flight, so no time can be left out for it.`,
      cure: `If it moves a surface, add it to that actuator. If it does nothing to the aircraft, list it in the flight's "ignore_channels".`,
    });
  }
  return { stretches, findings };
}

import type { Finding } from '../../errors/finding.js';
import type { WindowedFlight } from '../../flight/flight.js';
import { spansText } from '../../flight/spans.js';
import type { Platform } from '../../model/platform.js';
import { spareChannels } from '../../replay/spare-channels.js';
import type { UnmappedStretch } from '../results.js';

/** Channels that move although no actuator follows them. The model knows nothing of the times at which they do. */
export function unmappedChannels(
  { actuators }: Platform,
  { flight, windowS, name, ignoredChannels }: WindowedFlight,
): { stretches: UnmappedStretch[]; findings: Finding[] } {
  const spare = spareChannels(actuators, flight, windowS, ignoredChannels);
  return {
    stretches: spare.flatMap(({ channel, awayS }) => awayS.map((spanS) => ({ channel, spanS }))),
    findings: spare.map(({ channel, awayS }) => ({
      severity: 'warning',
      code: 'unmapped-channel',
      flight: name,
      message:
        awayS.length > 0
          ? `No actuator follows the channel "${channel}", which leaves its usual position from ${spansText(awayS)}. It may move flaps, so that time is left out.`
          : `No actuator follows the channel "${channel}", which moves for most of the flight, so no time can be left out for it.`,
      cure: `If it moves flaps, a spoiler or another surface, add it under "actuators". If it does nothing to the aircraft, list it in the flight's "ignore_channels".`,
    })),
  };
}

import type { Output } from '../common/recording.js';
import { servoOutput } from '../dataflash/ardupilot-outputs.js';
import { motorRole, servoRole } from '../ulog/px4-outputs.js';
import type { Configuration } from './vehicle.js';

/** What the parameters say of a channel, as for the card's log. Undefined for a name that is no output. */
export function outputNamed(vehicle: Configuration, channel: string): Output | undefined {
  const plain = { channel, neutral: 0, travel: 1 };
  if (/^(rpm\d+|esc\d+_rpm)$/.test(channel)) return { ...plain, role: { kind: 'propeller-speed' } };
  const [, kind, number] = /^(servo|motor|output|output_b)(\d+)$/.exec(channel) ?? [];
  if (vehicle.system === 'ardupilot')
    return kind === 'servo' ? servoOutput(vehicle.parameters, Number(number)) : undefined;
  if (kind === 'servo' || kind === 'motor')
    return { ...plain, role: (kind === 'servo' ? servoRole : motorRole)(vehicle, Number(number) - 1) };
  return kind ? { channel, neutral: 1500, travel: 500, role: { kind: 'unknown' } } : undefined;
}

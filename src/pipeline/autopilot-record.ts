import type { AutopilotRecord } from '../files/format/record.js';
import type { FlightInput } from '../flight/flight.js';
import type { Autopilot, Recording } from '../logs/common/recording.js';
import type { Actuators } from '../model/platform.js';

/** Unknown where the propeller follows anything but the motor outputs, such as a measured speed. */
function propellerRangeRadps({ outputs }: Autopilot, { propeller }: Actuators): [number, number] | undefined {
  if (!propeller) return undefined;
  const range: [number, number] = [propeller.shift, propeller.shift];
  for (const [channel, weight] of Object.entries(propeller.channels)) {
    const motor = outputs.find((output) => output.channel === channel && output.role.kind === 'motor');
    if (!motor) return undefined;
    range[0] += weight * motor.neutral;
    range[1] += weight * (motor.neutral + motor.travel);
  }
  return range;
}

/** What `export` must know of the autopilot that flew the last calibration flight. */
export function autopilotRecord(
  flights: readonly FlightInput[],
  actuators: Actuators,
): AutopilotRecord | undefined {
  const { autopilot, settings } = flights.findLast(({ role }) => role === 'calibration')
    ?.flight as Partial<Recording>;
  return (
    autopilot && {
      ...settings,
      system: autopilot.system,
      version: /\d+\.\d+(\.\d+)?/.exec(autopilot.version ?? '')?.[0],
      levelPitchRad: autopilot.parameters.get('AHRS_TRIM_Y'),
      propellerRangeRadps: propellerRangeRadps(autopilot, actuators),
    }
  );
}

import { deviation, mean, median, quantile, sum } from 'd3-array';
import { isExportable } from '../export/parameter-names.js';
import type { AutopilotRecord } from '../files/format/record.js';
import { pearson } from '../fit/correlation.js';
import { airborneSpans } from '../flight/airborne.js';
import type { FlightInput, Series } from '../flight/flight.js';
import { interpolated, meanAround } from '../flight/series.js';
import type { Autopilot, Recording } from '../logs/common/recording.js';
import { sampleTimesIn } from '../logs/infer-outputs.js';
import { setUpOf } from '../logs/mavlink/set-up.js';
import { DEGREE } from '../math/vector.js';
import type { Actuators } from '../model/platform.js';
import { firstMotor } from '../model/terms.js';
import { channelsOf } from '../navigation/input/actuation.js';

/** Longer than a motor takes to follow its throttle. */
const SPOOL_S = 1;
const LEAST_SPEED_CORRELATION = 0.7;
/** Below this throttle the propeller windmills. */
const IDLE_SHARE = 0.1;

/** Unknown where the propeller follows anything but the motor outputs, such as a measured speed. */
function propellerRangeRadps({ outputs }: Autopilot, actuators: Actuators): [number, number] | undefined {
  const propeller = firstMotor(actuators);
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

/** A line through the middle four fifths of the throttles flown, since the true curve bends. */
function measuredRangeRadps(
  { autopilot, commands }: Recording,
  actuators: Actuators,
  timesS: readonly number[],
): [number, number] | undefined {
  const propeller = firstMotor(actuators);
  const motors = autopilot?.outputs.filter(({ role }) => role.kind === 'motor') ?? [];
  if (!propeller || motors.length === 0) return undefined;
  const valueAt = (channel: string, atS: number): number =>
    meanAround(commands.get(channel) as Series, atS, SPOOL_S);
  const running = timesS
    .map((atS) => ({
      throttle: mean(
        motors,
        ({ channel, neutral, travel }) => (valueAt(channel, atS) - neutral) / travel,
      ) as number,
      speedRadps:
        propeller.shift +
        sum(Object.entries(propeller.channels), ([channel, weight]) => weight * valueAt(channel, atS)),
    }))
    .filter(({ throttle }) => throttle > IDLE_SHARE);
  const [low, high] = [0.1, 0.9].map(
    (share) => quantile(running, share, ({ throttle }) => throttle) as number,
  );
  const usual = running.filter(({ throttle }) => throttle >= low && throttle <= high);
  const [throttles, speedsRadps] = [
    usual.map(({ throttle }) => throttle),
    usual.map(({ speedRadps }) => speedRadps),
  ];
  if (!(usual.length > 1 && pearson(throttles, speedsRadps) > LEAST_SPEED_CORRELATION)) return undefined;
  const slopeRadps = (deviation(speedsRadps) as number) / (deviation(throttles) as number);
  const idleRadps = (mean(speedsRadps) as number) - slopeRadps * (mean(throttles) as number);
  return [idleRadps, idleRadps + slopeRadps];
}

/** What `export` must know of the autopilot that flew the last calibration flight. */
export function autopilotRecord(
  flights: readonly FlightInput[],
  actuators: Actuators,
): AutopilotRecord | undefined {
  const { flight, windowS } = flights.findLast(({ role }) => role === 'calibration') as FlightInput;
  const { autopilot, settings, supplyV } = flight as Partial<Recording>;
  if (!autopilot) return undefined;
  const { parameters, throttleGain } = autopilot;
  const timesS = sampleTimesIn(windowS ? [windowS] : airborneSpans(flight, actuators));
  const mappedRadps = propellerRangeRadps(autopilot, actuators);
  return {
    ...settings,
    system: autopilot.system,
    version: /\d+\.\d+(\.\d+)?/.exec(autopilot.version ?? '')?.[0],
    gnssTimedBy: autopilot.gnssTimedBy,
    levelPitchRad: parameters.get('AHRS_TRIM_Y'),
    propellerRangeRadps: mappedRadps,
    measuredRangeRadps: mappedRadps ? undefined : measuredRangeRadps(flight as Recording, actuators, timesS),
    throttleGain: Number.isNaN(throttleGain) ? 'unknown' : throttleGain,
    supplyV: supplyV && median(timesS, (atS) => interpolated(supplyV.timeS, supplyV.values, atS)),
    throttlePitchRad: (parameters.get('KFF_THR2PTCH') ?? 0) * DEGREE || undefined,
    instances: autopilot.instances,
    hoverAxes: autopilot.imuBoresightRad && true,
    setUp: setUpOf(autopilot, channelsOf(actuators)),
    flownValues: Object.fromEntries([...parameters].filter(([name]) => isExportable(name))),
  };
}

import { quantile, sum } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { orthonormal, unexplained } from '../../fit/correlation.js';
import type { Flight } from '../../flight/flight.js';
import { interpolated, spanOf } from '../../flight/series.js';
import type { Output } from '../../logs/common/recording.js';
import { sampleTimesIn } from '../../logs/infer-outputs.js';
import { significant } from '../../math/rounding.js';
import { triple } from '../../math/vector.js';
import { CONTROLS, type Layout, type LiftDeviceName } from '../../model/terms.js';

interface ChannelMap {
  readonly channels: Readonly<Record<string, number>>;
  readonly shift: number;
}

/** Actuators as a calibration file has them, and their comments by key path. */
export interface Drafted {
  readonly actuators: Readonly<Record<string, object>>;
  readonly notes: readonly (readonly [string, string])[];
  readonly findings: readonly Finding[];
}

const effectOn = ({ role }: Output, axis: number): number =>
  role.kind === 'surface' ? role.effect[axis] : 0;

/** The sum of share × travel. */
function mapOf(outputs: readonly Output[], shares: ArrayLike<number>, offset = 0): ChannelMap {
  const used = outputs.flatMap((output, i) =>
    Math.abs(shares[i]) > 1e-6 ? { ...output, weight: significant(shares[i] / output.travel, 4) } : [],
  );
  return {
    channels: Object.fromEntries(used.map(({ channel, weight }) => [channel, weight])),
    shift: offset - sum(used, ({ weight, neutral }) => weight * neutral),
  };
}

/** The mean of the outputs' travel, times a gain. */
export const travelMap = (outputs: readonly Output[], gain = 1): ChannelMap =>
  mapOf(
    outputs,
    outputs.map(() => gain / outputs.length),
  );

/** For roll, pitch or yaw: axis 0, 1 or 2. */
export function surfaceMap(outputs: readonly Output[], axis: number): ChannelMap | undefined {
  const total = sum(outputs, (output) => Math.abs(effectOn(output, axis)));
  return total > 0
    ? mapOf(
        outputs,
        outputs.map((output) => effectOn(output, axis) / total),
      )
    : undefined;
}

export function layoutOf(outputs: readonly Output[]): Layout {
  const pitching = outputs.filter((output) => effectOn(output, 1) !== 0);
  if (pitching.every((output) => effectOn(output, 0) !== 0)) return 'flying-wing';
  return pitching.every((output) => effectOn(output, 2) !== 0) ? 'v-tail' : 'conventional';
}

export function sampled(
  flight: Flight,
  { channels, shift }: ChannelMap,
  timesS: readonly number[],
): number[] {
  const terms = Object.entries(channels).map(([name, weight]) => ({ weight, ...flight.commands.get(name)! }));
  return timesS.map(
    (atS) => shift + sum(terms, ({ weight, timeS, values }) => weight * interpolated(timeS, values, atS)),
  );
}

/**
 * Undoes the mixing: each map is blind to the controls and to the other device. A device that moves the servos just
 * as those do needs no actuator: raised elevons are elevator, and ailerons that both rise and droop are one flap.
 */
function liftDeviceMaps(
  outputs: readonly Output[],
  log: Flight,
): Partial<Record<LiftDeviceName, ChannelMap>> {
  const controls = triple((axis) => Float64Array.from(outputs, (output) => effectOn(output, axis)));
  const mixOf = (name: LiftDeviceName): Float64Array =>
    Float64Array.from(outputs, ({ role }) => ('deploys' in role && role.deploys?.[name]) || 0);
  function mapBlindTo(
    mix: Float64Array,
    others: readonly Float64Array[],
    restingShare: number,
  ): ChannelMap | undefined {
    const own = unexplained(mix, orthonormal([...controls, ...others]));
    const power = sum(own, (share) => share ** 2);
    if (!(power > 0.01 * sum(mix, (share) => share ** 2))) return undefined;
    const map = mapOf(
      outputs,
      own.map((share) => share / power),
    );
    // Some releases of PX4 run flaps from -1 to 1.
    const lowest = quantile(sampled(log, map, sampleTimesIn([spanOf(log.imu)])), restingShare)!;
    const rest = lowest < -0.25 ? significant(lowest, 2) : 0;
    return mapOf(
      outputs,
      own.map((share) => share / power / (1 - rest)),
      -rest / (1 - rest),
    );
  }
  const [flaps, spoilers] = [mixOf('flap'), mixOf('spoiler')];
  const spoiler = mapBlindTo(spoilers, [flaps], 0.05);
  const alsoRises = !spoiler && spoilers.some(Boolean);
  const flap = mapBlindTo(flaps, spoiler ? [spoilers] : [], alsoRises ? 0.5 : 0.05);
  return { flap, spoiler };
}

/** `inferred` are the channels whose roles the log does not declare. */
export function draftSurfaces(outputs: readonly Output[], inferred: readonly string[], log: Flight): Drafted {
  const maps = [
    ...CONTROLS.map((name, axis) => [name, surfaceMap(outputs, axis)] as const),
    ...Object.entries(liftDeviceMaps(outputs, log)),
  ].filter((entry): entry is [string, ChannelMap] => entry[1] !== undefined);
  return {
    actuators: Object.fromEntries(maps),
    notes: maps.map(([name, { channels }]) => [
      `actuators.${name}`,
      inferred.some((channel) => Object.hasOwn(channels, channel))
        ? 'A guess: the log does not name this role, so it was inferred from the motion.'
        : "From the autopilot's parameters.",
    ]),
    findings: [],
  };
}

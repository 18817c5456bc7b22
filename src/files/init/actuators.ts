import { median, sum } from 'd3-array';
import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import { offsetNedM, STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { pearson } from '../../fit/correlation.js';
import type { Flight, Span } from '../../flight/flight.js';
import { interpolated, periodS } from '../../flight/series.js';
import { positionAt } from '../../flight/track.js';
import type { Output } from '../../logs/common/recording.js';
import { sampleTimesIn } from '../../logs/infer-outputs.js';
import { significant } from '../../math/rounding.js';
import { clamp, norm } from '../../math/vector.js';
import type { Airframe } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import type { Layout } from '../../model/terms.js';

interface ChannelMap {
  readonly channels: Readonly<Record<string, number>>;
  readonly shift: number;
}

const USUAL_LIFT_TO_DRAG = 9;
const [LEAST_SPEED_CORRELATION, LONGEST_SPEED_PERIOD_S] = [0.7, 0.5];

const effectOn = ({ role }: Output, axis: number): number =>
  role.kind === 'surface' ? role.effect[axis] : 0;

/** The weighted mean of the outputs' travel, times a gain. */
function meanTravel(
  outputs: readonly Output[],
  shareOf: (output: Output) => number,
  gain = 1,
): ChannelMap | undefined {
  const used = outputs.filter((output) => shareOf(output) !== 0);
  if (used.length === 0) return undefined;
  const total = sum(used, (output) => Math.abs(shareOf(output)));
  const weightOf = (output: Output): number =>
    significant((gain * shareOf(output)) / total / output.travel, 4);
  return {
    channels: Object.fromEntries(used.map((output) => [output.channel, weightOf(output)])),
    shift: -sum(used, (output) => weightOf(output) * output.neutral),
  };
}

/** For roll, pitch or yaw: axis 0, 1 or 2. */
export const surfaceMap = (outputs: readonly Output[], axis: number): ChannelMap | undefined =>
  meanTravel(outputs, (output) => effectOn(output, axis));

export function layoutOf(outputs: readonly Output[]): Layout {
  const pitching = outputs.filter((output) => effectOn(output, 1) !== 0);
  if (pitching.every((output) => effectOn(output, 0) !== 0)) return 'flying-wing';
  return pitching.every((output) => effectOn(output, 2) !== 0) ? 'v-tail' : 'conventional';
}

const throttleMap = (outputs: readonly Output[], gain?: number): ChannelMap | undefined =>
  meanTravel(outputs, ({ role }) => Number(role.kind === 'motor'), gain);

function sampled(flight: Flight, { channels, shift }: ChannelMap, timesS: readonly number[]): number[] {
  const terms = Object.entries(channels).map(([name, weight]) => ({ weight, ...flight.commands.get(name)! }));
  return timesS.map(
    (atS) => shift + sum(terms, ({ weight, timeS, values }) => weight * interpolated(timeS, values, atS)),
  );
}

/** The mean of the logged speeds that follow the throttle, which leaves out lift motors and faulty sensors. */
export function measuredPropeller(
  outputs: readonly Output[],
  flight: Flight,
  spans: readonly Span[],
): ChannelMap | undefined {
  const throttle = throttleMap(outputs);
  if (!throttle) return undefined;
  const timesS = sampleTimesIn(spans);
  const demanded = sampled(flight, throttle, timesS);
  const follows = ({ channel, role }: Output): boolean =>
    role.kind === 'propeller-speed' &&
    periodS(flight.commands.get(channel)!) < LONGEST_SPEED_PERIOD_S &&
    pearson(demanded, sampled(flight, { channels: { [channel]: 1 }, shift: 0 }, timesS)) >
      LEAST_SPEED_CORRELATION;
  return meanTravel(outputs, (output) => Number(follows(output)), (2 * Math.PI) / 60);
}

/** In proportion to the throttle, such that an ordinary propeller balances an ordinary drag in this flight's cruise. */
export function guessedPropeller(
  outputs: readonly Output[],
  airframe: Airframe,
  flight: Flight,
  spans: readonly Span[],
): ChannelMap | undefined {
  const throttle = throttleMap(outputs);
  if (!throttle) return undefined;
  const { gnss } = flight;
  const timesS = sampleTimesIn(spans);
  const cruiseThrottle = clamp(
    median(sampled(flight, throttle, timesS).filter((share) => share > 0.1)) ?? 0.6,
    0.25,
    1,
  );
  // Over a flight that turns, the wind averages out of the ground speed.
  const speedMps = median(timesS, (atS) =>
    norm(offsetNedM(positionAt(gnss, atS - 0.5), positionAt(gnss, atS + 0.5))),
  )!;
  const densityKgpm3 = airDensityKgpm3(median(timesS, (atS) => positionAt(gnss, atS).heightM)!);
  const diameterM = airframe.propellerDiameterM;
  const [atRest, linear, quadratic] = ['CFT1', 'CFT2', 'CFT3'].map(
    (name) => starterPrior(airframe, name).value,
  );
  const advancePerS = speedMps / (Math.PI * diameterM);
  const dragN = (airframe.massKg * STANDARD_GRAVITY_MPS2) / USUAL_LIFT_TO_DRAG;
  const [b, c] = [
    linear * advancePerS,
    quadratic * advancePerS ** 2 - dragN / (densityKgpm3 * diameterM ** 4),
  ];
  const revPerSecond = (-b + Math.sqrt(b * b - 4 * atRest * c)) / (2 * atRest);
  return throttleMap(outputs, significant((2 * Math.PI * revPerSecond) / cruiseThrottle, 2));
}

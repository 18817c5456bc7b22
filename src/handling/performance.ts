import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { linearFit } from '../fit/least-squares.js';
import { inner } from '../math/symmetric.js';
import type { Platform } from '../model/platform.js';
import { powerTerms } from '../model/propeller.js';
import { motorsOf } from '../model/terms.js';
import { trimGlide, trimLevelFlight, withoutThrust } from '../model/trim.js';
import { outsideEnvelope, weightCoefficient, type FlightCondition } from './condition.js';
import type { Figure, Glide, Performance, Power } from './result.js';
import { positive, reciprocal, type Propagate, type Uncertain } from './uncertainty.js';

/** Of the airspeed. */
type Curve = (airspeedMps: number) => number;

/** A polar's optimum is sought from this share of the slowest airspeed flown to that of the fastest. */
const POLAR_REACH = [0.4, 1.5];
/** The battery's curve has no physical form that would hold further out. */
const BATTERY_REACH = [1, 1];
const JOULES_PER_WH = 3600;

/** By golden sections. */
function whereLeast(curve: Curve, low: number, high: number): number {
  while (high - low > 1e-7 * high) {
    const inset = 0.382 * (high - low);
    if (curve(low + inset) < curve(high - inset)) high -= inset;
    else low += inset;
  }
  return low;
}

/** So many of the airspeeds, evenly spread. */
const knotsOf = (speedsMps: readonly number[], count: number): number[] => [
  ...new Set(
    Array.from(
      { length: count },
      (_, i) => speedsMps[Math.round((i * (speedsMps.length - 1)) / (count - 1))],
    ),
  ),
];

/** A constant plus multiples of `terms`, through points. Undefined where one is missing, or they are too few. */
function fitted(
  points: readonly (readonly [x: number, y: number] | undefined)[],
  terms: (x: number) => number[],
): ((x: number) => number) | undefined {
  if (points.length <= terms(1).length || !points.every((point) => point !== undefined)) return undefined;
  const { slopes, constant } = linearFit(
    points.map(([x]) => terms(x)),
    points.map(([, y]) => y),
  );
  return (x) => constant + inner(slopes, terms(x));
}

interface Polar {
  readonly lift: Curve;
  readonly drag: Curve;
  /** Drag over lift. */
  readonly slope: Curve;
  readonly sinkMps: Curve;
  /** In level flight. */
  readonly thrustPowerW: Curve;
}

/** The parabola through trimmed glides. It carries on beyond the airspeeds at which the model can be trusted to trim. */
function polarOf(
  model: Platform,
  { airDensityKgpm3, devices }: FlightCondition,
  speedsMps: readonly number[],
): Polar | undefined {
  const weight: Curve = (speedMps) => weightCoefficient(model, speedMps, airDensityKgpm3);
  const dragAt = fitted(
    knotsOf(speedsMps, 3).map((speedMps) => {
      const trim = trimGlide(model, speedMps, airDensityKgpm3, devices);
      return (
        trim && [weight(speedMps) * Math.cos(trim.climbRad), -weight(speedMps) * Math.sin(trim.climbRad)]
      );
    }),
    (lift) => [lift, lift ** 2],
  );
  if (!dragAt) return undefined;
  const lift: Curve = (speedMps) => {
    // Lift and drag together carry the weight.
    let coefficient = weight(speedMps);
    for (let pass = 0; pass < 3; pass++)
      coefficient = weight(speedMps) * Math.cos(Math.atan2(dragAt(coefficient), coefficient));
    return coefficient;
  };
  const drag: Curve = (speedMps) => dragAt(lift(speedMps));
  const weightN = model.airframe.massKg * STANDARD_GRAVITY_MPS2;
  return {
    lift,
    drag,
    slope: (speedMps) => drag(speedMps) / lift(speedMps),
    sinkMps: (speedMps) => (speedMps * drag(speedMps)) / weight(speedMps),
    thrustPowerW: (speedMps) => (speedMps * weightN * dragAt(weight(speedMps))) / weight(speedMps),
  };
}

/** Through level trims, with the powers of the airspeed that drag gives. */
function batteryPowerW(
  model: Platform,
  { airDensityKgpm3, devices }: FlightCondition,
  speedsMps: readonly number[],
): Curve | undefined {
  const { power } = model;
  if (!power) return undefined;
  return fitted(
    knotsOf(speedsMps, 5).map((airspeedMps) => {
      const trim = trimLevelFlight(model, airspeedMps, airDensityKgpm3, devices);
      const at = trim && { ...trim, propellerRadps: trim.actuators.propeller };
      return at && [airspeedMps, inner(power.termsW, powerTerms(power, at))];
    }),
    (speedMps) => [-1, 1, 3].map((exponent) => (speedMps / power.airspeedMps) ** exponent),
  );
}

const isAt = (speedMps: number, endMps: number): boolean => Math.abs(speedMps / endMps - 1) < 1e-4;

/** The least of a curve, and where it is. Undefined unless it is positive at the airspeeds flown. */
function optimum<Result>(
  { result, figure }: Uncertain<Result>,
  curveOf: (result: Result) => Curve,
  flownMps: readonly number[],
  reach = POLAR_REACH,
): { least: Figure; airspeedMps: Figure } | undefined {
  const [curve, slowest, fastest] = [curveOf(result), flownMps[0], flownMps[flownMps.length - 1]];
  const withinMps = whereLeast(curve, slowest, fastest);
  if (!(curve(withinMps) > 0)) return undefined;
  const [isSlower, isFaster] = [isAt(withinMps, slowest), isAt(withinMps, fastest)];
  const [low, high] = [isSlower ? reach[0] * slowest : slowest, isFaster ? reach[1] * fastest : fastest];
  const isOutside = isSlower || isFaster;
  const bestMps = whereLeast(curve, low, high);
  const leastAt = (speedMps: number): Figure =>
    positive(figure((each) => curveOf(each)(speedMps), isOutside));
  if (curve(bestMps) > 0 && !isAt(bestMps, low) && !isAt(bestMps, high))
    return {
      least: leastAt(bestMps),
      airspeedMps: positive(
        figure((each) => whereLeast(curveOf(each), 0.9 * bestMps, 1.1 * bestMps), isOutside),
      ),
    };
  // The curve falls all the way, so the last airspeed flown is the best that is known.
  const interval = isSlower ? ([0, slowest] as const) : ([fastest, Infinity] as const);
  return {
    least: leastAt(withinMps),
    airspeedMps: {
      value: withinMps,
      sigma: withinMps / 2,
      interval,
      doubts: ['not-determined', 'outside-envelope'],
    },
  };
}

/** `speedsMps` are the airspeeds flown, rising. */
export function performanceOf(
  platform: Platform,
  condition: FlightCondition,
  speedsMps: readonly number[],
  propagate: Propagate,
): Performance {
  function glideOf(polar: Uncertain<Polar> | undefined): Glide | undefined {
    const best = polar && optimum(polar, ({ slope }) => slope, speedsMps);
    return best && { ratio: reciprocal(best.least), airspeedMps: best.airspeedMps };
  }

  function powerOf<Result>(
    source: Power['source'],
    uncertain: Uncertain<Result>,
    curveOf: (result: Result) => Curve,
    flownMps: readonly number[],
  ): Power | undefined {
    const perKm =
      (result: Result): Curve =>
      (speedMps) =>
        (1000 * curveOf(result)(speedMps)) / (speedMps * JOULES_PER_WH);
    const reach = source === 'battery' ? BATTERY_REACH : POLAR_REACH;
    const [range, endurance] = [perKm, curveOf].map((of) => optimum(uncertain, of, flownMps, reach));
    if (!range || !endurance) return undefined;
    const isOutside =
      condition.airspeedMps < flownMps[0] || condition.airspeedMps > flownMps[flownMps.length - 1];
    const cruising = (of: typeof curveOf): Figure =>
      positive(uncertain.figure((result) => of(result)(condition.airspeedMps), isOutside));
    return {
      source,
      curve: flownMps.map((airspeedMps) => ({
        airspeedMps,
        powerW: positive(uncertain.figure((result) => curveOf(result)(airspeedMps))),
      })),
      cruise: { powerW: cruising(curveOf), energyWhPerKm: cruising(perKm) },
      bestRange: { airspeedMps: range.airspeedMps, energyWhPerKm: range.least },
      bestEndurance: { airspeedMps: endurance.airspeedMps, powerW: endurance.least },
    };
  }

  function fromBattery(): Power | undefined {
    if (!platform.power) return undefined;
    const levelMps = speedsMps.filter((speedMps) => {
      const trim = trimLevelFlight(platform, speedMps, condition.airDensityKgpm3, condition.devices);
      return trim && !outsideEnvelope(platform, trim).includes('propeller');
    });
    const battery = propagate((model) => batteryPowerW(model, condition, levelMps));
    return battery && powerOf('battery', battery, (curve) => curve, levelMps);
  }

  const polar =
    speedsMps.length > 0 && propagate((model) => polarOf(withoutThrust(model), condition, speedsMps));
  if (!polar) return { polar: [] };
  const sink = optimum(polar, ({ sinkMps }) => sinkMps, speedsMps);
  const hasGlided = platform.coefficients.some(({ name }) => name === 'CFT_stopped');
  return {
    polar: speedsMps.map((airspeedMps) => ({
      airspeedMps,
      liftCoefficient: polar.result.lift(airspeedMps),
      dragCoefficient: positive(polar.figure(({ drag }) => drag(airspeedMps))),
      sinkMps: positive(polar.figure(({ sinkMps }) => sinkMps(airspeedMps))),
    })),
    bestGlide: glideOf(polar),
    leastSink: sink && { sinkMps: sink.least, airspeedMps: sink.airspeedMps },
    motorOffGlide: hasGlided
      ? glideOf(propagate((model) => polarOf(model, condition, speedsMps)))
      : undefined,
    power:
      motorsOf(platform.actuators).length > 0
        ? (fromBattery() ?? powerOf('thrust', polar, ({ thrustPowerW }) => thrustPowerW, speedsMps))
        : undefined,
  };
}

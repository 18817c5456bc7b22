import { max, mean, pairs, quantile } from 'd3-array';
import { SUPPLY_CHANNEL } from '../../flight/flight.js';
import { lengthS } from '../../flight/spans.js';
import type { Calibration } from '../../model/calibration.js';
import type { Actuator, Actuators, Platform } from '../../model/platform.js';
import { motorsOf, type ActuatorName, type MotorName } from '../../model/terms.js';
import { RUNNING_RADPS } from '../../navigation/common/thresholds.js';
import type { Estimate } from '../results.js';
import { actuationOf, playCommands } from '../segments/segment-actuation.js';
import type { Segment } from '../segments/segments.js';
import { servoGroups } from '../segments/servo-groups.js';
import type { Draft } from '../tunable.js';
import { LIKE_THRUST_SHARE, SMALL_BACKLASH, SMALL_LAG_S } from './thresholds.js';
import type { Constant } from './tunables.js';

// What real actuators do beyond a delay and a lag. Each effect is absent at zero, and kept only if the data show it.

function effect(
  name: string,
  unit: string,
  sigma: number,
  bounds: readonly [number, number],
  actuators: readonly ActuatorName[],
  write: (actuator: Draft<Actuator>, value: number) => void,
): Constant {
  return {
    name,
    unit,
    scale: 'linear',
    term: 'optional',
    prior: { value: 0, sigma },
    bounds,
    write(draft, value) {
      if (value !== 0) for (const each of actuators) write(draft.actuators[each] as Draft<Actuator>, value);
    },
  };
}

/** An earlier platform's effect stays, although these flights may not show it. `size` is its fitted form there. */
const asEarlier = (constant: Constant, size: number | undefined): Constant =>
  size
    ? {
        ...constant,
        term: undefined,
        start: size,
        prior: { value: size, sigma: Math.abs(size) / 4 },
      }
    : constant;

const statesOf = (segments: readonly Segment[], actuators: Actuators, name: ActuatorName): number[] =>
  segments.flatMap((segment) =>
    actuationOf(segment, { [name]: actuators[name] as Actuator }).map(([, end]) => end),
  );

/** Effects that the calibration file gives are held. None is `late`, or the manoeuvres that show it would be left out first. */
export function servoEffects(
  calibration: Calibration,
  { actuators }: Platform,
  segments: readonly Segment[],
): Constant[] {
  return servoGroups(actuators).flatMap(({ name, surfaces, steers }): Constant[] => {
    const isOpen = (key: keyof Actuator): boolean =>
      surfaces.every((surface) => !(key in (calibration.actuators[surface] ?? {})));
    const fastestPerS = max(surfaces, (surface) =>
      quantile(
        pairs(statesOf(segments, actuators, surface), (a, b) => Math.abs(b - a) / segments[0].periodS),
        0.999,
      ),
    );
    if (!fastestPerS) return [];
    const lag = effect(`${name} extra lag`, 's', 0.015, [-0.2, 0.5], surfaces, (actuator, lagS) => {
      actuator.timeConstantS = Math.max(0, actuator.timeConstantS + lagS);
    });
    const extraLag: Constant = { ...lag, negligible: SMALL_LAG_S };
    // Less play than the commands' own jitter acts quite differently, so the search does not begin at zero.
    const backlash: Constant = {
      ...effect(`${name} backlash`, '', 0.05, [0, 0.5], surfaces, (actuator, play) => {
        actuator.backlash = play;
      }),
      start: SMALL_BACKLASH,
      felt: SMALL_BACKLASH,
      negligible: SMALL_BACKLASH,
    };
    // Fitted as its inverse, which is zero for no limit. One above the fastest movement flown does nothing.
    const feltSlownessS = 1.5 / fastestPerS;
    const rateLimit: Constant = {
      ...effect(
        `${name} rate limit`,
        '1/s',
        steers ? 0.2 : 2,
        [0, steers ? 2 : 20],
        surfaces,
        (actuator, slownessS) => {
          actuator.rateLimitPerS = 1 / slownessS;
        },
      ),
      felt: feltSlownessS,
      negligible: feltSlownessS,
      reported: ({ value, sigma }) => ({ value: 1 / value, sigma: sigma / value ** 2 }),
    };
    const earlier = calibration.prior?.actuators[surfaces[0]];
    return [
      ...(surfaces.includes('elevator') || !steers ? [] : [extraLag]),
      ...(steers && isOpen('backlash') ? [asEarlier(backlash, earlier?.backlash)] : []),
      ...(isOpen('rateLimitPerS') ? [asEarlier(rateLimit, 1 / (earlier?.rateLimitPerS ?? Infinity))] : []),
    ];
  });
}

/** With a logged voltage the speed may follow it. Without one, it may fall evenly with time. */
function batteryEffect(motors: readonly MotorName[], segments: readonly Segment[]): Constant {
  const voltages = segments.map((segment) => {
    const voltagesV: number[] = [];
    playCommands(segment, [SUPPLY_CHANNEL], ({ value }) => voltagesV.push(value));
    return voltagesV;
  });
  const fullV = voltages.every((each) => each.length > 0) ? (quantile(voltages.flat(), 0.99) as number) : 0;
  if (fullV > 0)
    return effect('propeller voltage exponent', '', 1, [0, 3], motors, (actuator, exponent) => {
      actuator.supply = { channel: SUPPLY_CHANNEL, fullV, exponent };
    });
  const overS = max(segments, ({ reference }) => lengthS(reference.windowS)) as number;
  return effect('battery sag', '', 0.1, [0, 0.5], motors, (actuator, share) => {
    actuator.sag = { share, overS };
  });
}

export function propellerEffects(
  { actuators: given, prior }: Calibration,
  { actuators }: Platform,
  segments: readonly Segment[],
): Constant[] {
  const motors = motorsOf(actuators);
  const running = motors
    .flatMap((motor) => statesOf(segments, actuators, motor))
    .filter((speedRadps) => speedRadps > RUNNING_RADPS);
  if (running.length === 0) return [];
  // About the usual speed, so that the thrust coefficients keep their meaning, and an earlier platform's theirs.
  const earlier = prior?.actuators[motors[0]]?.curve;
  const pivotRadps = earlier?.pivotRadps ?? (mean(running) as number);
  const curve: Constant = {
    ...effect('propeller speed exponent', '', 0.35, [-0.85, 1], motors, (actuator, excess) => {
      actuator.curve = { exponent: 1 + excess, pivotRadps };
    }),
    reported: ({ value, sigma }): Estimate => ({ value: 1 + value, sigma }),
  };
  const isGiven = (key: keyof Actuator): boolean => motors.some((motor) => given[motor]?.[key] !== undefined);
  // Against the first motor, since the coefficients say what that one gives.
  const unlike = motors.slice(1).map((motor) =>
    asEarlier(
      {
        ...effect(`${motor} thrust`, '', 0.1, [-0.9, 2], [motor], (actuator, excess) => {
          actuator.thrustScale = 1 + excess;
        }),
        negligible: LIKE_THRUST_SHARE,
        reported: ({ value, sigma }): Estimate => ({ value: 1 + value, sigma }),
      },
      (prior?.actuators[motor]?.thrustScale ?? 1) - 1,
    ),
  );
  return [
    ...(isGiven('thrustScale') ? [] : unlike),
    ...(isGiven('curve') ? [] : [asEarlier(curve, earlier && earlier.exponent - 1)]),
    ...(isGiven('supply') || isGiven('sag') ? [] : [{ ...batteryEffect(motors, segments), late: true }]),
  ];
}

/** A second or two with the motor off, as between two throttle steps, say nothing of a stopped propeller. */
const LEAST_GLIDE_S = 5;

export const hasGlide = ({ actuators }: Platform, segments: readonly Segment[]): boolean =>
  motorsOf(actuators).some(
    (motor) =>
      statesOf(segments, actuators, motor).filter((speedRadps) => speedRadps < RUNNING_RADPS).length >
      LEAST_GLIDE_S / segments[0].periodS,
  );

export const pitotCrossflow: Constant = {
  name: 'pitot crossflow share',
  unit: '',
  scale: 'linear',
  term: 'optional',
  late: true,
  prior: { value: 0, sigma: 1 },
  bounds: [0, 1],
  write({ sensors }, share) {
    sensors.airspeed.crossflowShare = share || undefined;
  },
};

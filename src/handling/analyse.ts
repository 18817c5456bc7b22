import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import { InputError } from '../errors/input-error.js';
import { flightModes } from '../model/modes.js';
import type { Platform } from '../model/platform.js';
import { CONTROLS, LIFT_DEVICES, motorsOf } from '../model/terms.js';
import { compiled, trimCruise, type Trim } from '../model/trim.js';
import { withLoading } from '../model/with-loading.js';
import { cruiseMps } from '../navigation/common/regime.js';
import { decimal } from '../text/wording.js';
import { flownAirspeedsMps, hasUnflownDevice, outsideEnvelope, type FlightCondition } from './condition.js';
import { derivativesOf } from './derivatives.js';
import { linearModelOf } from './linear-model.js';
import { performanceOf } from './performance.js';
import { ratedModes } from './rated-modes.js';
import type { AnalyseOptions, Analysis } from './result.js';
import { forwardLimitM, staticStability } from './stability.js';
import { beyondEnvelope, propagatorOf, type FigureOf } from './uncertainty.js';

/** The least and the most that an option or a form accepts. */
export const CONDITION_LIMITS = {
  airspeedMps: [1, 200],
  airDensityKgpm3: [0.1, 1.6],
  flap: [0, 1],
  spoiler: [0, 1],
} as const;

function conditionOf(platform: Platform, massKg: number, options: AnalyseOptions): FlightCondition {
  for (const [key, [low, high]] of Object.entries(CONDITION_LIMITS)) {
    const value = options[key as keyof typeof CONDITION_LIMITS];
    if (value !== undefined && !(value >= low && value <= high))
      throw new InputError(`${key} is ${value}`, `Give a number from ${low} to ${high}.`);
  }
  const lacking = LIFT_DEVICES.find((name) => options[name] && !platform.actuators[name]);
  if (lacking)
    throw new InputError(
      `the platform has no ${lacking}`,
      `Leave it out, or calibrate with actuators.${lacking} given.`,
    );
  const usualKgpm3 = platform.envelope?.airDensityKgpm3.mean ?? SEA_LEVEL_DENSITY_KGPM3;
  const { airDensityKgpm3 = usualKgpm3, flap, spoiler } = options;
  const sameLift = Math.sqrt((massKg / platform.airframe.massKg) * (usualKgpm3 / airDensityKgpm3));
  return {
    airspeedMps: options.airspeedMps ?? sameLift * cruiseMps(platform, 0),
    airDensityKgpm3,
    devices: { flap, spoiler },
  };
}

function trimFigures(platform: Platform, figure: FigureOf<Trim>): Analysis['trim'] {
  const surfaces = CONTROLS.filter((name) => platform.actuators[name]);
  return {
    alphaRad: figure(({ alphaRad }) => alphaRad),
    ...Object.fromEntries(surfaces.map((name) => [name, figure(({ actuators }) => actuators[name])])),
    ...(motorsOf(platform.actuators).length > 0
      ? { propellerRadps: figure(({ actuators }) => actuators.propeller) }
      : { sinkMps: figure(({ airspeedMps, climbRad }) => -airspeedMps * Math.sin(climbRad)) }),
  };
}

/** Stability, handling and performance in straight and steady flight. Throws an `InputError` where the model cannot fly so. */
export function analyse(unloaded: Platform, options: AnalyseOptions = {}): Analysis {
  const platform = compiled(withLoading(unloaded, options.loading));
  const condition = conditionOf(unloaded, platform.airframe.massKg, options);
  const { airspeedMps, airDensityKgpm3, devices } = condition;
  const speedsMps = flownAirspeedsMps(platform, condition);
  const flown =
    platform.envelope && speedsMps.length > 0
      ? ([speedsMps[0], speedsMps[speedsMps.length - 1]] as const)
      : undefined;
  const propagate = propagatorOf(platform);
  const steady = propagate((model) => {
    const trim = trimCruise(model, airspeedMps, airDensityKgpm3, devices);
    return trim && { trim, modes: flightModes(model, trim), ...staticStability(model, trim) };
  });
  if (!steady)
    throw new InputError(
      `the model cannot fly straight and steady at ${decimal(airspeedMps, 1)} m/s`,
      `${flown ? `Its flights cover ${decimal(flown[0], 1)} to ${decimal(flown[1], 1)} m/s. ` : ''}Try another airspeed or balance, or check the mass and the actuators' maps.`,
    );
  const outside = outsideEnvelope(platform, steady.result.trim);
  const figure: typeof steady.figure = (pick) => steady.figure(pick, outside.length > 0);
  const forward = propagate(
    (model) => flown && forwardLimitM(model, { ...condition, airspeedMps: flown[0] }),
  );
  return {
    name: platform.name,
    airspeedMps,
    airDensityKgpm3,
    massKg: platform.airframe.massKg,
    flownAirspeedsMps: flown,
    outsideEnvelope: outside,
    trim: trimFigures(platform, (pick) => figure(({ trim }) => pick(trim))),
    staticMargin: figure(({ margin }) => margin),
    neutralPointAftM: figure(({ neutralPointAftM }) => neutralPointAftM),
    forwardLimitM: forward?.figure((limitM) => limitM, (platform.envelope?.elevator.max ?? 0) < 0.9),
    modes: ratedModes(steady.result.modes, (pick) => figure(({ modes }) => pick(modes))),
    ...performanceOf(
      platform,
      condition,
      speedsMps,
      hasUnflownDevice(platform, condition) ? beyondEnvelope(propagate) : propagate,
    ),
    derivatives: derivativesOf(platform, propagate),
    linearModel: linearModelOf(platform, steady.result.trim),
  };
}

const usualAnalyses = new WeakMap<Platform, Analysis | InputError>();

/** At the mean condition flown, or why there is none. It is worked out once for each platform. */
export function usualAnalysis(platform: Platform): Analysis | InputError {
  try {
    if (!usualAnalyses.has(platform)) usualAnalyses.set(platform, analyse(platform));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    usualAnalyses.set(platform, error);
  }
  return usualAnalyses.get(platform)!;
}

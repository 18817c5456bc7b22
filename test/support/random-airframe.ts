import { seededRandom, type Random } from '../../src/math/random.js';
import { DEGREE, scaled, triple, type Vec3 } from '../../src/math/vector.js';
import { flightModes } from '../../src/model/modes.js';
import type { Actuators, Airframe, Platform, ProcessNoise, Sensors } from '../../src/model/platform.js';
import { inFileOrder, LAYOUTS, type Layout } from '../../src/model/terms.js';
import { DEFAULT_SENSORS } from '../../src/navigation/sensors/list.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { cruiseTrim } from '../../src/simulate/launch.js';
import { DEFAULT_SCENARIO, STREAMS, type Scenario } from '../../src/simulate/scenario.js';
import { simulatedCase, type SimulatedCase } from './simulated-case.js';

// Ranges are drawn uniformly and on purpose not from the starter priors, which they are meant to test.

type Between = (low: number, high: number) => number;
const betweenOf =
  (random: Random): Between =>
  (low, high) =>
    low + (high - low) * random.uniform();

function drawAirframe(layout: Layout, between: Between): Airframe {
  const wing = layout === 'flying-wing';
  const wingSpanM = between(1.1, 2.8);
  const meanChordM = wingSpanM / (wing ? between(4.5, 7) : between(6, 10.5));
  const wingAreaM2 = wingSpanM * meanChordM;
  const massKg = wingAreaM2 * (wing ? between(4, 7.5) : between(5, 10));
  const xx = massKg * (between(0.11, 0.16) * wingSpanM) ** 2;
  const yy = massKg * (wing ? between(0.5, 0.7) * meanChordM : between(0.12, 0.17) * wingSpanM) ** 2;
  return {
    layout,
    massKg,
    wingSpanM,
    wingAreaM2,
    meanChordM,
    propellerDiameterM: between(0.38, 0.52) * Math.sqrt(wingAreaM2),
    inertiaKgm2: { xx, yy, zz: between(0.9, 0.98) * (xx + yy), xz: between(0, 0.08) * Math.min(xx, yy) },
    inertiaIsGuess: false,
  };
}

function drawCoefficients(
  { layout, wingSpanM, meanChordM }: Airframe,
  between: Between,
): Record<string, number> {
  const aspectRatio = wingSpanM / meanChordM;
  const liftSlope = (between(0.8, 1.12) * 2 * Math.PI * aspectRatio) / (aspectRatio + 2.4);
  const common = {
    CFT1: between(0.075, 0.13),
    CFT2: between(-0.3, -0.05),
    CFT3: between(-1.7, -0.8),
    CFx1: between(-0.055, -0.02),
    CFx_alpha: between(-0.2, -0.01),
    CFx_alpha2: between(-1.7, -0.8),
    CFx_beta2: between(-0.5, -0.1),
    CFz_alpha: -liftSlope,
    CMx_beta: between(-0.1, -0.02),
    CMx_p: between(-0.58, -0.3),
    CMx_r: between(0.03, 0.15),
    CMx_aileron: between(0.04, 0.11),
  };
  if (layout === 'flying-wing')
    return {
      ...common,
      CFy_beta: between(-0.3, -0.1),
      CFz1: between(-0.12, 0),
      CFz_q: between(-4.5, -1.5),
      CFz_elevator: between(0.1, 0.3),
      CMy1: between(0.01, 0.04),
      CMy_alpha: between(-0.6, -0.2),
      CMy_q: between(-3, -1.1),
      CMy_elevator: between(0.1, 0.22),
      CMz_beta: between(0.025, 0.06),
      CMz_p: between(-0.05, -0.005),
      CMz_r: between(-0.06, -0.02),
      CMz_aileron: between(-0.004, 0.002),
    };
  return {
    ...common,
    CFy_beta: between(-0.6, -0.22),
    CFz1: between(-0.32, -0.05),
    CMy1: between(0, 0.07),
    CMy_alpha: between(-1.2, -0.3),
    CMy_q: between(-18, -7),
    CMy_elevator: between(0.25, 0.65),
    CMz_beta: between(0.045, 0.11),
    CMz_r: between(-0.2, -0.06),
    CMz_rudder: between(0.015, 0.045),
    ...(layout === 'v-tail' && { CMx_rudder: between(-0.009, -0.002) }),
  };
}

/** Trim and coupling terms, which the calibration has to find for itself. */
function drawCouplings(layout: Layout, between: Between): Record<string, number> {
  const trim = { CFy1: between(-0.01, 0.01), CMx1: between(-0.003, 0.003), CMz1: between(-0.001, 0.001) };
  if (layout === 'flying-wing') return trim;
  return {
    ...trim,
    CFy_rudder: between(-0.08, -0.03),
    CFz_q: between(-8, -3),
    CFz_elevator: between(0.08, 0.2),
    CMz_p: between(-0.06, -0.01),
    CMz_aileron: between(-0.006, 0.002),
  };
}

/** Downwash lag, the propeller's torque and thrust line, and the surfaces' drag. */
const drawSubtleTerms = (layout: Layout, between: Between): Record<string, number> => ({
  CFx_elevator2: between(-0.04, -0.005),
  CMx_thrust: between(-0.03, -0.01),
  CMy_thrust: between(-0.15, 0.2),
  ...(layout !== 'flying-wing' && {
    CFy_r: between(0.05, 0.25),
    CFz_adot: between(-2, -0.5),
    CMy_adot: between(-6, -2),
  }),
});

/** Worn, slow and unequal servos, and a motor whose speed bends and sags. Surfaces on one servo share its faults. */
function withWear(actuators: Actuators, layout: Layout, pivotRadps: number, between: Between): Actuators {
  const wear = () => ({
    backlash: between(0, 1) < 0.5 ? between(0.03, 0.06) : 0,
    rateLimitPerS: between(4, 15),
    timeConstantS: between(0.02, 0.06),
  });
  const [first, second, third] = [wear(), wear(), wear()];
  const { propeller, aileron, elevator, rudder } = actuators;
  return {
    propeller: propeller && {
      ...propeller,
      curve: { exponent: between(0.6, 1.1), pivotRadps },
      sag: { share: between(0, 0.12), overS: 390 },
    },
    aileron: aileron && { ...aileron, ...(layout === 'flying-wing' ? second : first) },
    elevator: elevator && { ...elevator, ...second },
    ...(rudder && { rudder: { ...rudder, ...(layout === 'v-tail' ? second : third) } }),
  };
}

/** Terms that no default model fits. */
const drawUnmodelled = (between: Between): Record<string, number> => ({
  CFy_p: between(-0.1, 0.02),
  CFz_alpha2: between(0.3, 1.5),
  CMy_alpha2: between(-0.4, 0),
});

function drawActuators(layout: Layout, fullRadps: number, between: Between): Actuators {
  const timing = { delayS: between(0.005, 0.07), timeConstantS: between(0.015, 0.06) };
  const direction = (): number => (between(0, 1) < 0.5 ? -0.0025 : 0.0025);
  const surface = (channels: Record<string, number>) => ({
    channels,
    shift: -1500 * Object.values(channels).reduce((sum, weight) => sum + weight),
    ...timing,
  });
  const propeller = {
    channels: { throttle: fullRadps / 1000 },
    shift: -fullRadps,
    delayS: timing.delayS,
    timeConstantS: between(0.08, 0.35),
  };
  const [left, right] = [direction() / 2, direction() / 2];
  if (layout === 'flying-wing')
    return {
      propeller,
      aileron: surface({ left_elevon: left, right_elevon: -right }),
      elevator: surface({ left_elevon: -left, right_elevon: -right }),
    };
  const aileron = surface({ aileron: direction() });
  if (layout === 'conventional')
    return {
      propeller,
      aileron,
      elevator: surface({ elevator: 2 * left }),
      rudder: surface({ rudder: 2 * right }),
    };
  return {
    propeller,
    aileron,
    elevator: surface({ left_tail: left, right_tail: right }),
    rudder: surface({ left_tail: -left, right_tail: right }),
  };
}

function drawSensors(between: Between): Sensors {
  const { imu, gnss, baro, airspeed } = DEFAULT_SENSORS;
  // From the thesis's IMU at 0 to a vibrating hobby one at 1.
  const grade = between(0, 1);
  const graded = (best: number, worst: number): number => best * (worst / best) ** grade;
  return {
    imu: {
      ...imu,
      leverArmBodyM: [between(-0.05, 0.15), between(-0.02, 0.02), between(-0.03, 0.03)],
      accelerometer: {
        ...imu.accelerometer,
        whiteDensity: triple(() => graded(7e-4, 0.04) * between(0.7, 1.4)),
        biasSigma: graded(0.03, 0.15),
        randomWalkDensity: graded(5e-5, 5e-4),
        markovSigma: graded(1.5e-3, 6e-3),
      },
      gyro: {
        ...imu.gyro,
        whiteDensity: triple(() => graded(9e-5, 1e-3) * between(0.7, 1.4)),
        biasSigma: graded(0.003, 0.01),
        randomWalkDensity: graded(3e-6, 3e-5),
        markovSigma: graded(1.5e-4, 4e-4),
      },
    },
    gnss: {
      ...gnss,
      leverArmBodyM: [between(-0.4, 0.2), between(-0.05, 0.05), between(-0.12, -0.02)],
      delayS: between(0, 0.18),
      sigmaHorizontalM: between(0.6, 1.5),
      sigmaVerticalM: between(1.5, 3),
      sigmaVelocityHorizontalMps: between(0.03, 0.1),
      sigmaVelocityVerticalMps: between(0.05, 0.15),
    },
    baro: {
      ...baro,
      noiseSigma: between(0.2, 0.8),
      markovSigmaM: 0,
      bias: between(-60, 60),
      biasDriftDensity: between(0.005, 0.03),
      scale: between(0.96, 1.04),
    },
    airspeed: {
      ...airspeed,
      use: between(0, 1) < 0.65,
      noiseSigma: between(0.3, 1),
      bias: between(-1.5, 1.5),
      biasDriftDensity: between(0.005, 0.03),
      scale: between(0.9, 1.1),
    },
  };
}

function drawProcessNoise(between: Between): ProcessNoise {
  const gustHorizontalMps = between(0.15, 0.8);
  const disturbance = between(0, 0.4);
  return {
    windDriftHorizontal: between(0.01, 0.04),
    windDriftVertical: between(0.002, 0.008),
    gustHorizontalMps,
    gustVerticalMps: between(0.4, 0.8) * gustHorizontalMps,
    gustTimeS: between(2, 8),
    gustRollOffS: between(0.08, 0.4),
    gustGradientShare: [0, 0],
    forceBodyMps2: scaled([0.05, 0.05, 0.1], disturbance),
    forceTimeS: between(0.5, 2),
    momentBodyRadps2: scaled([0.3, 0.2, 0.1], disturbance),
    momentTimeS: between(0.2, 1),
    momentWhiteDensity: scaled([0.03, 0.02, 0.01], disturbance),
    surfaceJitterS: between(0, 0.003),
  };
}

/**
 * Layouts take turns with the seed. Odd seeds have couplings, and every fourth also terms that no default model has.
 * Two in five have the faults of real servos and motors, their subtle terms, and a day that is not the standard one.
 */
export function randomPlatform(seed: number): Platform {
  const between = betweenOf(seededRandom(seed, STREAMS.airframe));
  const layout = LAYOUTS[seed % LAYOUTS.length];
  const isWorn = seed % 5 >= 3;
  for (;;) {
    const airframe = drawAirframe(layout, between);
    const values = {
      ...drawCoefficients(airframe, between),
      ...(seed % 2 === 1 && drawCouplings(layout, between)),
      ...(isWorn && drawSubtleTerms(layout, between)),
      ...(seed % 4 === 3 && drawUnmodelled(between)),
    };
    const model: Platform = {
      ...DEMO_PLATFORM,
      name: `random-${seed}`,
      airframe,
      coefficients: inFileOrder(Object.keys(values)).map((name) => ({
        name,
        value: values[name],
        sigma: 0,
        status: 'identified',
      })),
    };
    const trim = cruiseTrim(model, DEFAULT_SCENARIO);
    // Nobody would keep an aircraft whose fast modes are hardly damped.
    const fastModes = flightModes(model, trim).filter(({ name }) => name !== 'spiral' && name !== 'phugoid');
    if (fastModes.some(({ dampingRatio }) => dampingRatio < 0.08)) continue;
    const actuators = drawActuators(layout, between(1.6, 1.9) * trim.actuators.propeller, between);
    const platform = {
      ...model,
      actuators,
      sensors: drawSensors(between),
      processNoise: drawProcessNoise(between),
    };
    if (!isWorn) return platform;
    const { baro, airspeed } = platform.sensors;
    return {
      ...platform,
      actuators: withWear(actuators, layout, trim.actuators.propeller, between),
      densityRatio: between(0.92, 1.05),
      sensors: {
        ...platform.sensors,
        baro: { ...baro, scale: between(0.99, 1.01) },
        airspeed: { ...airspeed, crossflowShare: between(0, 1) },
      },
    };
  }
}

/** A calibration flight and, unless it is left out, a mapping flight in other wind. The antenna is measured badly. */
export function randomCase(
  seed: number,
  { evaluation = true, ...overrides }: Partial<Scenario> & { evaluation?: boolean } = {},
  onlyCalibrating: Partial<Scenario> = {},
): SimulatedCase {
  const platform = randomPlatform(seed);
  const between = betweenOf(seededRandom(seed, STREAMS.weather));
  const shared: Partial<Scenario> = {
    site: {
      latitudeRad: between(-60, 65) * DEGREE,
      longitudeRad: between(-180, 180) * DEGREE,
      heightM: between(0, 1200),
    },
    gustSpectrum: between(0, 1) < 0.35 ? 'dryden' : 'gauss-markov',
    gnssRateHz: between(0, 1) < 0.5 ? 1 : 5,
    ppk: between(0, 1) < 0.5,
  };
  const wind = (): Vec3 => {
    const [speedMps, towardsRad] = [between(0.5, 5.5), between(0, 2 * Math.PI)];
    return [speedMps * Math.cos(towardsRad), speedMps * Math.sin(towardsRad), 0];
  };
  const scenarios: Partial<Scenario>[] = [
    {
      ...shared,
      route: 'calibration',
      durationS: 390,
      windNedMps: wind(),
      seed: 2 * seed,
      ...overrides,
      ...onlyCalibrating,
    },
    { ...shared, route: 'mapping', durationS: 360, windNedMps: wind(), seed: 2 * seed + 1, ...overrides },
  ];
  const made = simulatedCase(platform, scenarios.slice(0, evaluation ? 2 : 1));
  const leverArmBodyM = triple((axis) => platform.sensors.gnss.leverArmBodyM[axis] + between(-0.08, 0.08));
  const sensors = { ...made.calibration.sensors, gnss: { leverArmBodyM } };
  return { ...made, calibration: { ...made.calibration, sensors } };
}

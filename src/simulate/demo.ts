import type { Flight } from '../flight/flight.js';
import { DEFAULT_COEFFICIENT_MODE, DEFAULT_PROCESS_NOISE, DEFAULT_STATES } from '../model/defaults.js';
import type { Platform } from '../model/platform.js';
import { DEFAULT_SENSORS } from '../navigation/sensors/list.js';
import { MAGNETOMETER } from '../navigation/sensors/magnetometer.js';
import type { Scenario, Waypoint } from './scenario.js';
import { simulateFlight } from './simulate.js';

const COEFFICIENTS = {
  ...{ CFT1: 0.105, CFT2: -0.17, CFT3: -1.25 },
  ...{ CFx1: -0.034, CFx_alpha: -0.09, CFx_alpha2: -1.2, CFx_beta2: -0.3 },
  ...{ CFy_beta: -0.36, CFz1: -0.2, CFz_alpha: -4.6 },
  ...{ CMx_beta: -0.055, CMx_p: -0.44, CMx_r: 0.1, CMx_aileron: 0.075 },
  ...{ CMy1: 0.035, CMy_alpha: -0.65, CMy_q: -12.5, CMy_elevator: 0.4 },
  ...{ CMz_beta: 0.075, CMz_r: -0.11, CMz_rudder: 0.028 },
};

const { imu, gnss, baro, airspeed } = DEFAULT_SENSORS;

/** The truth behind the demo: an invented survey aeroplane. calibrations/demo.yaml holds what its owner would know. */
export const DEMO_PLATFORM: Platform = {
  name: 'demo',
  airframe: {
    layout: 'conventional',
    massKg: 3.1,
    wingSpanM: 1.8,
    wingAreaM2: 0.42,
    meanChordM: 0.24,
    propellerDiameterM: 0.3,
    inertiaKgm2: { xx: 0.19, yy: 0.22, zz: 0.39, xz: 0 },
    inertiaIsGuess: false,
  },
  actuators: {
    propeller: { channels: { throttle: 1.1 }, shift: -1100, timeConstantS: 0.18, delayS: 0.03 },
    aileron: { channels: { aileron: 0.0025 }, shift: -3.75, timeConstantS: 0.035, delayS: 0.03 },
    elevator: { channels: { elevator: -0.0025 }, shift: 3.75, timeConstantS: 0.035, delayS: 0.03 },
    rudder: { channels: { rudder: 0.0025 }, shift: -3.75, timeConstantS: 0.035, delayS: 0.03 },
  },
  coefficients: Object.entries(COEFFICIENTS).map(([name, value]) => ({
    name,
    value,
    sigma: 0,
    status: 'identified',
  })),
  sensors: {
    imu: {
      ...imu,
      leverArmBodyM: [0.08, 0, 0.02],
      accelerometer: {
        ...imu.accelerometer,
        whiteDensity: [0.005, 0.005, 0.008],
        biasSigma: 0.08,
        randomWalkDensity: 2e-4,
        markovSigma: 2e-3,
      },
      gyro: {
        ...imu.gyro,
        whiteDensity: [2e-4, 2e-4, 2e-4],
        biasSigma: 0.004,
        randomWalkDensity: 1e-5,
        markovSigma: 1.5e-4,
      },
    },
    // Six centimetres from where the calibration file puts it.
    gnss: {
      ...gnss,
      leverArmBodyM: [-0.3, 0, -0.09],
      delayS: 0.08,
      sigmaHorizontalM: 1,
      sigmaVerticalM: 2,
      sigmaVelocityHorizontalMps: 0.05,
      sigmaVelocityVerticalMps: 0.08,
    },
    baro: { ...baro, noiseSigma: 0.5, markovSigmaM: 0, bias: -24, biasDriftDensity: 0.01, scale: 1.02 },
    airspeed: { ...airspeed, noiseSigma: 0.6, bias: 0.5, biasDriftDensity: 0.01, scale: 0.96 },
    mag: {
      ...MAGNETOMETER.defaults,
      delayS: 0.03,
      softIron: [
        [1.03, 0.02, -0.01],
        [-0.01, 0.98, 0.02],
        [0.02, 0, 0.99],
      ],
      offsetUt: [2.5, -1.5, 3],
      motorChannel: 'throttle',
      motorRange: [1000, 2000],
      motorExponent: 2,
      motorFieldUt: [1, 2, -3],
      noiseSigmaUt: 0.3,
      jitterS: 0.003,
      markovSigmaUt: 0.15,
    },
  },
  processNoise: {
    ...DEFAULT_PROCESS_NOISE,
    windDriftHorizontal: 0.015,
    windDriftVertical: 0.003,
    gustHorizontalMps: 0.35,
    gustVerticalMps: 0.2,
    forceBodyMps2: [0.01, 0.01, 0.02],
    momentBodyRadps2: [0.05, 0.03, 0.02],
    momentWhiteDensity: [0.005, 0.003, 0.002],
    surfaceJitterS: 0.001,
  },
  states: DEFAULT_STATES,
  coefficientMode: DEFAULT_COEFFICIENT_MODE,
};

/** Two fields are mapped slowly, with a dash between them. Without a pitot, only a model can follow such changes of speed. */
const SURVEY: readonly Waypoint[] = [
  [600, 0, 16],
  [600, 120, 16],
  [0, 120, 16],
  [0, 240, 16],
  [600, 240, 16],
  [600, 360, 16],
  [0, 360, 16],
  [0, 1400, 21],
  [600, 1400, 16],
  [600, 1520, 16],
  [0, 1520, 16],
  [0, 0, 21],
].map(([northM, eastM, airspeedMps]) => ({ northM, eastM, upM: 100, airspeedMps }));

export const DEMO_SCENARIOS = {
  calibration: { route: 'calibration', durationS: 300, windNedMps: [-2, 3, 0], seed: 1 },
  evaluation: { route: SURVEY, durationS: 300, windNedMps: [3, 1.5, 0], startTimeS: 1800, seed: 2 },
} as const satisfies Record<string, Partial<Scenario>>;

export function demoFlight(name: keyof typeof DEMO_SCENARIOS): Flight {
  return { ...simulateFlight(DEMO_PLATFORM, DEMO_SCENARIOS[name]).flight, source: `builtin:${name}` };
}

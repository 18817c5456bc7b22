import { median, range } from 'd3-array';
import { LikelihoodFit } from '../../fit/likelihood-fit.js';
import type { Flight, GnssStream, Span } from '../../flight/flight.js';
import { triple, type Vec3 } from '../../math/vector.js';
import { TRIADS } from '../../model/imu-axes.js';
import type { Gnss, Platform } from '../../model/platform.js';
import { epochsOf, type Epoch } from '../../navigation/input/epochs.js';
import { FINE_PERIOD_S } from '../../navigation/common/regime.js';
import type { Pool } from '../../tasks/pool.js';
import { noiseLevel, onBounds, tuned, whiteNoiseFactor, type Bounded, type Tunable } from '../tunable.js';
import type { InsRun } from './ins-run.js';
import { noiseExperiments } from './noise-passes.js';
import {
  FASTEST_BARO_DRIFT,
  LEAST_IMU_DENSITY,
  LEAST_STAND_ALONE_M,
  LEAST_VELOCITY_MPS,
  WIDEST_AXIS_RATIO,
} from './thresholds.js';

/** The median absolute value of a standard normal variable. */
const MEDIAN_PER_SIGMA = 0.6745;
/** More flight than this adds little to a few noise levels. */
const FIT_S = 400;
/** Where the fits start. Both are too small to matter in gentle flight. */
const USUAL_LOAD_SIGMA_MPS_PER_G2 = 0.03;
const USUAL_MOTION_DENSITY = 3e-4;
const MOST_ITERATIONS = 8;
const ENOUGH_GAIN = 10;

/** From fourth differences, which the aircraft's own smooth motion hardly reaches. */
function whiteDensity(epochs: readonly Epoch[], triad: number): Vec3 {
  const measured = epochs.filter(({ imuSpanS }) => imuSpanS > 0);
  const starts = range(0, measured.length - 4, Math.ceil(measured.length / 5000));
  const densities = triple((axis) => {
    const at = (i: number): number => measured[i].imu[3 * triad + axis];
    const difference = (i: number): number =>
      at(i) - 4 * at(i + 1) + 6 * at(i + 2) - 4 * at(i + 3) + at(i + 4);
    const typical =
      median(starts, (i) => Math.abs(difference(i)) * Math.sqrt(measured[i].imuSpanS / 70)) ?? 0;
    return Math.max(LEAST_IMU_DENSITY[triad], typical / MEDIAN_PER_SIGMA);
  });
  // In turbulence the roll rate is rough enough to leak in all the same.
  return triple((axis) => Math.min(densities[axis], WIDEST_AXIS_RATIO * Math.min(...densities)));
}

/** The white noise that the IMU shows in flight, vibration included. */
export function withMeasuredWhiteNoise(
  platform: Platform,
  flights: readonly { flight: Flight; windowS: Span }[],
): Platform {
  const epochs = flights.flatMap(({ flight: { source, imu }, windowS: [startS, endS] }) => {
    const spanS: Span = [startS, Math.min(endS, startS + FIT_S / 2)];
    return epochsOf(
      { ...platform, actuators: {} },
      { source, imu, commands: new Map(), findings: [] },
      spanS,
      FINE_PERIOD_S,
    );
  });
  const { imu } = platform.sensors;
  const [accelerometer, gyro] = TRIADS.map((triad, i) => ({
    ...imu[triad],
    whiteDensity: whiteDensity(epochs, i),
  }));
  return { ...platform, sensors: { ...platform.sensors, imu: { ...imu, accelerometer, gyro } } };
}

export function receiverTunables(
  { sensors }: Platform,
  fixes: readonly GnssStream[],
  source: 'ppk' | 'gnss',
): Tunable[] {
  const level = (key: `sigma${string}` & keyof Gnss): Tunable =>
    noiseLevel(
      `${source.toUpperCase()} ${key}`,
      sensors.gnss[key],
      (draft, value) => (draft.sensors.gnss[key] = value),
    );
  // A stand-alone receiver smooths its fixes. From one to the next they then seem good to centimetres.
  const smoothed = source === 'gnss' && fixes.some(({ sigmaHorizontalM }) => !sigmaHorizontalM);
  const positions = (['sigmaHorizontalM', 'sigmaVerticalM'] as const).map((key): Tunable => {
    const leastM = Math.min(LEAST_STAND_ALONE_M[key], sensors.gnss[key]);
    return smoothed ? { ...level(key), bounds: [leastM, 100 * leastM] } : level(key);
  });
  const velocities = (['sigmaVelocityHorizontalMps', 'sigmaVelocityVerticalMps'] as const).map(
    (key): Tunable => {
      const leastMps = Math.min(LEAST_VELOCITY_MPS, sensors.gnss[key]);
      return source === 'gnss' ? { ...level(key), bounds: [leastMps, 1000 * leastMps] } : level(key);
    },
  );
  const load = noiseLevel(
    `${source.toUpperCase()} error under load`,
    sensors.gnss.loadSigmaMpsPerG2 ?? USUAL_LOAD_SIGMA_MPS_PER_G2,
    (draft, value) => (draft.sensors.gnss.loadSigmaMpsPerG2 = value),
  );
  return [...positions, load, ...(fixes.some(({ velocityNedMps }) => velocityNedMps) ? velocities : [])];
}

function baroTunables({ sensors: { baro } }: Platform): Tunable[] {
  const level = (key: 'noiseSigma' | 'biasDriftDensity' | 'markovSigmaM'): Tunable =>
    noiseLevel(`baro ${key}`, baro[key], (draft, value) => (draft.sensors.baro[key] = value));
  const drift = level('biasDriftDensity');
  return [
    level('noiseSigma'),
    level('markovSigmaM'),
    { ...drift, bounds: [drift.prior.value / 10, Math.max(drift.prior.value, FASTEST_BARO_DRIFT)] },
  ];
}

export function inertialTunables(platform: Platform, hasBaro: boolean): Tunable[] {
  const { sensors, states } = platform;
  const walks = TRIADS.map((triad) =>
    noiseLevel(
      `${triad} walk`,
      sensors.imu[triad].randomWalkDensity,
      (draft, value) => (draft.sensors.imu[triad].randomWalkDensity = value),
      1,
    ),
  );
  return [
    // What the readings show directly is a floor: scale errors and aliasing can only add to it.
    ...TRIADS.map((triad): Tunable => ({ ...whiteNoiseFactor(triad, 0.7), bounds: [1, 30] })),
    ...TRIADS.map((triad) =>
      noiseLevel(
        `${triad} noise in motion`,
        sensors.imu[triad].motionDensity ?? USUAL_MOTION_DENSITY,
        (draft, value) => (draft.sensors.imu[triad].motionDensity = value),
      ),
    ),
    ...(states.imuRandomWalk === 'off' ? [] : walks),
    ...(hasBaro && sensors.baro.use ? baroTunables(platform) : []),
  ];
}

/** The noise levels under which the INS's innovations are most likely. */
export function fitSensorNoise(
  platform: Platform,
  tunables: readonly Tunable[],
  runs: readonly InsRun[],
  pool: Pool,
): { platform: Platform; bounded: Bounded[] } {
  const platformOf = (values: readonly number[]): Platform => tuned(platform, tunables, values);
  const experiments = noiseExperiments(runs, FIT_S / Math.min(4, runs.length), platformOf, pool);
  const fit = new LikelihoodFit(tunables);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const linearisation = fit.linearise(experiments);
    const gains = linearisation && fit.improve(experiments, linearisation);
    if (!gains || gains.made < ENOUGH_GAIN) break;
  }
  return { platform: platformOf(fit.values()), bounded: onBounds(tunables, fit.values()) };
}

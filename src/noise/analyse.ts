import { warning, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { ImuStream } from '../flight/flight.js';
import { periodS } from '../flight/series.js';
import { significant } from '../math/rounding.js';
import { fitGmwm } from './gmwm.js';
import { impliedWaveletVariance, type Processes } from './processes.js';
import { dyadicWidths, waveletVariance } from './wavelet-variance.js';

const LEAST_SAMPLES = 4096;
/** Allan deviations at one second. The noisiest sensors at rest stay ten times below these. */
const MOVING = { gyro: 0.02, accel: 0.2 };

/** With its 95% interval; `high` is infinite where the recording is too short to bound it. */
export interface Bounded {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** In the unit of the signal. */
export interface NoiseModel {
  /** Per √Hz. */
  readonly whiteDensity: Bounded;
  /** Per √s. */
  readonly randomWalkDensity: Bounded;
  /** The fastest first. */
  readonly markov: readonly { readonly sigma: Bounded; readonly timeS: Bounded }[];
  /** The relative error at each scale that chance does not explain; zero where the model fits. */
  readonly misfit: number;
}

interface SignalNoise {
  /** The wavelet's whole width. The Allan variance at half of it is twice the wavelet variance. */
  readonly scalesS: readonly number[];
  readonly waveletVariance: readonly Bounded[];
  readonly modelVariance: readonly number[];
  readonly model: NoiseModel;
}

export interface AxisNoise extends SignalNoise {
  /** Such as `gyro_x`. */
  readonly name: string;
  readonly sensor: 'gyro' | 'accel';
  readonly unit: string;
}

export interface ImuNoise {
  readonly samples: number;
  readonly periodS: number;
  /** Gyros, then accelerometers, each x, y, z. */
  readonly axes: readonly AxisNoise[];
  readonly findings: readonly Finding[];
}

/** From χ² with the equivalent degrees of freedom, by the cube-root approximation. */
function varianceInterval(value: number, relativeVariance: number): Bounded {
  const at = (sigmas: number): number =>
    value / Math.max(0, 1 - relativeVariance / 9 + (sigmas * Math.sqrt(relativeVariance)) / 3) ** 3;
  return { value, low: at(1.96), high: at(-1.96) };
}

/** The noise of evenly spaced values; undefined for a signal without any. */
export function analyseSignal(
  values: Float64Array,
  stepS: number,
  markovCount?: number,
): SignalNoise | undefined {
  const widths = dyadicWidths(values.length);
  const variances = waveletVariance(values, widths);
  if (values.every((value) => value === values[0]) || !variances.every((variance) => variance > 0))
    return undefined;
  const fit = fitGmwm({ samples: values.length, widths, variances }, markovCount);
  const bounded = (figure: (processes: Processes) => number): Bounded => ({
    value: figure(fit.estimate),
    low: figure(fit.low),
    high: figure(fit.high),
  });
  return {
    scalesS: widths.map((width) => width * stepS),
    waveletVariance: variances.map((variance, j) => varianceInterval(variance, fit.relativeVariances[j])),
    modelVariance: widths.map((width) => impliedWaveletVariance(fit.estimate, width)),
    model: {
      whiteDensity: bounded(({ whiteVariance }) => Math.sqrt(whiteVariance * stepS)),
      randomWalkDensity: bounded(({ walkVariance }) => Math.sqrt(walkVariance / stepS)),
      markov: fit.estimate.markov.map((_, i) => ({
        sigma: bounded(({ markov }) => Math.sqrt(markov[i].variance)),
        timeS: bounded(({ markov }) => markov[i].time * stepS),
      })),
      misfit: fit.misfit,
    },
  };
}

/** The mean step outside gaps, which rounded or jittering stamps do not bias, and the time lost in gaps. */
function timing(imu: ImuStream): { stepS: number; lostS: number } {
  const gapS = 3 * periodS(imu);
  let [steps, steadyS, lostS] = [0, 0, 0];
  for (let row = 1; row < imu.timeS.length; row++) {
    const stepS = imu.timeS[row] - imu.timeS[row - 1];
    if (stepS > gapS) lostS += stepS;
    else [steps, steadyS] = [steps + 1, steadyS + stepS];
  }
  return { stepS: significant(steadyS / steps, 9), lostS };
}

function isMoving({ sensor, scalesS, waveletVariance: variances }: AxisNoise): boolean {
  const atOneSecond = variances.at(scalesS.findIndex((scaleS) => scaleS >= 2)) as Bounded;
  return Math.sqrt(2 * atOneSecond.value) > MOVING[sensor];
}

function findingsOf(axes: readonly AxisNoise[], durationS: number, lostS: number): Finding[] {
  const findings: Finding[] = [];

  if (axes.some(isMoving))
    findings.push(
      warning(
        'imu-moving',
        'The IMU seems to move, so these figures describe the motion and not the sensor.',
        'Record it at rest, and cut off any handling at either end.',
      ),
    );
  if (lostS > 0.01 * durationS)
    findings.push(
      warning(
        'imu-gaps',
        `Gaps take up ${lostS.toFixed(0)} s. The samples were joined end to end, which distorts the slow processes.`,
        'Record without gaps.',
      ),
    );
  if (durationS < 1800)
    findings.push(
      warning(
        'recording-short',
        `The recording lasts only ${durationS.toFixed(0)} s, which says little about drift.`,
        'Record for three hours or more, at a steady temperature.',
      ),
    );
  return findings;
}

/** The wavelet variance and a fitted noise model for each axis of an IMU at rest. */
export function analyseImuNoise(imu: ImuStream, file: string, markovCount?: number): ImuNoise {
  const samples = imu.timeS.length;
  if (samples < LEAST_SAMPLES)
    throw new InputError(
      `${samples} samples are too few to fit a noise model`,
      `Give at least ${LEAST_SAMPLES}; three hours at rest is usual.`,
      { file },
    );
  const { stepS, lostS } = timing(imu);
  const triads = [
    { sensor: 'gyro', unit: 'rad/s', columns: imu.angularRateRadps },
    { sensor: 'accel', unit: 'm/s²', columns: imu.specificForceMps2 },
  ] as const;
  const axes = triads.flatMap(({ sensor, unit, columns }) =>
    columns.map((values, axis): AxisNoise => {
      const name = `${sensor}_${'xyz'[axis]}`;
      const noise = analyseSignal(values, stepS, markovCount);
      if (noise) return { name, sensor, unit, ...noise };
      throw new InputError(
        'this axis shows no noise at all',
        'Log the raw readings with all their digits, and check that the sensor works.',
        { file, at: name },
      );
    }),
  );
  return { samples, periodS: stepS, axes, findings: findingsOf(axes, samples * stepS, lostS) };
}

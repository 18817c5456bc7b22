import type { Finding } from '../../errors/finding.js';
import type { ImuStream } from '../../flight/flight.js';
import { advanced } from '../../flight/series.js';
import { clamp, triple } from '../../math/vector.js';
import { listed } from '../../text/wording.js';

/** How much older than their stamps each sensor's readings are, in seconds, by the log's settings. */
export type Lags = Readonly<Partial<Record<'accelerometer' | 'gyro' | 'barometer' | 'pitot', number>>>;

/** No autopilot accepts a longer delay, so one in a log is damage. */
const LONGEST_DELAY_S = 0.5;

/** Of a parameter in milliseconds. */
export const statedLagS = (delayMs = 0): number => clamp(delayMs / 1000, 0, LONGEST_DELAY_S);

/** A first-order low-pass filter delays slow motion by 1 / ω. Zero hertz turns it off. */
export const firstOrderLagS = (cutoffHz = 0): number => (cutoffHz > 0 ? 1 / (2 * Math.PI * cutoffHz) : 0);

/** A second-order Butterworth filter does by √2 / ω. */
export const secondOrderLagS = (cutoffHz = 0): number =>
  cutoffHz >= 1 ? Math.SQRT2 * firstOrderLagS(cutoffHz) : 0;

/**
 * Accelerometer and gyro share their stamps, so the later one is read further on. It is the smoother one too, and loses
 * least between samples. The lag that both then have is left for the stamps.
 */
export function inStep(imu: ImuStream, { accelerometer = 0, gyro = 0 }: Lags): [ImuStream, lagS: number] {
  if (accelerometer === gyro) return [imu, gyro];
  const later = accelerometer > gyro ? 'specificForceMps2' : 'angularRateRadps';
  const columns = triple((axis) => advanced(imu.timeS, imu[later][axis], Math.abs(accelerometer - gyro)));
  return [{ ...imu, [later]: columns }, Math.min(accelerometer, gyro)];
}

/** One note for each different set of lags. */
export function lagFindings(file: string, ...sets: readonly Lags[]): Finding[] {
  const texts = sets
    .map((lags) =>
      Object.entries(lags).flatMap(([sensor, lagS]) =>
        lagS ? [`the ${sensor} by ${(1000 * lagS).toFixed(1)} ms`] : [],
      ),
    )
    .filter(({ length }) => length > 0)
    .map((parts) => listed(parts));
  return [...new Set(texts)].map((text) => ({
    severity: 'note',
    code: 'delays-corrected',
    message: `${file}: for the autopilot's filters and delays, readings were moved earlier: ${text}.`,
  }));
}

import { mean } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { warning, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { Columns3, ImuStream } from '../flight/flight.js';
import { periodS } from '../flight/series.js';
import { figure } from '../text/wording.js';

/** Even an uncalibrated accelerometer reads gravity within this share. */
const GRAVITY_TOLERANCE = 0.15;
/** No IMU is slower, and one of 1 kHz looks so when its milliseconds are taken for seconds. */
const LONGEST_PERIOD_S = 0.9;
/** More than any gyro's bias. */
const LARGEST_RATE_RADPS = 0.2;

const meanLength = (columns: Columns3): number => Math.hypot(...columns.map((column) => mean(column) ?? 0));

/** Noise in the wrong units would look as plausible as any, so gravity and the rate must vouch for them. */
export function checkAtRest(imu: ImuStream, file: string): Finding[] {
  const stepS = periodS(imu);
  if (stepS > LONGEST_PERIOD_S && stepS < Infinity) {
    const [unit, name] =
      stepS < 500 ? ['ms', 'milliseconds'] : stepS < 5e5 ? ['us', 'microseconds'] : ['ns', 'nanoseconds'];
    throw new InputError(
      `the samples are ${figure(stepS, 3)} s apart, so the times are probably in ${name}`,
      `Name the column time_${unit}, or give its unit with --columns.`,
      { file },
    );
  }
  const gravity = meanLength(imu.specificForceMps2);
  const isGravityIn = (size: number): boolean =>
    Math.abs((gravity * size) / STANDARD_GRAVITY_MPS2 - 1) < GRAVITY_TOLERANCE;
  const reads = `the accelerometers read ${figure(gravity, 3)} at rest, where gravity is 9.81 m/s²`;
  const units = [
    [
      'in g',
      STANDARD_GRAVITY_MPS2,
      'Name the columns accel_x_g and so on, or give their unit with --columns.',
    ],
    ['in mg or cm/s²', 0.01, 'Give their unit or scale with --columns.'],
    ['in ft/s²', 0.3048, 'Name the columns accel_x_ftps2 and so on, or give their unit with --columns.'],
  ] as const;
  const [unit, , cure] = units.find(([, size]) => isGravityIn(size)) ?? [];
  if (unit && cure) throw new InputError(`${reads}, so they are probably ${unit}`, cure, { file });
  const findings: Finding[] = [];
  if (!isGravityIn(1)) {
    const cause = isGravityIn(1 / stepS)
      ? 'They seem to be increments.'
      : 'Unless gravity was taken out, their unit is wrong.';
    findings.push(warning('no-gravity', `${file}: ${reads}. ${cause}`, 'Give their scale with --columns.'));
  }
  const rateRadps = meanLength(imu.angularRateRadps);
  if (rateRadps > LARGEST_RATE_RADPS) {
    const message = `${file}: the gyros read ${figure(rateRadps, 2)} rad/s at rest, so they are probably in °/s.`;
    findings.push(
      warning(
        'gyro-units',
        message,
        'Name the columns gyro_x_dps and so on, or give their unit with --columns.',
      ),
    );
  }
  return findings;
}

import { mean, median } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { Columns3, ImuStream, Span } from '../flight/flight.js';
import { significant } from '../math/rounding.js';
import { DEGREE, triple } from '../math/vector.js';
import { unitNear, type Fault } from './fault.js';
import { specificForceSignals } from './ground-motion.js';
import {
  constantSpans,
  describeSpan,
  lengthOf,
  longest,
  measuredSignal,
  rateOf,
  smoothed,
  within,
} from './signals.js';
import { FROZEN_IMU_S, INCREMENT_SLACK } from './thresholds.js';

// Checks of the IMU that hold however it is mounted.

export interface ImuSignals {
  readonly cellsS: Float64Array;
  readonly forceMps2: Columns3;
  readonly rateRadps: Columns3;
}

export function imuSignals(imu: ImuStream, windowS: Span, cellsS: Float64Array): ImuSignals {
  const signals = (columns: Columns3): Columns3 =>
    triple((axis) => measuredSignal(within({ timeS: imu.timeS, values: columns[axis] }, windowS), cellsS));
  return { cellsS, forceMps2: signals(imu.specificForceMps2), rateRadps: signals(imu.angularRateRadps) };
}

export function frozenAxisFaults(imu: ImuStream, windowS: Span): Fault[] {
  const triads = { accelerometer: imu.specificForceMps2, gyro: imu.angularRateRadps };
  return Object.entries(triads).flatMap(([triad, columns]) =>
    columns.flatMap((values, axis): Fault[] => {
      const spanS = longest(constantSpans(within({ timeS: imu.timeS, values }, windowS), FROZEN_IMU_S));
      if (!spanS) return [];
      const message = `The ${triad}'s ${'xyz'[axis]} axis is frozen ${describeSpan(spanS)}.`;
      const cure = 'Set window_s to a part of the flight where it works, or use another IMU or flight.';
      return [{ severity: 'fatal', code: 'imu-frozen', message, cure }];
    }),
  );
}

export function repeatedAxisFaults({ forceMps2, rateRadps }: ImuSignals): Fault[] {
  return Object.entries({ accelerometer: forceMps2, gyro: rateRadps }).flatMap(([triad, signals]) =>
    signals.flatMap((signal, axis): Fault[] => {
      const next = (axis + 1) % 3;
      if (signal.filter((value, cell) => value === signals[next][cell]).length < 0.9 * signal.length)
        return [];
      const message = `The ${triad}'s ${'xyz'[axis]} and ${'xyz'[next]} axes hold the same values.`;
      return [{ severity: 'fatal', code: 'imu-axes', message, cure: 'Give each axis its own column.' }];
    }),
  );
}

function incrementFault(feltMps2: number, periodS: number): Fault {
  const rateHz = significant(1 / periodS, 3);
  return {
    severity: 'fatal',
    code: 'imu-increments',
    message: `The IMU's columns hold increments of velocity and angle for each sample, not rates: the accelerometer reads ${feltMps2.toPrecision(3)}, which is gravity over its ${rateHz} Hz.`,
    cure: `Multiply all six by that rate, under the flight's columns.imu: "accel_x_mps2: { column: accel_x_mps2, scale: ${rateHz} }", and likewise for the others.`,
  };
}

/** Compares typical sizes, which a clock offset does not change. */
export function imuUnitFaults(
  { forceMps2, rateRadps }: ImuSignals,
  velocityNedMps: Columns3,
  periodS: number,
): Fault[] {
  const faults: Fault[] = [];
  const feltMps2 = median(lengthOf(forceMps2.map((axis) => smoothed(axis, 1)))) ?? NaN;
  const neededMps2 = median(lengthOf(specificForceSignals(velocityNedMps))) ?? NaN;
  // Both must be off: a noisy receiver inflates the one, and steep turns the other.
  const ratios = [feltMps2 / neededMps2, feltMps2 / STANDARD_GRAVITY_MPS2];
  if (ratios.every((ratio) => ratio < 0.75 || ratio > 1.33)) {
    if (
      Math.abs(Math.log(ratios[0] / periodS)) < INCREMENT_SLACK &&
      !unitNear(periodS, { g: 1 / STANDARD_GRAVITY_MPS2 })
    )
      return [incrementFault(feltMps2, periodS)];
    const unit = unitNear(ratios[0], {
      'in g but named m/s²': 1 / STANDARD_GRAVITY_MPS2,
      'in m/s² but named g': STANDARD_GRAVITY_MPS2,
      'in ft/s²': 3.28084,
      'in milli-g or cm/s²': 101,
    });
    faults.push({
      severity: 'fatal',
      code: 'accelerometer-units',
      message: `The accelerometer reads ${feltMps2.toPrecision(3)} m/s² where the flight path needs ${neededMps2.toPrecision(3)}${unit ? `: its values look to be ${unit}` : ''}.`,
      cure: 'Name the columns accel_x_g or accel_x_mps2 (and y, z) after their true unit, and leave gravity in the readings.',
    });
  }

  const [north, east] = velocityNedMps;
  const [northRate, eastRate] = [rateOf(north, 15), rateOf(east, 15)];
  const courseRadps =
    mean(
      north,
      (_, i) =>
        Math.abs(north[i] * eastRate[i] - east[i] * northRate[i]) /
        Math.max(25, north[i] ** 2 + east[i] ** 2),
    ) ?? NaN;
  const turnedRadps = mean(lengthOf(rateRadps)) ?? NaN;
  const inDegrees = turnedRadps > Math.max(60 * DEGREE, 15 * courseRadps);
  if (inDegrees || (courseRadps > 0.02 && turnedRadps < 0.15 * courseRadps))
    faults.push({
      severity: 'fatal',
      code: 'gyro-units',
      message: `The gyro reads ${turnedRadps.toPrecision(3)} rad/s on average while the course turns at ${courseRadps.toPrecision(3)}: its values look to be ${inDegrees ? 'in deg/s but named rad/s' : 'in rad/s but named deg/s'}.`,
      cure: 'Name the columns gyro_x_dps or gyro_x_radps (and y, z) after their true unit.',
    });
  return faults;
}

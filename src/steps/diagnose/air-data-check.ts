import { cumsum, deviation, mean, median, range } from 'd3-array';
import { Matrix, solve } from 'ml-matrix';
import { trueFromIndicated } from '../../earth/atmosphere.js';
import type { AirspeedStream, BaroStream, Columns3, GnssStream, Series, Span } from '../../flight/flight.js';
import { clockFault, unitNear, type Fault } from './fault.js';
import { HEIGHT_UNITS, SPEED_UNITS } from './ground-motion.js';
import { clearlyBetter, correlation, evidenceOf, orthonormal, widePeakOf } from './lag.js';
import {
  CELL_S,
  constantSpans,
  describeSpan,
  highPassed,
  longest,
  measuredSignal,
  smoothed,
  withGapsOf,
  within,
} from './signals.js';

/** What the receiver says of the flight, for the air sensors to be held against. */
export interface Witness {
  readonly windowS: Span;
  readonly cellsS: Float64Array;
  readonly gnss: GnssStream;
  readonly velocityNedMps: Columns3;
  readonly fromPositions: boolean;
}

/** A fault of the barometer or the pitot. Unless it is `tolerable`, the sensor is better left out. */
export interface AirFault extends Fault {
  readonly tolerable?: boolean;
}

const BAND_S = 40;
const BLOCK_CELLS = 600;
const spread = (signal: Float64Array): number => deviation(signal) ?? 0;

interface Comparison {
  readonly correlated: number;
  readonly lagFault?: AirFault;
}

function compare(
  name: string,
  read: Float64Array,
  truth: Float64Array,
  causes: readonly Float64Array[],
): Comparison {
  const band = (signal: Float64Array): Float64Array => highPassed(smoothed(signal, 1), BAND_S);
  const match = correlation(orthonormal([...causes, truth].map(band)), band(read));
  const { lagS, score } = widePeakOf(match, read.length, 10);
  const evidence = (value: number): number => evidenceOf(Math.max(0, value));
  if (
    Math.abs(lagS) < 0.45 ||
    score < 0.75 ||
    !clearlyBetter(evidence(score), evidence(match(0)), read.length)
  )
    return { correlated: match(0) };
  // Tubing and smoothing make healthy air data up to a second late.
  const tolerable = lagS > 0 && lagS < 1;
  return {
    correlated: score,
    lagFault: { ...clockFault(name, lagS, tolerable ? 'warning' : 'failure'), tolerable },
  };
}

function unitFault(
  code: string,
  sensor: string,
  ratio: number,
  unit: string | undefined,
  cure: string,
): AirFault {
  const message = `The ${sensor} reads ${ratio.toPrecision(3)} times what GNSS implies${unit ? `, as if in ${unit}` : ''}.`;
  return { severity: 'failure', code, message, cure };
}

const frozenSpan = (series: Series, leastS: number): Span | undefined =>
  longest(constantSpans(series, leastS));

export function baroFault(baro: BaroStream, witness: Witness): AirFault | undefined {
  const { windowS, cellsS, gnss, velocityNedMps, fromPositions } = witness;
  const dead = (what: string): AirFault => ({
    severity: 'warning',
    code: 'baro-dead',
    message: `The barometer ${what}.`,
    cure: 'Check the sensor and its static port, or set sensors.baro.use: false.',
  });
  const series = within({ timeS: baro.timeS, values: baro.altitudeM }, windowS);
  // Summed velocity is far smoother than a receiver's height, and blind to its jumps.
  const heightM = fromPositions
    ? smoothed(measuredSignal(within({ timeS: gnss.timeS, values: gnss.heightM }, windowS), cellsS), 3)
    : withGapsOf(
        velocityNedMps[2],
        cumsum(velocityNedMps[2], (downMps: number) => -downMps * CELL_S),
      );
  const frozenS = frozenSpan(series, 20);
  if (frozenS) return dead(`is frozen ${describeSpan(frozenS)}`);

  const readM = measuredSignal(series, cellsS);
  const truthM = withGapsOf(readM, heightM);
  const [readSpreadM, trueSpreadM] = [readM, truthM].map((signal) =>
    spread(highPassed(smoothed(signal, 2), BAND_S)),
  );
  if (trueSpreadM < (fromPositions ? 5 : 1.5)) return undefined;
  const { correlated, lagFault } = compare('barometer', readM, truthM, []);
  const ratio = readSpreadM / trueSpreadM;
  if (correlated < 0.3 || (ratio < 0.2 && correlated < 0.8))
    return dead(`does not follow the GNSS height (correlation ${correlated.toFixed(2)})`);
  if (correlated > 0.8 && (ratio > 2 || ratio < 0.5)) {
    const unit = unitNear(ratio, HEIGHT_UNITS);
    const gnssUnit = unitNear(1 / ratio, HEIGHT_UNITS);
    const cure = gnssUnit
      ? `The GNSS heights may be in ${gnssUnit}: give them in metres.`
      : 'Give altitude_m in metres, or pressure_pa in pascals.';
    return unitFault('baro-units', "barometer's change of height", ratio, unit, cure);
  }
  return lagFault;
}

/** The speed through the air, from the wind that makes it steadiest. Without turns the wind stays near zero. */
function airspeedFromTurns([north, east, down]: readonly Float64Array[]): {
  speedMps: Float64Array;
  turned: boolean;
} {
  const cells = range(0, north.length, 10).filter((cell) => !Number.isNaN(north[cell]));
  if (cells.length < 10) return { speedMps: north.map(() => NaN), turned: false };
  const design = new Matrix([
    ...cells.map((cell) => [2 * north[cell], 2 * east[cell], 1]),
    [20, 0, 0],
    [0, 20, 0],
  ]);
  const squares = Matrix.columnVector([...cells.map((cell) => north[cell] ** 2 + east[cell] ** 2), 0, 0]);
  const [windNorth, windEast] = solve(design, squares).to1DArray();
  const courses = cells.map((cell) => Math.atan2(east[cell], north[cell]));
  return {
    speedMps: north.map((_, cell) =>
      Math.sqrt((north[cell] - windNorth) ** 2 + (east[cell] - windEast) ** 2 + down[cell] ** 2),
    ),
    turned: Math.hypot(mean(courses, Math.cos) ?? 1, mean(courses, Math.sin) ?? 0) < 0.8,
  };
}

export function pitotFault(pitot: AirspeedStream, witness: Witness): AirFault | undefined {
  const { windowS, cellsS, gnss, velocityNedMps } = witness;
  const blocked = (what: string): AirFault => ({
    severity: 'warning',
    code: 'pitot-blocked',
    message: `The pitot is blocked or stuck: it ${what}.`,
    cure: 'Check the tube for a cover, water, a kink or a leak, or set sensors.airspeed.use: false.',
  });
  const series = within({ timeS: pitot.timeS, values: pitot.speedMps }, windowS);
  const frozenS = frozenSpan(series, 10);
  if (frozenS) return blocked(`is frozen ${describeSpan(frozenS)}`);

  const toTrue = pitot.kind === 'indicated' ? trueFromIndicated(median(gnss.heightM) ?? 0) : 1;
  const readMps = measuredSignal(series, cellsS).map((value) => value * toTrue);
  const { speedMps, turned } = airspeedFromTurns(velocityNedMps);
  const ratios = smoothed(
    readMps.map((value, cell) => value / Math.max(3, speedMps[cell])),
    8,
  );
  const ratio = median(ratios) ?? 1;
  if (ratio > (turned ? 1.55 : 3))
    return unitFault(
      'airspeed-units',
      'pitot',
      ratio,
      unitNear(ratio, SPEED_UNITS),
      'Give the airspeed in m/s.',
    );
  if (ratio < (turned ? 0.6 : 0.3))
    return blocked(`reads ${(100 * ratio).toFixed(0)}% of the airspeed that GNSS implies`);

  const courseRad = velocityNedMps[0].map((north, cell) => Math.atan2(velocityNedMps[1][cell], north));
  const { lagFault } = compare('airspeed', readMps, speedMps, [
    courseRad.map(Math.cos),
    courseRad.map(Math.sin),
  ]);
  if (lagFault) return lagFault;
  const astray = cellsS.filter((_, cell) => Math.abs(Math.log(Math.max(1e-3, ratios[cell]) / ratio)) > 0.55);
  if (turned && astray.length * CELL_S > 8)
    return blocked(
      `strays far from the airspeed that GNSS implies ${describeSpan([astray[0], astray[astray.length - 1]])}`,
    );

  // Block by block, since both the wind and the fault may come and go.
  for (const first of range(0, Math.max(1, cellsS.length - BLOCK_CELLS / 2), BLOCK_CELLS / 2)) {
    const block = (signal: Float64Array): Float64Array => signal.subarray(first, first + BLOCK_CELLS);
    const local = airspeedFromTurns(velocityNedMps.map(block));
    const trueSpreadMps = spread(withGapsOf(block(readMps), smoothed(local.speedMps, 4)));
    if (
      trueSpreadMps > (witness.fromPositions ? 2.5 : 1.2) &&
      spread(smoothed(block(readMps), 4)) < 0.2 * trueSpreadMps
    )
      return blocked(
        `stays level while the speed changes ${describeSpan([cellsS[first], block(cellsS).at(-1) ?? 0])}`,
      );
  }
  return undefined;
}

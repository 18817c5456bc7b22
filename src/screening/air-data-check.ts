import { cumsum, deviation, mean, median, range } from 'd3-array';
import { trueFromIndicated } from '../earth/atmosphere.js';
import { correlation, orthonormal, unexplained } from '../fit/correlation.js';
import { NormalEquations } from '../fit/least-squares.js';
import type { AirspeedStream, BaroStream, Columns3, GnssStream, Series, Span } from '../flight/flight.js';
import { REVERSED_PITOT } from '../flight/reversed-pitot.js';
import { periodS } from '../flight/series.js';
import { clockFault, unitNear, type Fault } from './fault.js';
import { groundMotion, HEIGHT_UNITS, SPEED_UNITS, velocitySignals } from './ground-motion.js';
import { clearlyBetter, logVarianceRatio, widePeakOf } from './lag.js';
import {
  CELL_S,
  constantSpans,
  describeSpan,
  highPassed,
  lengthOf,
  longest,
  measuredSignal,
  smoothed,
  withGapsOf,
  within,
} from './signals.js';

/** What the receiver says of the flight, for the air sensors to be held against. */
interface GnssMotion {
  readonly windowS: Span;
  readonly cellsS: Float64Array;
  readonly velocityNedMps: Columns3;
  /** Its changes are good, but it may drift. */
  readonly heightM: Float64Array;
  readonly usualHeightM: number;
  readonly fromPositions: boolean;
  readonly periodS: number;
}

export function gnssMotionOf(gnss: GnssStream, windowS: Span, cellsS: Float64Array): GnssMotion {
  const seriesOf = (values: Float64Array): Series => within({ timeS: gnss.timeS, values }, windowS);
  const signalOf = (values: Float64Array): Float64Array => measuredSignal(seriesOf(values), cellsS);
  const downMps = gnss.velocityNedMps && signalOf(gnss.velocityNedMps[2]);
  return {
    windowS,
    cellsS,
    velocityNedMps: velocitySignals(groundMotion(gnss, windowS), cellsS),
    // Summed velocity is far smoother than a receiver's height, and blind to its jumps.
    heightM: downMps
      ? withGapsOf(
          downMps,
          cumsum(downMps, (value: number) => -value * CELL_S),
        )
      : smoothed(signalOf(gnss.heightM), 3),
    usualHeightM: median(seriesOf(gnss.heightM).values) ?? 0,
    fromPositions: !downMps,
    periodS: periodS(gnss),
  };
}

/** A fault of the barometer or the pitot. Unless it is `tolerable`, the sensor is better left out. */
interface AirFault extends Fault {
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
  motion: GnssMotion,
  read: Float64Array,
  truth: Float64Array,
  causes: readonly Float64Array[],
): Comparison {
  const band = (signal: Float64Array): Float64Array => highPassed(smoothed(signal, 1), BAND_S);
  const match = correlation(orthonormal([...causes, truth].map(band)), band(read));
  const { lagS, score } = widePeakOf(match, read.length, 10);
  const gain = (value: number): number => logVarianceRatio(Math.max(0, value));
  // Gusts, and climbs that fall between fixes, move the peak: the poorer the match, the further.
  const toleranceS = 0.35 + 0.7 * motion.periodS + 8 * (1 - score ** 2);
  if (Math.abs(lagS) < toleranceS || score < 0.75 || !clearlyBetter(gain(score), gain(match(0)), read.length))
    return { correlated: match(0) };
  // Tubing and smoothing make healthy air data up to a second late.
  const tolerable = lagS > 0 && lagS < 1;
  return {
    correlated: score,
    lagFault: { ...clockFault(name, lagS, tolerable ? 'warning' : 'failure'), tolerable },
  };
}

function unitFault(code: string, sensor: string, ratio: number, unit: string, cure: string): AirFault {
  const message = `The ${sensor} reads ${ratio.toPrecision(3)} times what GNSS implies${unit ? `, as if in ${unit}` : ''}.`;
  return { severity: 'failure', code, message, cure };
}

const frozenSpan = (series: Series, leastS: number): Span | undefined =>
  longest(constantSpans(series, leastS));

export function baroFault(baro: BaroStream, motion: GnssMotion): AirFault | undefined {
  const { windowS, cellsS, heightM, fromPositions } = motion;
  const dead = (what: string): AirFault => ({
    severity: 'warning',
    code: 'baro-dead',
    message: `The barometer ${what}.`,
    cure: 'Check the sensor and its static port, or set sensors.baro.use: false.',
  });
  const series = within({ timeS: baro.timeS, values: baro.altitudeM }, windowS);
  const frozenS = frozenSpan(series, 20);
  if (frozenS) return dead(`is frozen ${describeSpan(frozenS)}`);

  const readM = measuredSignal(series, cellsS);
  const truthM = withGapsOf(readM, heightM);
  const [readSpreadM, trueSpreadM] = [readM, truthM].map((signal) =>
    spread(highPassed(smoothed(signal, 2), BAND_S)),
  );
  if (trueSpreadM < (fromPositions ? 5 : 1.5)) return undefined;
  const { correlated, lagFault } = compare('barometer', motion, readM, truthM, []);
  const ratio = readSpreadM / trueSpreadM;
  if (correlated < 0.3 || (ratio < 0.2 && correlated < 0.8))
    return dead(`does not follow the GNSS height (correlation ${correlated.toFixed(2)})`);
  if (correlated > 0.8 && (ratio > 2 || ratio < 0.5)) {
    const unit = unitNear(ratio, HEIGHT_UNITS, 0.4);
    const gnssUnit = unitNear(1 / ratio, HEIGHT_UNITS, 0.4);
    const cure = gnssUnit
      ? `The GNSS heights may be in ${gnssUnit}: give them in metres.`
      : 'Give altitude_m in metres, or pressure_pa in pascals.';
    return unitFault('baro-units', "barometer's change of height", ratio, unit, cure);
  }
  return lagFault;
}

/** The north and east wind that makes the airspeed steadiest; undefined without turns to show it. */
function windFromTurns([north, east]: readonly Float64Array[]): number[] | undefined {
  const cells = range(0, north.length, 10).filter((cell) => !Number.isNaN(north[cell]));
  const courses = cells.map((cell) => Math.atan2(east[cell], north[cell]));
  if (cells.length < 10 || Math.hypot(mean(courses, Math.cos) ?? 1, mean(courses, Math.sin) ?? 0) > 0.75)
    return undefined;
  const equations = new NormalEquations(3);
  for (const cell of cells)
    equations.add([2 * north[cell], 2 * east[cell], 1], north[cell] ** 2 + east[cell] ** 2);
  // A prior of calm air, across a route that only goes to and fro.
  for (const axis of [0, 1]) equations.addPrior(axis, 0, 1 / 20);
  return equations.solve().slice(0, 2);
}

const airspeedIn = (
  [windNorth, windEast]: readonly number[],
  [north, east, down]: readonly Float64Array[],
): Float64Array =>
  lengthOf([north.map((value) => value - windNorth), east.map((value) => value - windEast), down]);

export function pitotFault(pitot: AirspeedStream, motion: GnssMotion): AirFault | undefined {
  const { windowS, cellsS, velocityNedMps } = motion;
  const blocked = (what: string): AirFault => ({
    severity: 'warning',
    code: 'pitot-blocked',
    message: `The pitot is blocked or stuck: it ${what}.`,
    cure: 'Check the tube for a cover, water, a kink or a leak, or set sensors.airspeed.use: false.',
  });
  const series = within({ timeS: pitot.timeS, values: pitot.speedMps }, windowS);
  const frozenS = frozenSpan(series, 10);
  if (frozenS) return blocked(`is frozen ${describeSpan(frozenS)}`);

  const toTrue = pitot.kind === 'indicated' ? trueFromIndicated(motion.usualHeightM) : 1;
  const readMps = measuredSignal(series, cellsS).map((value) => value * toTrue);
  const windMps = windFromTurns(velocityNedMps);
  const speedMps = airspeedIn(windMps ?? [0, 0], velocityNedMps);
  const ratios = smoothed(
    readMps.map((value, cell) => value / Math.max(3, speedMps[cell])),
    8,
  );
  const ratio = median(ratios) ?? 1;
  if (ratio > (windMps ? 1.55 : 3))
    return unitFault(
      'airspeed-units',
      'pitot',
      ratio,
      unitNear(ratio, SPEED_UNITS),
      'Give the airspeed in m/s.',
    );
  const leastRatio = windMps ? 0.6 : 0.3;
  if (ratio < -leastRatio) return REVERSED_PITOT;
  if (ratio < leastRatio)
    return blocked(`reads ${(100 * ratio).toFixed(0)}% of the airspeed that GNSS implies`);

  const courseRad = velocityNedMps[0].map((north, cell) => Math.atan2(velocityNedMps[1][cell], north));
  // An error of the wind changes the speed in proportion to these.
  const byCourse = [courseRad.map(Math.cos), courseRad.map(Math.sin)];
  const { lagFault } = compare('airspeed', motion, readMps, speedMps, byCourse);
  // At a held speed, all that is left to correlate is gusts, which the two feel at different times.
  const changed = [readMps, speedMps].every(
    (signal) => spread(highPassed(smoothed(signal, 3), BAND_S)) > 0.8,
  );
  // Step 3 estimates a delay that is tolerable.
  if (lagFault && changed && !lagFault.tolerable) return lagFault;
  if (!windMps) return undefined;
  const astray = cellsS.filter((_, cell) => Math.abs(Math.log(Math.max(1e-3, ratios[cell]) / ratio)) > 0.55);
  if (astray.length * CELL_S > 8)
    return blocked(
      `strays far from the airspeed that GNSS implies ${describeSpan([astray[0], astray[astray.length - 1]])}`,
    );

  // Block by block, since both the wind and the fault may come and go.
  for (const first of range(0, Math.max(1, cellsS.length - BLOCK_CELLS / 2), BLOCK_CELLS / 2)) {
    const block = (signal: Float64Array): Float64Array => signal.subarray(first, first + BLOCK_CELLS);
    const [blockMps, ...causes] = [speedMps, ...byCourse].map((signal) =>
      withGapsOf(block(readMps), smoothed(block(signal), 4)),
    );
    const level = blockMps.map((value) => (Number.isNaN(value) ? 0 : 1));
    // Only changes that no wind explains count.
    const trueSpreadMps = spread(
      withGapsOf(blockMps, unexplained(blockMps, orthonormal([level, ...causes]))),
    );
    if (
      trueSpreadMps > (motion.fromPositions ? 2.5 : 1.2) &&
      spread(smoothed(block(readMps), 4)) < 0.2 * trueSpreadMps
    )
      return blocked(
        `stays level while the speed changes ${describeSpan([cellsS[first], block(cellsS).at(-1) ?? 0])}`,
      );
  }
  return undefined;
}

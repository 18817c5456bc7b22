import { median, sum } from 'd3-array';
import { offsetNedM, STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { Columns3, GnssStream, Span } from '../flight/flight.js';
import { rowOf, rowsIn } from '../flight/series.js';
import { positionOf } from '../flight/track.js';
import { norm, plus, scaled, triple, type Vec3 } from '../math/vector.js';
import { unitNear, type Fault } from './fault.js';
import { measuredSignal, rateOf } from './signals.js';
import { POSITION_JUMP_M } from './thresholds.js';

/** Velocity over the ground, about once a second. */
export interface GroundMotion {
  readonly timeS: Float64Array;
  readonly velocityNedMps: Columns3;
  /** Differenced from positions, so many times noisier than a receiver's own. */
  readonly fromPositions: boolean;
}

interface Leg {
  readonly rows: readonly [number, number];
  readonly middleS: number;
  readonly velocityNedMps: Vec3;
}

const FEET_PER_METRE = 3.28084;
export const SPEED_UNITS = { 'km/h': 3.6, knots: 1.94384, mph: 2.23694, 'ft/s': FEET_PER_METRE, 'cm/s': 100 };
export const HEIGHT_UNITS = { feet: FEET_PER_METRE, centimetres: 100, millimetres: 1000 };

/** Whether a fix lies further from the line between its neighbours than noise and a steep turn could put it. */
function isJump(gnss: GnssStream, row: number): boolean {
  if (row === 0 || row === gnss.timeS.length - 1) return false;
  const [beforeS, afterS] = [gnss.timeS[row] - gnss.timeS[row - 1], gnss.timeS[row + 1] - gnss.timeS[row]];
  const [backM, onM] = [row - 1, row + 1].map((other) =>
    offsetNedM(positionOf(gnss, row), positionOf(gnss, other)),
  );
  const offM = norm(plus(scaled(backM, afterS), scaled(onM, beforeS))) / (beforeS + afterS);
  return offM > POSITION_JUMP_M + STANDARD_GRAVITY_MPS2 * beforeS * afterS;
}

function thinnedRows(gnss: GnssStream, windowS: Span, stepS: number): number[] {
  const [first, end] = rowsIn(gnss, windowS);
  const rows: number[] = [];
  for (let row = first; row < end; row++) {
    const due = rows.length === 0 || gnss.timeS[row] - gnss.timeS[rows[rows.length - 1]] > 0.92 * stepS;
    if (due && !(row + 1 < end && isJump(gnss, row))) rows.push(row);
  }
  return rows;
}

function legsOf(gnss: GnssStream, windowS: Span, stepS: number): Leg[] {
  const rows = thinnedRows(gnss, windowS, stepS);
  return rows.slice(1).flatMap((to, i) => {
    const from = rows[i];
    const durationS = gnss.timeS[to] - gnss.timeS[from];
    const velocityNedMps = scaled(offsetNedM(positionOf(gnss, from), positionOf(gnss, to)), 1 / durationS);
    const middleS = gnss.timeS[from] + durationS / 2;
    return durationS < 3 * stepS ? [{ rows: [from, to], middleS, velocityNedMps }] : [];
  });
}

export function groundMotion(gnss: GnssStream, windowS: Span): GroundMotion {
  const { velocityNedMps } = gnss;
  const samples = velocityNedMps
    ? thinnedRows(gnss, windowS, 1).map((row) => ({
        middleS: gnss.timeS[row],
        velocityNedMps: rowOf(velocityNedMps, row),
      }))
    : legsOf(gnss, windowS, 2);
  return {
    timeS: Float64Array.from(samples, ({ middleS }) => middleS),
    velocityNedMps: triple((axis) => Float64Array.from(samples, (sample) => sample.velocityNedMps[axis])),
    fromPositions: !velocityNedMps,
  };
}

export const velocitySignals = ({ timeS, velocityNedMps }: GroundMotion, cellsS: Float64Array): Columns3 =>
  triple((axis) => measuredSignal({ timeS, values: velocityNedMps[axis] }, cellsS));

/** What an accelerometer must have felt, averaged over about a second. */
export const specificForceSignals = (velocityNedMps: Columns3): Columns3 =>
  triple((axis) =>
    rateOf(velocityNedMps[axis], 5).map((value) => value - (axis === 2 ? STANDARD_GRAVITY_MPS2 : 0)),
  );

/** The slope of the height's rate on the reported one. One, unless it is clearly not: a receiver's heights are noisy. */
function climbRatioOf(rates: readonly (readonly [told: number, moved: number])[]): number {
  const power = sum(rates, ([told]) => told * told);
  const slope = sum(rates, ([told, moved]) => told * moved) / power;
  const sigma = Math.sqrt(sum(rates, ([told, moved]) => (moved - slope * told) ** 2) / rates.length / power);
  return rates.length >= 8 && power > 0.1 * rates.length && Math.abs(slope - 1) > 5 * sigma ? slope : 1;
}

/** Holds a receiver's velocities against its own positions. Medians keep jumps from counting. */
export function gnssUnitFaults(name: string, gnss: GnssStream, windowS: Span): Fault[] {
  const reported = gnss.velocityNedMps;
  if (!reported) return [];
  const legs = legsOf(gnss, windowS, 4).map(({ rows: [from, to], velocityNedMps }) => ({
    moved: velocityNedMps,
    told: triple((axis) => {
      const values = reported[axis].subarray(from, to + 1);
      return (values.reduce((sum, value) => sum + value) - (values[0] + values[to - from]) / 2) / (to - from);
    }),
  }));
  const typical = (ratios: number[]): number => (ratios.length >= 5 ? (median(ratios) ?? 1) : 1);
  const fatal = (message: string, cure: string): Fault[] => [
    { severity: 'fatal', code: 'gnss-units', message, cure },
  ];

  const level = ([north, east]: Vec3): number => norm([north, east, 0]);
  const moving = legs.filter(({ moved }) => level(moved) > 5);
  const speedRatio = typical(moving.map(({ moved, told }) => level(told) / level(moved)));
  if (speedRatio < 0.7 || speedRatio > 1.4) {
    const unit = unitNear(speedRatio, SPEED_UNITS);
    return fatal(
      `The ${name} velocities are ${speedRatio.toPrecision(3)} times what its positions imply${unit ? `, as if in ${unit}` : ''}.`,
      'Give velocities in m/s and latitude and longitude in degrees, or leave the velocities out.',
    );
  }
  const agreement = typical(
    moving.map(({ moved, told }) => (moved[0] * told[0] + moved[1] * told[1]) / level(moved) / level(told)),
  );
  if (agreement < 0.85)
    return fatal(
      `The ${name} velocities do not point where its positions go.`,
      'Check the order and signs of the north and east columns, and of latitude and longitude.',
    );
  const climbRatio = climbRatioOf(legs.map(({ moved, told }) => [told[2], moved[2]]));
  if (climbRatio < -0.5)
    return fatal(`The ${name} vertical velocity has the wrong sign.`, 'Give it as positive downwards.');
  if (climbRatio > 2.2)
    return fatal(
      `The ${name} height changes ${climbRatio.toPrecision(3)} times as fast as its vertical velocity says${climbRatio < 4.5 ? ', as if in feet' : ''}.`,
      'Give heights in metres.',
    );
  return [];
}

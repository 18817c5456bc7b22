import { max } from 'd3-array';
import type { Analysis, Figure } from '../../handling/result.js';
import { MODE_NAMES, modesOf } from '../../handling/words.js';

// The analysis as charts, for the report and the workbench alike.

interface Line {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** A figure against another quantity, with the ends of its 95% interval. */
export interface BandChart extends Line {
  readonly title: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly band: readonly [low: readonly number[], high: readonly number[]];
}

function banded<Point>(
  points: readonly Point[],
  x: (point: Point) => number,
  y: (point: Point) => Figure,
): Pick<BandChart, 'x' | 'y' | 'band'> {
  const end = (side: number): number[] => points.map((point) => y(point).interval[side]);
  return { x: points.map(x), y: points.map((point) => y(point).value), band: [end(0), end(1)] };
}

/** The drag polar, then the power or a glider's sink. None where the model has no polar. */
export function performanceCharts({ polar, power }: Analysis): BandChart[] {
  if (polar.length === 0) return [];
  const bySpeed = (point: { readonly airspeedMps: number }): number => point.airspeedMps;
  const xTitle = 'true airspeed (m/s)';
  return [
    {
      title: 'Drag polar',
      xTitle: 'lift coefficient',
      yTitle: 'drag coefficient',
      ...banded(
        polar.toReversed(),
        (point) => point.liftCoefficient,
        (point) => point.dragCoefficient,
      ),
    },
    power
      ? {
          title: power.source === 'battery' ? 'Power from the battery' : 'Power against drag, before losses',
          xTitle,
          yTitle: 'power (W)',
          ...banded(power.curve, bySpeed, (point) => point.powerW),
        }
      : { title: 'Sink', xTitle, yTitle: 'sink (m/s)', ...banded(polar, bySpeed, (point) => point.sinkMps) },
  ];
}

export const POLE_AXES = { xTitle: 'real part (1/s)', yTitle: 'imaginary part (rad/s)' };

export interface PoleChart {
  readonly title: string;
  /** The upper half of the plane, which the lower one mirrors. */
  readonly modes: readonly (Line & { readonly name: string; readonly isCrowded: boolean })[];
  /** To its right, a mode grows. */
  readonly boundary: Line;
  readonly xExtent: readonly [number, number];
  readonly yExtent: readonly [number, number];
}

/** All five modes, and then the two slow ones, which crowd at the origin of the first chart. */
export function poleCharts(analysis: Analysis): PoleChart[] {
  const all = modesOf(analysis).map(({ name, poles }) => ({
    name,
    isCrowded: name === MODE_NAMES.phugoid || name === MODE_NAMES.spiral,
    x: poles.map(({ realPerS }) => realPerS),
    y: poles.map(({ imaginaryRadps }) => imaginaryRadps),
  }));
  function chartOf(title: string, modes: PoleChart['modes']): PoleChart {
    const [real, imaginary] = [modes.flatMap(({ x }) => x), modes.flatMap(({ y }) => y)];
    const margin = (max([...real, ...imaginary], (part) => Math.abs(part)) || 1) / 7;
    const yExtent = [-margin / 2, Math.max(...imaginary) + margin] as const;
    const xExtent = [Math.min(0, ...real) - margin, Math.max(0, ...real) + margin] as const;
    return { title, modes, boundary: { x: [0, 0], y: yExtent }, xExtent, yExtent };
  }
  return [
    chartOf('Poles', all),
    chartOf(
      'The slow poles',
      all.flatMap((mode) => (mode.isCrowded ? { ...mode, isCrowded: false } : [])),
    ),
  ];
}

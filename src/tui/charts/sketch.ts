import { range } from 'd3-array';
import type { Vec3 } from '../../math/vector.js';
import type { Airframe } from '../../model/platform.js';
import { extentOf } from '../../text/chart-scale.js';
import { figure } from '../../text/wording.js';
import type { Tone } from '../base/tones.js';
import { Canvas, type Dot, type Size } from './canvas.js';

export interface SketchMark {
  readonly letter: string;
  readonly tone: Tone;
  readonly positionBodyM: Vec3;
}

/** Forward, and right (from the top) or down (from the side), in metres from the centre of mass. */
type Outline = readonly (readonly [number, number])[];

const mirrored = (half: Outline): Outline => [
  ...half,
  ...half.toReversed().map(([forward, right]) => [forward, -right] as const),
];

/** Span and chord are the user's; the other proportions are those of a typical airframe of that layout. */
function outlines({ layout, wingSpanM: span, meanChordM: chord }: Airframe, side: 'top' | 'side'): Outline[] {
  const [nose, tail] = layout === 'flying-wing' ? [0.8 * chord, -0.5 * chord] : [0.24 * span, -0.5 * span];
  const radius = 0.04 * span;
  const body = mirrored([[nose, 0], [0.7 * nose, radius], [0.3 * tail, radius], [tail, 0.2 * radius]]); // prettier-ignore
  const fin = (at: number): Outline => [[at + 0.13 * span, 0], [at + 0.05 * span, -0.12 * span], [at, -0.12 * span], [at, 0]]; // prettier-ignore
  if (side === 'side') return [body, fin(layout === 'flying-wing' ? -1.1 * chord : tail)];
  if (layout === 'flying-wing')
    return [mirrored([[nose, 0], [-0.4 * chord, span / 2], [-1.1 * chord, span / 2], [tail, 0]])]; // prettier-ignore
  const surface = (front: number, back: number, root: number, tip: number): Outline[] =>
    [1, -1].map((sign) => [[front, sign * root], [front - 0.15 * (front - back), sign * tip], [back, sign * tip], [back, sign * root]]); // prettier-ignore
  return [
    body,
    ...surface(0.3 * chord, -0.7 * chord, radius, span / 2),
    ...surface(tail + 0.6 * chord, tail, 0.3 * radius, 0.17 * span),
  ];
}

/** To scale, with the nose up from the top and to the right from the side. */
export function sketchLines(
  airframe: Airframe,
  marks: readonly SketchMark[],
  side: 'top' | 'side',
  size: Size,
): string[] {
  const onPage = ([forward, across]: readonly [number, number]): Dot =>
    side === 'top' ? [across, -forward] : [forward, across];
  const paths = outlines(airframe, side).map((outline) => outline.map(onPage));
  const places = marks.map(({ positionBodyM: [x, y, z] }) => onPage([x, side === 'top' ? y : z]));
  const [xs, ys] = range(2).map((axis) => extentOf([[...paths.flat(), ...places].map((dot) => dot[axis])]));
  const canvas = new Canvas(size);
  const dotsPerM = Math.min((canvas.dotsWide - 1) / (xs[1] - xs[0]), (canvas.dotsHigh - 1) / (ys[1] - ys[0]));
  const dotOf = ([x, y]: Dot): Dot => [
    (canvas.dotsWide - 1) / 2 + (x - (xs[0] + xs[1]) / 2) * dotsPerM,
    (canvas.dotsHigh - 1) / 2 + (y - (ys[0] + ys[1]) / 2) * dotsPerM,
  ];
  for (const path of paths) canvas.path(path.map(dotOf), 'faint');
  marks.forEach(({ letter, tone }, index) => canvas.label(dotOf(places[index]), letter, tone));
  canvas.label([canvas.dotsWide, 0], `├──┤ ${figure(6 / dotsPerM, 2)} m`, 'faint');
  return canvas.lines();
}

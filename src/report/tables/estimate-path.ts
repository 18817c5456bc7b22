import type { CoefficientEstimate } from '../../steps/results.js';
import { extentOf, type Extent } from '../../text/chart-scale.js';

/** The x axis runs from 0 to 1. The EKF's flight fills one part of it, and the refinement's iterations another. */
const EKF_PART: Extent = [0.1, 0.58];
const REFINEMENT_PART: Extent = [0.66, 1];

export const PATH_TICKS = [
  { share: 0, label: 'start' },
  { share: 0.36, label: 'EKF' },
  { share: 0.83, label: 'refinement' },
];

export const PATH_EXPLANATION =
  'A regression gives the start, and a rough fit of the manoeuvres improves it. From there the EKF passes through them, as a check: in rough air it is biased, and too sure of itself. The refinement also starts from the rough fit, and fits the coefficients together with the noise and the delays on all the data.';

interface Stretch {
  readonly x: readonly number[];
  readonly y: ArrayLike<number>;
}

/** One coefficient's way through step 3, for the charts of the report and the workbench. */
export interface EstimatePath {
  readonly start: Stretch;
  readonly ekf: Stretch & { readonly band: readonly [low: Float64Array, high: Float64Array] };
  readonly refinement: Stretch;
  /** From each part to the next. */
  readonly links: readonly Stretch[];
  /** One σ either side of the reported value. */
  readonly errorBar: Stretch;
  readonly yExtent: Extent;
}

const spread = ([from, to]: Extent, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / Math.max(1, count - 1));

export function estimatePath({
  start,
  history,
  refinement,
  value,
  sigma,
}: CoefficientEstimate): EstimatePath {
  const [low, high] = [-1, 1].map((side) =>
    history.value.map((estimate, i) => estimate + side * history.sigma[i]),
  );
  const errorBar = { x: [1, 1], y: [value - sigma, value + sigma] };
  // The prior's wide σ in the first seconds would flatten all that follows.
  const settled = [low, high].map((edge) => edge.subarray(edge.length / 8));
  const [least, most] = extentOf([[start], ...settled, refinement, errorBar.y]);
  return {
    start: { x: [0], y: [start] },
    ekf: { x: spread(EKF_PART, history.value.length), y: history.value, band: [low, high] },
    refinement: { x: spread(REFINEMENT_PART, refinement.length), y: refinement },
    links: [
      { x: [0, EKF_PART[0]], y: [start, history.value[0]] },
      { x: [EKF_PART[1], REFINEMENT_PART[0]], y: [history.value[history.value.length - 1], refinement[0]] },
    ],
    errorBar,
    yExtent: [least - (most - least) / 10, most + (most - least) / 10],
  };
}

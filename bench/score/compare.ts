import { groups, mean, sum } from 'd3-array';

/** Of one outage: an error over another that it is compared with. */
export interface Ratio {
  readonly flight: string;
  readonly ratio: number;
}

export const geometricMean = (values: readonly number[]): number => Math.exp(mean(values, Math.log) ?? NaN);

/**
 * The geometric mean, with its 95% interval. The outages of one flight overlap and share its weather, so only whole
 * flights count as independent: the standard error is clustered by flight.
 */
export function pooled(ratios: readonly Ratio[]): { ratio: number; interval: [number, number] } {
  const ratio = geometricMean(ratios.map((each) => each.ratio));
  const flights = groups(ratios, ({ flight }) => flight);
  const scatter = sum(flights, ([, own]) => sum(own, (each) => Math.log(each.ratio / ratio)) ** 2);
  const freedom = flights.length - 1;
  // Student's 97.5% point, to within 6% from three degrees of freedom on.
  const student = 1.96 + 2.4 / freedom + 3 / freedom ** 2;
  const factor = Math.exp((student * Math.sqrt((scatter * flights.length) / freedom)) / ratios.length);
  return { ratio, interval: [ratio / factor, ratio * factor] };
}

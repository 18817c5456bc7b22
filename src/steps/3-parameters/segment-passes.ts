import { copyOf, type Experiments } from '../../fit/experiments.js';
import { differenceQuotients } from '../../fit/fisher.js';
import type { Span } from '../../flight/flight.js';
import type { Innovations } from '../../kalman/innovations.js';
import type { Platform } from '../../model/platform.js';
import { resultsOf, type Team } from '../../tasks/pool.js';
import { SegmentFilter } from '../segments/segment-filter.js';
import { SegmentGradient } from '../segments/segment-gradient.js';
import type { Segment } from '../segments/segments.js';

/** One of the segments, less what is left out of it. */
interface Part {
  readonly segment: number;
  readonly leftOutS: readonly Span[];
}

/** The passes that a likelihood fit asks for, as tasks that threads can share. */
export class SegmentPasses {
  readonly filters: readonly SegmentFilter[];
  private readonly gradients: SegmentGradient[] = [];

  constructor({ platform, segments }: { platform: Platform; segments: readonly Segment[] }) {
    this.filters = segments.map((segment) => new SegmentFilter(platform, segment));
  }

  private filterOf({ segment, leftOutS }: Part): SegmentFilter {
    return Object.assign(this.filters[segment], { leftOutS });
  }

  innovations(part: Part, platform: Platform): Innovations {
    return copyOf(this.filterOf(part).innovations(platform));
  }

  derivative(part: Part, base: Innovations, moved: Platform, step: number): Float32Array {
    return differenceQuotients(base, this.filterOf(part).innovations(moved), step);
  }

  costChanges(part: Part, platform: Platform, moved: readonly Platform[]): number[] | undefined {
    const filter = this.filterOf(part);
    return (this.gradients[part.segment] ??= new SegmentGradient(filter)).changes(platform, moved);
  }
}

/** Some of the team's filters, with what they leave out at present. */
export function experimentsOn(
  team: Team<SegmentPasses>,
  filters: readonly SegmentFilter[],
  blocks: readonly number[],
  platformOf: (values: readonly number[]) => Platform,
): Experiments {
  const parts = filters.map((filter) => ({
    segment: team.own.filters.indexOf(filter),
    leftOutS: filter.leftOutS,
  }));
  return {
    blocks,
    run(values) {
      const platform = platformOf(values);
      return resultsOf(parts.map((part) => team.ask('innovations', part, platform)));
    },
    derivatives: (experiment, base, perturbations) =>
      resultsOf(
        perturbations.map(({ values, step }) =>
          team.ask('derivative', parts[experiment], base, platformOf(values), step),
        ),
      ),
    scores(values, perturbations) {
      const [platform, moved] = [platformOf(values), perturbations.map((each) => platformOf(each.values))];
      const changes = resultsOf(parts.map((part) => team.ask('costChanges', part, platform, moved)));
      if (!changes.every((each) => each !== undefined)) return undefined;
      return changes.map((each) => each.map((change, k) => -change / perturbations[k].step));
    },
  };
}

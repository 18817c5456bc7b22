import { range } from 'd3-array';
import { copyOf, type Experiments } from '../../fit/experiments.js';
import { differenceQuotients } from '../../fit/fisher.js';
import type { Span } from '../../flight/flight.js';
import type { Innovations } from '../../kalman/innovations.js';
import type { Platform } from '../../model/platform.js';
import { resultsOf, type Team } from '../../tasks/pool.js';
import { PairedPasses, type RecordedStretch } from '../segments/paired-passes.js';
import { SegmentFilter } from '../segments/segment-filter.js';
import type { Segment } from '../segments/segments.js';

/** One of the segments, less what is left out of it. */
interface Part {
  readonly segment: number;
  readonly leftOutS: readonly Span[];
}

/** The point at which derivatives are taken. */
interface Base extends Part {
  readonly platform: Platform;
  readonly innovations: Innovations;
}

interface Moved {
  readonly platform: Platform;
  readonly step: number;
}

/** The passes that a likelihood fit asks for, as tasks that threads can share. */
export class SegmentPasses {
  readonly filters: readonly SegmentFilter[];
  /** Of one segment at a time, since its buffers are large. */
  private pair?: PairedPasses;
  private last?: { readonly base: Base; readonly recorded?: readonly RecordedStretch[] };

  constructor({ platform, segments }: { platform: Platform; segments: readonly Segment[] }) {
    this.filters = segments.map((segment) => new SegmentFilter(platform, segment));
  }

  private filterOf({ segment, leftOutS }: Part): SegmentFilter {
    this.filters.forEach((filter, index) => index !== segment && filter.release());
    return Object.assign(this.filters[segment], { leftOutS });
  }

  innovations(part: Part, platform: Platform): Innovations {
    return copyOf(this.filterOf(part).innovations(platform));
  }

  /** For one or two parameters. */
  derivatives(base: Base, moved: readonly Moved[]): Float32Array[] {
    const filter = this.filterOf(base);
    if (this.pair?.passes !== filter) this.pair = new PairedPasses(filter);
    const { pair } = this;
    if (this.last?.base !== base) this.last = { base, recorded: pair.record(base.platform) };
    const { recorded } = this.last;
    const both =
      recorded && pair.innovations(recorded, [moved[0].platform, moved[moved.length - 1].platform]);
    return moved.map(({ platform, step }, lane) =>
      differenceQuotients(base.innovations, both?.[lane] ?? filter.innovations(platform), step),
    );
  }
}

/** The team's filters, with what they leave out at present. */
export function experimentsOn(
  team: Team<SegmentPasses>,
  blocks: readonly number[],
  platformOf: (values: readonly number[]) => Platform,
): Experiments {
  const parts = team.own.filters.map(({ leftOutS }, segment) => ({ segment, leftOutS }));
  return {
    blocks,
    run(values) {
      const platform = platformOf(values);
      return resultsOf(parts.map((part) => team.ask('innovations', part, platform)));
    },
    derivatives(experiment, values, innovations, perturbations) {
      const base = { ...parts[experiment], platform: platformOf(values), innovations };
      const moved = perturbations.map((each) => ({ platform: platformOf(each.values), step: each.step }));
      return resultsOf(
        range(0, moved.length, 2).map((first) =>
          team.ask('derivatives', base, moved.slice(first, first + 2)),
        ),
      ).flat();
    },
  };
}

import { mean, median, range, sum } from 'd3-array';
import { isWithin } from '../../flight/spans.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { airspeedAt } from '../segments/segments.js';
import type { Split } from './uncertainty.js';

/** Fewer blocks than this on one side are a manoeuvre, which the jackknife has judged already. */
const LEAST_BLOCKS = 3;

interface Block {
  readonly flight: string;
  readonly airspeedMps: number;
  /** The mean square of the changes of rate. */
  readonly liveliness: number;
}

/** How the aircraft flew in each of `count` equal parts of what the filter uses. */
function blocksOf(filter: SegmentFilter, count: number): Block[] {
  const { reference, epochs } = filter.segment;
  const usedS = filter.usedS();
  const used = epochs.filter((epoch) => isWithin(usedS, epoch.timeS));
  return range(count).map((block) => {
    const part = used.slice(...[block, block + 1].map((edge) => Math.round((edge * used.length) / count)));
    const airspeedMps = mean(part, ({ timeS }) => airspeedAt(filter.segment, timeS));
    const liveliness = mean(part.slice(2), ({ imu }, i) =>
      sum([3, 4, 5], (axis) => (imu[axis] - part[i].imu[axis]) ** 2),
    );
    return { flight: reference.name, airspeedMps: airspeedMps ?? 0, liveliness: liveliness ?? 0 };
  });
}

/** The ways to divide the flights in two on which a true model would give the same coefficients. */
export function splitsOf(filters: readonly SegmentFilter[], blockCounts: readonly number[]): Split[] {
  const blocks = filters.flatMap((filter, i) => blocksOf(filter, blockCounts[i]));
  const halves = (between: string, read: (block: Block) => number): Split => {
    const middle = median(blocks, read) as number;
    return { between, isInside: (block) => read(blocks[block]) < middle };
  };
  const splits = [
    halves('slow and fast flight', ({ airspeedMps }) => airspeedMps),
    halves('gentle and hard manoeuvres', ({ liveliness }) => liveliness),
    ...[...new Set(blocks.map(({ flight }) => flight))].map((flight): Split => ({
      between: 'the flights',
      isInside: (block) => blocks[block].flight === flight,
    })),
  ];
  return splits.filter(({ isInside }) => {
    const inside = range(blocks.length).filter(isInside).length;
    return Math.min(inside, blocks.length - inside) >= LEAST_BLOCKS;
  });
}

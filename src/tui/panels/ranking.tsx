import { max } from 'd3-array';
import type { ReactElement } from 'react';
import type { RankedCoefficient } from '../../sensitivity/result.js';
import { linearScale } from '../../text/chart-scale.js';
import { decimal, percent } from '../../text/wording.js';
import { intervalBar } from '../charts/bars.js';
import { horizontalAxis } from '../charts/plot.js';
import { Panel } from '../components/layout.js';
import { figures, Table, type Filler, type TableColumn } from '../components/table.js';
import { useCursor } from '../state/use-workbench.js';
import { NAME_COLUMNS } from './changes.js';

const indexText = (value: number, isZero: boolean): string => (isZero ? '≈0' : decimal(value, 3));

const INDEX_COLUMNS: readonly TableColumn<RankedCoefficient>[] = [
  figures(
    '±',
    ({ totalInterval: [low, high], totalIsZero }) =>
      totalIsZero ? '' : decimal(Math.max(0.001, (high - low) / 2), 3),
    'faint',
  ),
  figures('first', (row) => indexText(row.firstOrder, row.firstOrderIsZero)),
];

interface RankingProps<Item> {
  readonly title: string;
  readonly items: readonly Item[];
  /** Absent: nothing is selected. */
  readonly cursor?: string;
  readonly details?: readonly TableColumn<Item>[];
}

export function Ranking<Item extends RankedCoefficient>({
  title,
  items,
  cursor = '',
  details = INDEX_COLUMNS,
}: RankingProps<Item>): ReactElement {
  const selected = useCursor(cursor, items.length);
  const bars: Filler<Item> = (width) => {
    const scale = linearScale(
      [0, max(items, (row) => row.totalInterval[1]) || 1],
      Math.min(8, Math.floor(width / 5)),
    );
    const cell = ({ total, totalInterval: [low, high], influentialAndPoorlyKnown: stands }: Item): string =>
      intervalBar(
        scale.share(total),
        [scale.share(low), scale.share(high)],
        width,
        stands ? 'warning' : 'accent',
      );
    return { title: horizontalAxis(scale, width)[1].padEnd(width), isPicture: true, cell };
  };
  const sigmaText = ({ relativeSigma, influentialAndPoorlyKnown: stands }: Item): string =>
    `${relativeSigma === undefined ? '' : percent(relativeSigma)}${stands ? '!' : ' '}`;
  const columns: (TableColumn<Item> | Filler<Item>)[] = [
    ...NAME_COLUMNS,
    bars,
    figures(
      'total',
      (row) => indexText(row.total, row.totalIsZero),
      (row) => (row.totalIsZero ? 'faint' : 'plain'),
    ),
    ...details,
    { ...figures('its σ ', sigmaText), warns: (row) => row.influentialAndPoorlyKnown },
  ];
  return (
    <Panel
      title={`${title} (Sobol index)`}
      note="├●┤ total with 95% interval  ! influential and poorly known"
    >
      <Table columns={columns} items={items} selected={cursor ? selected : undefined} />
    </Panel>
  );
}

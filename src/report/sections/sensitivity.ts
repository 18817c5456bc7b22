import type { Outcome } from '../../review/outcome.js';
import type { PerturbationResult, PerturbationRow } from '../../review/result.js';
import type { CoefficientSensitivity } from '../../sensitivity/result.js';
import { decimal, metres } from '../../text/wording.js';
import { barChart } from '../charts/bar-chart.js';
import { legend } from '../charts/figure.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { aside, code, grid, numeric, table, type Column } from '../html/page.js';
import { knownTo, sensitivityPreamble } from '../tables/sensitivity-output.js';
import { flightTitle } from './flight-charts.js';

const rankChart = (title: string, entries: readonly CoefficientSensitivity[]): Markup =>
  barChart({
    title,
    xTitle: 'share of the variance',
    keys: [],
    noteTitles: ['total', 'known to'],
    extent: [0, Math.max(0.01, ...entries.map(({ totalInterval }) => totalInterval[1]))],
    rows: entries.map((entry) => ({
      label: entry.name,
      bars: [
        {
          value: entry.total,
          interval: entry.totalInterval,
          tone: entry.influentialAndPoorlyKnown ? 'second' : 'first',
        },
        { value: entry.firstOrder, interval: entry.firstOrderInterval, tone: 'grey' },
      ],
      notes: [
        entry.totalIsZero ? '~0' : decimal(entry.total, 3),
        `${entry.influentialAndPoorlyKnown ? '! ' : ''}${knownTo(entry)}`,
      ],
    })),
  });

function perturbationPart(
  outcome: Outcome,
  { flight, nominalM, reestimatedNominalM, rows }: PerturbationResult,
): Markup {
  const error = (errorM?: number): string => (errorM === undefined ? 'diverged' : metres(errorM));
  const pair = (title: string, key: 'reestimated' | 'held'): Column<PerturbationRow>[] => [
    numeric(`${title}, +20%`, (row) => error(row[key].plusM)),
    numeric(`${title}, −20%`, (row) => error(row[key].minusM)),
  ];
  return markup`<h3>The outage with one coefficient 20% wrong</h3>
    <p>${flightTitle(outcome, flight)}: the VDM's largest error. With the calibrated values it is
    <b>${error(reestimatedNominalM)}</b> re-estimated and <b>${metres(nominalM)}</b> held.</p>
    ${table(rows, [
      { title: 'Coefficient', cell: ({ name }) => code(name) },
      { title: 'Influence', cell: ({ influence, load }) => `${influence}, on ${load}` },
      ...pair('Re-estimated', 'reestimated'),
      ...pair('Held', 'held'),
    ])}
    ${aside('Re-estimated: the filter refines all coefficients while it has GNSS, and is told that this one is 20% uncertain. Held: the wrong value stays, though the other states may make up for it. One outage is one draw, so a wrong value can do better by luck.')}`;
}

export function sensitivitySection(outcome: Outcome): Content {
  const { sensitivity, perturbation } = outcome;
  return [
    aside(
      `Sobol indices. ${sensitivityPreamble(sensitivity).join(' ')} ~0 cannot be told from zero; "known to" is σ over the value.`,
    ),
    legend([
      { label: 'total', tone: 'first', stroke: 'fill' },
      { label: 'total, influential and poorly known (!)', tone: 'second', stroke: 'fill' },
      { label: 'first order', tone: 'grey', stroke: 'fill' },
    ]),
    grid(2, [rankChart('Forces', sensitivity.forces), rankChart('Moments', sensitivity.moments)]),
    perturbation && perturbationPart(outcome, perturbation),
  ];
}

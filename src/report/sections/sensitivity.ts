import { describeRankedOutage } from '../../review/explain-ranking.js';
import type { Outcome, PerturbationResult } from '../../review/result.js';
import type { RankedCoefficient, SensitivityResult } from '../../sensitivity/result.js';
import { decimal, metres } from '../../text/wording.js';
import { barChart } from '../charts/bar-chart.js';
import { legend } from '../charts/figure.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, grid, table } from '../html/page.js';
import { perturbationColumns } from '../tables/result-tables.js';
import { outageErrorText } from '../../review/explain-outage.js';
import { knownTo, METRES_LEGEND, sensitivityPreamble } from '../tables/sensitivity-output.js';
import { flightTitle } from './flight-charts.js';

const rankChart = (title: string, entries: readonly RankedCoefficient[]): Markup =>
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

function navigationPart({ navigation, navigationOutage }: SensitivityResult): Content {
  if (!navigation || !navigationOutage) return undefined;
  const { budget } = navigationOutage;
  const others = budget
    ? ([
        ['change of wind', budget.windM],
        ['heading', budget.headingM],
      ] as const)
    : [];
  const inMetres = barChart({
    title: 'How far the track moves',
    xTitle: 'metres',
    keys: [],
    noteTitles: ['20% off', 'σ off'],
    extent: [
      0,
      Math.max(
        1,
        ...navigation.flatMap((entry) => [entry.usualM, entry.calibratedM]),
        ...others.map(([, lengthM]) => lengthM),
      ),
    ],
    rows: [
      ...navigation.map(({ name, usualM, calibratedM }) => ({
        label: name,
        bars: [
          { value: usualM, tone: 'grey' },
          { value: calibratedM, tone: 'third' },
        ] as const,
        notes: [metres(usualM), metres(calibratedM)],
      })),
      ...others.map(([label, value]) => ({
        label,
        bars: [{ value, tone: 'ink' }] as const,
        notes: ['', metres(value)],
      })),
    ],
  });
  return markup`<h3>What costs metres</h3>
    ${describeRankedOutage(navigationOutage).map((paragraph) => markup`<p>${paragraph}</p>`)}
    ${grid(2, [rankChart('Navigation: Sobol indices, for errors of 20%', navigation), inMetres])}
    ${footnote(`${METRES_LEGEND} The figures come from the filter's slopes in one replay of the outage. With --large-errors, the six costliest coefficients are flown for "20% off".`)}`;
}

function perturbationPart(outcome: Outcome, result: PerturbationResult): Markup {
  const { flight, nominalM, reestimatedNominalM, rows } = result;
  return markup`<h3>The outage with one coefficient 20% wrong</h3>
    <p>${flightTitle(outcome, flight)}: the VDM's largest error. With the calibrated values it is
    <b>${outageErrorText(reestimatedNominalM)}</b> refined and <b>${metres(nominalM)}</b> held.</p>
    ${table(rows, perturbationColumns(result))}
    ${footnote('Refined: the filter refines all coefficients while it has GNSS, and is told that this one is 20% uncertain. Held: the wrong value stays, though the other states may make up for it. One outage is one draw, so a wrong value can do better by luck.')}`;
}

export function sensitivitySection(outcome: Outcome): Content {
  const { sensitivity, perturbation } = outcome;
  return [
    legend([
      { label: 'total', tone: 'first', stroke: 'fill' },
      { label: 'total, influential and poorly known (!)', tone: 'second', stroke: 'fill' },
      { label: 'first order', tone: 'grey', stroke: 'fill' },
    ]),
    navigationPart(sensitivity),
    markup`<h3>What drives the forces and moments</h3>`,
    footnote(
      `Sobol indices. ${sensitivityPreamble(sensitivity).join(' ')} ~0 cannot be told from zero; "known to" is σ over the value.`,
    ),
    grid(2, [rankChart('Forces', sensitivity.forces), rankChart('Moments', sensitivity.moments)]),
    perturbation && perturbationPart(outcome, perturbation),
  ];
}

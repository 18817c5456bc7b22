import { describeEvidence, kindsText, lengthsText } from '../../review/explain-evidence.js';
import { countedOutages } from '../../steps/4-outage/evidence.js';
import type { Evidence, FlownOutage, OutageResult } from '../../steps/results.js';
import { counted, decimal, metres } from '../../text/wording.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, table, tile } from '../html/page.js';
import { BAND_COLUMNS, bandRows, boundCurves, GAP_COLUMNS } from '../tables/result-tables.js';

// All outages together. These parts need no calibration.

export function evidenceTiles({ headline, boundM, durationS }: Evidence): Markup[] {
  const { vdm, deadReckoning, autopilot, outages, real } = headline;
  const both = ({ medianM, worstM }: typeof vdm): string =>
    outages > 1 ? `${metres(medianM)}, ${metres(worstM)}` : metres(worstM);
  const figures = outages > 1 ? 'median, worst' : 'largest error';
  return [
    tile(both(vdm), `VDM: ${figures} in ${kindsText(headline)} of ${lengthsText(headline)}`, 'first'),
    ...(deadReckoning ? [tile(both(deadReckoning), 'dead reckoning', 'third')] : []),
    ...(autopilot && real === outages ? [tile(both(autopilot), 'autopilot')] : []),
    tile(metres(boundM), `for ${decimal(durationS, 0)} s, 19 times in 20`),
  ];
}

function bandChart(evidence: Evidence, outages: readonly FlownOutage[]): Markup {
  const { bound, median, sigma, gaps, requirement } = boundCurves(evidence, outages);
  const cuts = outages.flatMap(({ largestM }) => largestM?.vdm ?? []);
  return lineChart({
    title: "The VDM's largest horizontal error against the time without GNSS",
    xTitle: 'time without GNSS (s)',
    yTitle: 'error (m)',
    columns: 1,
    height: 340,
    curves: [
      { ...bound, band: [bound.y.map(() => 0), bound.y], tone: 'first', label: '19 times in 20' },
      ...cuts.map((y, i): Curve => ({
        x: y.map((_, row) => row + 1),
        y,
        tone: 'grey',
        stroke: 'thin',
        label: i === 0 ? counted(cuts.length, 'test outage') : undefined,
      })),
      { ...sigma, tone: 'first', stroke: 'dashed', label: 'predicted σ' },
      { ...median, tone: 'ink', label: 'median' },
      ...(gaps.x.length > 0
        ? [{ ...gaps, tone: 'ink', stroke: 'dots', label: 'end of a real gap' } as const]
        : []),
      ...(requirement ? [{ ...requirement, tone: 'second', label: 'requirement' } as const] : []),
    ],
  });
}

export function evidencePart({
  evidence,
  flown,
  gaps,
}: Pick<OutageResult, 'evidence' | 'flown' | 'gaps'>): Content {
  if (!evidence) return markup`<p>${describeEvidence(evidence)}</p>`;
  const left = flown.length - evidence.counted;
  return [
    markup`<h3>All outages together</h3>`,
    bandChart(evidence, countedOutages(flown).outages),
    table(bandRows(evidence), BAND_COLUMNS),
    footnote([
      'Outages that overlap met the same wind, so they count as fewer. The bound is the predicted σ, scaled by the errors seen and widened where they are few. Within a real gap the error is taken to have grown as its σ did.',
      left > 0 && ` Not counted: ${counted(left, 'outage')} on data that calibrated or that have a fault.`,
    ]),
    gaps.length > 0 &&
      markup`<h3>Real gaps in GNSS</h3>${footnote('How far each was from the first fix that came back, horizontally.')}${table(gaps, GAP_COLUMNS)}`,
  ];
}

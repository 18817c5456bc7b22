import type { FC } from 'react';
import { BAND_COLUMNS, bandRows, boundCurves } from '../../report/tables/result-tables.js';
import { describeEvidence } from '../../review/explain-evidence.js';
import { countedOutages } from '../../steps/4-outage/evidence.js';
import type { Evidence, FlownOutage } from '../../steps/results.js';
import { counted } from '../../text/wording.js';
import type { Curve } from '../charts/plot.js';
import { PlotPanel } from '../components/charts.js';
import { Panel, Row } from '../components/layout.js';
import { Scroll } from '../components/scroll.js';
import { Table } from '../components/table.js';
import { Paragraphs } from '../components/text.js';
import type { Page } from '../shell/stage-frame.js';

const BoundPanel: FC<{ readonly evidence: Evidence; readonly flown: readonly FlownOutage[] }> = ({
  evidence,
  flown,
}) => {
  const { bound, median, sigma, gaps, requirement } = boundCurves(evidence, countedOutages(flown).outages);
  const curves: Curve[] = [
    ...(requirement ? [{ ...requirement, tone: 'second', mark: 'R', label: 'required' } as const] : []),
    { ...sigma, tone: 'accent', stroke: 'dashed', label: 'σ' },
    { ...median, tone: 'plain', label: 'median' },
    { ...bound, tone: 'accent', label: '19 in 20' },
    ...gaps.x.map((x, i): Curve => ({
      x: [x],
      y: [gaps.y[i]],
      tone: 'warning',
      mark: '●',
      label: i ? undefined : 'real gap',
    })),
  ];
  const titles = { xTitle: 'time without GNSS (s)', yTitle: "the VDM's largest horizontal error (m)" };
  return (
    <PlotPanel title="All outages" note={counted(evidence.counted, 'outage')} curves={curves} {...titles} />
  );
};

/** The band, and what it means. A roomy window holds both on one page. */
export function evidencePages(evidence: Evidence, flown: readonly FlownOutage[], isRoomy: boolean): Page[] {
  const chart = <BoundPanel evidence={evidence} flown={flown} />;
  const words = (
    <Panel title="What the outages show">
      <Scroll name="evidence">
        <Paragraphs texts={describeEvidence(evidence)} />
      </Scroll>
    </Panel>
  );
  if (!isRoomy)
    return [
      { title: 'All', body: chart },
      { title: 'Bound', scrolls: 'evidence', body: words },
    ];
  const body = (
    <>
      {chart}
      <Row size={13}>
        {words}
        <Panel title="By length" size={58}>
          <Table columns={BAND_COLUMNS} items={bandRows(evidence)} />
        </Panel>
      </Row>
    </>
  );
  return [{ title: 'All', scrolls: 'evidence', body }];
}

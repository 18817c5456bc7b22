import { ProgressBar } from '@inkjs/ui';
import { useEffect, useState, type FC } from 'react';
import { STAGE_TITLES } from '../../pipeline/stages.js';
import { Panel, Row } from '../components/layout.js';
import { Faint, Item, Say, Strong } from '../components/text.js';
import { duration } from '../../text/wording.js';
import { stageName } from './catalogue.js';
import type { Job } from '../state/session.js';
import { Busy } from './frame.js';

/** What the running stage has done so far. */
export const ActivityLog: FC<{ readonly job: Job }> = ({ job: { stage, activities } }) => (
  <Panel title={`Running stage ${stageName(stage)}`} note="you can look at other stages meanwhile">
    {activities.slice(-12, -1).map((activity, row) => (
      <Item key={row} mark="✓" tone="good" indent={2}>
        <Faint>{activity}</Faint>
      </Item>
    ))}
    <Item mark="»" tone="accent" indent={2}>
      {activities.at(-1) ?? 'starting'}
    </Item>
  </Panel>
);

export const ProgressLine: FC<{ readonly job: Job }> = ({
  job: { stage, activities, share, endsMs = 0 },
}) => {
  const [nowMs, setNowMs] = useState(() => performance.now());
  useEffect(() => {
    const timer = setInterval(() => setNowMs(performance.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <Row>
      <Busy />
      <Row marginRight={1}>
        <Say wrap="truncate">
          <Strong>{STAGE_TITLES[stage]}</Strong>: {activities.at(-1) ?? 'starting'}
        </Say>
      </Row>
      <Row flexGrow={0} flexBasis="22%">
        <ProgressBar value={100 * share} />
      </Row>
      <Say>{`${Math.floor(100 * share)}%`.padStart(5)}</Say>
      <Faint>{(endsMs > nowMs ? `${duration((endsMs - nowMs) / 1000)} left` : '').padStart(12)}</Faint>
    </Row>
  );
};

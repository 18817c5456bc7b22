import type { FC } from 'react';
import { STAGES } from '../../pipeline/stages.js';
import { Column, Panel, Row } from '../components/layout.js';
import { Line } from '../components/text.js';
import { digestOf, stageName } from './catalogue.js';
import { useSession } from '../state/use-session.js';

const STATUSES = {
  pending: ['faint', '· pending'],
  running: ['accent', '» running'],
  done: ['good', '✓ done'],
  doubtful: ['warning', '! done'],
  'out-of-date': ['warning', 'out of date'],
  failed: ['bad', '✗ failed'],
} as const;

/** Each holds its title or "out of date", and together they fill the narrowest window. */
const NARROW_WIDTHS = [14, 12, 14, 12, 15, 12];

/** All six stages: cards in a large window, else two rows. */
export const StageBar: FC = () => {
  const { session, isRoomy } = useSession();
  const cells = STAGES.map((stage, index) => {
    const { status, headline } = digestOf(session, stage);
    const [tone, text] = STATUSES[status];
    const isShown = stage === session.stage;
    return isRoomy ? (
      <Panel key={stage} title={stageName(stage)} hasFocus={isShown}>
        <Line tone={tone}>{text}</Line>
        <Line tone="faint">{headline}</Line>
      </Panel>
    ) : (
      <Column key={stage} flexBasis={NARROW_WIDTHS[index]}>
        <Line tone={isShown ? 'selected' : 'strong'}>{` ${stageName(stage).replace('VDM p', 'P')} `}</Line>
        <Line tone={tone}> {text}</Line>
      </Column>
    );
  });
  return <Row size={isRoomy ? 4 : 2}>{cells}</Row>;
};

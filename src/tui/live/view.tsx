import { Box } from 'ink';
import type { FC } from 'react';
import type { Finding } from '../../errors/finding.js';
import { factsOf, type SensorHealth, type Status } from '../../live/status.js';
import { decimal } from '../../text/wording.js';
import type { Tone } from '../base/tones.js';
import type { Size } from '../charts/canvas.js';
import type { Curve } from '../charts/plot.js';
import { PlotPanel } from '../components/charts.js';
import { Centred, Column, Panel, Row } from '../components/layout.js';
import { Facts, Faint, Key, Line, Say, Strong } from '../components/text.js';

/** In metres from the first position. */
export interface Trail {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface LiveViewProps {
  readonly title: string;
  readonly size: Size;
  readonly status?: Status;
  readonly own: Trail;
  readonly reference: Trail & { readonly name?: string };
  /** The newest last. */
  readonly findings: readonly Finding[];
}

const STATE_TONES: Record<SensorHealth['state'], Tone> = {
  sound: 'good',
  silent: 'warning',
  'set aside': 'bad',
  'not used': 'faint',
};
const SIDE_COLUMNS = 40;
const TOLD_ROWS = 3;

export const LiveView: FC<LiveViewProps> = ({ title, size, status, own, reference, findings }) => {
  const curves: Curve[] = [
    {
      ...reference,
      tone: 'second',
      stroke: 'dashed',
      label: reference.name,
      mark: reference.name?.[0].toUpperCase(),
    },
    { ...own, tone: 'accent', label: 'navigator', mark: 'N' },
  ];
  return (
    <Box flexDirection="column" {...size}>
      <Line>
        <Strong>{title}</Strong>
        <Faint>{status ? `  ${decimal(status.timeS, 0)} s  ` : '  '}</Faint>
        <Key>q</Key>
        <Faint> quits</Faint>
      </Line>
      <Row>
        {own.x.length > 0 ? (
          <PlotPanel title="Tracks" kind="map" curves={curves.filter(({ x }) => x.length > 0)} />
        ) : (
          <Panel title="Tracks">
            <Centred>There is no position yet.</Centred>
          </Panel>
        )}
        <Column size={SIDE_COLUMNS}>
          <Panel title="Solution">
            <Facts rows={status ? factsOf(status) : [['link', 'waiting']]} />
          </Panel>
          <Panel title="Sensors" size={(status?.sensors.length ?? 1) + 2}>
            <Facts
              rows={
                status?.sensors.map(({ name, state }) => [
                  name,
                  <Say tone={STATE_TONES[state]}>{state}</Say>,
                ]) ?? []
              }
            />
          </Panel>
        </Column>
      </Row>
      <Column size={TOLD_ROWS}>
        {findings.slice(-TOLD_ROWS).map(({ severity, message }, row) => (
          <Line key={row} tone={severity === 'note' ? 'faint' : 'warning'}>
            {message}
          </Line>
        ))}
      </Column>
    </Box>
  );
};

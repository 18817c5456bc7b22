import { Box } from 'ink';
import type { FC } from 'react';
import { gravestFirst, type Finding } from '../../errors/finding.js';
import { Item, Strong } from './text.js';

const MARKS = { failure: ['✗', 'bad'], warning: ['!', 'warning'], note: ['i', 'faint'] } as const;

export const FindingList: FC<{ readonly findings: readonly Omit<Finding, 'code'>[] }> = ({ findings }) =>
  findings.toSorted(gravestFirst).map(({ severity, flight, message, cure }, index) => (
    <Box key={index} flexDirection="column" marginTop={index ? 1 : 0}>
      <Item mark={MARKS[severity][0]} tone={MARKS[severity][1]} indent={2}>
        <Strong>{flight && `${flight}: `}</Strong>
        {message}
      </Item>
      {cure?.split('\n').map((line, row) => (
        <Item key={row} mark={row ? '' : '  →'} tone="accent" indent={4}>
          {line.trim()}
        </Item>
      ))}
    </Box>
  ));

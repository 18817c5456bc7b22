import { Box, Text, Transform, type TextProps } from 'ink';
import { Children, type FC, type PropsWithChildren, type ReactNode } from 'react';
import { plain } from '../../text/terminal-text.js';
import { styleOf, type Tone } from '../base/tones.js';

type SayProps = PropsWithChildren<{ readonly tone?: Tone; readonly wrap?: TextProps['wrap'] }>;

export const oneLine = (text: string): string => plain(text.replace(/[\t\n]/g, ' '));

/** All text goes through here, so that none from a file can steer the terminal. */
export const Say: FC<SayProps> = ({ tone = 'plain', wrap, children }) => (
  <Text {...styleOf(tone)} wrap={wrap}>
    {Children.map(children, (child) => (typeof child === 'string' ? oneLine(child) : child))}
  </Text>
);

export const Faint: FC<SayProps> = (props) => <Say tone="faint" {...props} />;
export const Strong: FC<SayProps> = (props) => <Say tone="strong" {...props} />;
export const Key: FC<SayProps> = (props) => <Say tone="key" {...props} />;

/** One row, cut off where it is too long. */
export const Line: FC<SayProps> = (props) => (
  <Box height={1} flexShrink={0}>
    <Say wrap="truncate" {...props} />
  </Box>
);

/** Ink leaves a space at the start of a row that follows a full one. */
export const Paragraph: FC<SayProps> = (props) => (
  <Transform transform={(row, index) => (index > 0 ? row.replace(/^((?:\p{Cc}\[\d+m)*) /u, '$1') : row)}>
    <Say {...props} />
  </Transform>
);

type ItemProps = PropsWithChildren<{
  readonly mark?: ReactNode;
  readonly indent: number;
  readonly tone?: Tone;
}>;

/** A paragraph that hangs beside its mark. */
export const Item: FC<ItemProps> = ({ mark, indent, tone, children }) => (
  <Box flexShrink={0}>
    <Box width={indent} flexShrink={0}>
      <Say tone={tone}>{mark}</Say>
    </Box>
    <Paragraph>{children}</Paragraph>
  </Box>
);

/** Labels with their values, aligned. */
export const Facts: FC<{
  readonly rows: readonly (readonly [string, ReactNode])[];
  readonly tone?: Tone;
}> = ({ rows, tone = 'faint' }) => {
  const indent = Math.max(0, ...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, value], row) => (
    <Item key={row} mark={label} indent={indent} tone={tone}>
      {value}
    </Item>
  ));
};

export const Paragraphs: FC<{ readonly texts: readonly ReactNode[] }> = ({ texts }) => (
  <Box flexDirection="column" flexShrink={0} gap={1}>
    {texts.map((text, index) => (
      <Paragraph key={index}>{text}</Paragraph>
    ))}
  </Box>
);

import { Box, type BoxProps } from 'ink';
import type { FC, PropsWithChildren } from 'react';
import { styleOf } from '../base/tones.js';
import { useSize } from './picture.js';
import { Faint, Say } from './text.js';

/** `size` is in cells along the parent's direction. Boxes without one share what is left. */
type PartProps = PropsWithChildren<BoxProps & { readonly size?: number }>;

export const Row: FC<PartProps> = ({ size, ...props }) => (
  <Box flexGrow={size === undefined ? 1 : 0} flexShrink={0} flexBasis={size ?? 0} {...props} />
);

export const Column: FC<PartProps> = (props) => <Row flexDirection="column" {...props} />;

type PanelProps = PartProps & { readonly title: string; readonly note?: string; readonly hasFocus?: boolean };

/** A rounded box with a title in its top edge, and a note in its bottom edge. */
export const Panel: FC<PanelProps> = ({ title, note, hasFocus, children, ...props }) => {
  const [inside, { width, height }] = useSize();
  const { color, dimColor } = styleOf(hasFocus ? 'accent' : 'faint');
  return (
    <Column borderStyle="round" borderColor={color} borderDimColor={dimColor} paddingX={1} {...props}>
      <Row size={1} marginTop={-1}>
        <Say tone={hasFocus ? 'selected' : 'strong'} wrap="truncate">{` ${title} `}</Say>
      </Row>
      <Box
        ref={inside}
        flexDirection="column"
        flexGrow={1}
        flexBasis={'flexBasis' in props ? undefined : 0}
        overflowY="hidden"
      >
        {children}
      </Box>
      {/* By the measured height, since the layout may round a box's size and the next one's place differently. */}
      <Box position="absolute" marginTop={height} width={width} justifyContent="flex-end">
        <Faint wrap="truncate">{note && ` ${note} `}</Faint>
      </Box>
    </Column>
  );
};

/** A few lines in the middle of an otherwise empty room. */
export const Centred: FC<PartProps> = ({ children, ...props }) => (
  <Column justifyContent="center" alignItems="center" {...props}>
    {typeof children === 'string' ? <Say>{children}</Say> : children}
  </Column>
);

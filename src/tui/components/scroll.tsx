import { Box } from 'ink';
import type { FC, PropsWithChildren } from 'react';
import { scrollBar } from '../charts/bars.js';
import { useCursor } from '../state/use-workbench.js';
import { Row } from './layout.js';
import { Painted, useSize } from './picture.js';

/** Content of any height, moved by the cursor of this name. */
export const Scroll: FC<PropsWithChildren<{ readonly name: string }>> = ({ name, children }) => {
  const [[view, { height }], [content, whole]] = [useSize(), useSize()];
  const top = useCursor(name, whole.height - height + 1);
  return (
    <Row>
      <Box ref={view} flexGrow={1} flexBasis={0} overflowY="hidden">
        <Box ref={content} flexDirection="column" position="absolute" width="100%" marginTop={-top}>
          {children}
        </Box>
      </Box>
      {/* Also kept free without a bar, or the text would wrap anew when one appears, which takes a further frame. */}
      <Row size={2} justifyContent="flex-end">
        <Painted rows={scrollBar(top, whole.height, height)} />
      </Row>
    </Row>
  );
};

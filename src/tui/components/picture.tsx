import { Box, measureElement, Transform, type DOMElement } from 'ink';
import { useLayoutEffect, useRef, useState, type FC, type RefObject } from 'react';
import type { Size } from '../charts/canvas.js';

/** The room that the layout gives the box with this ref. It is empty until the box is first laid out. */
export function useSize(): [RefObject<DOMElement | null>, Size] {
  const box = useRef<DOMElement>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const measured = measureElement(box.current as DOMElement);
    if (measured.width !== size.width || measured.height !== size.height) setSize(measured);
  });
  return [box, size];
}

/** Painted rows. They stand in for blank ones, since Ink takes long to measure braille. */
export const Painted: FC<{ readonly rows: readonly string[] }> = ({ rows }) => (
  <Transform transform={(_, row) => rows[row] ?? ''}>{rows.map(() => ' ').join('\n')}</Transform>
);

/** Fills the room that it is given with a drawing. */
export const Picture: FC<{ readonly draw: (size: Size) => readonly string[] }> = ({ draw }) => {
  const [box, size] = useSize();
  return (
    <Box ref={box} flexGrow={1} flexBasis={0}>
      <Painted rows={size.width * size.height > 0 ? draw(size).slice(0, size.height) : []} />
    </Box>
  );
};

import type { FC } from 'react';
import { plotLines, type PlotSpec } from '../charts/plot.js';
import { Panel } from './layout.js';
import { Picture } from './picture.js';

export const Plot: FC<PlotSpec> = (spec) => <Picture draw={(size) => plotLines(spec, size)} />;

export const PlotPanel: FC<PlotSpec & { readonly title: string; readonly note?: string }> = ({
  title,
  note,
  ...spec
}) => (
  <Panel title={title} note={note}>
    <Plot {...spec} />
  </Panel>
);

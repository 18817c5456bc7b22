import { InputError } from '../../errors/input-error.js';
import { usualAnalysis } from '../../handling/analyse.js';
import { stabilityText } from '../../handling/words.js';
import type { Outcome } from '../../review/result.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { code, footnote, grid, table } from '../html/page.js';
import {
  performanceCharts,
  POLE_AXES,
  poleCharts,
  type BandChart,
  type PoleChart,
} from '../tables/analysis-charts.js';
import {
  balanceTable,
  conditionText,
  DERIVATIVE_COLUMNS,
  derivativeRows,
  DERIVATIVES_NOTE,
  doubtLegend,
  FIGURE_COLUMNS,
  MODE_COLUMNS,
  modeRows,
  MODES_NOTE,
  performanceTable,
  type FigureTable,
} from '../tables/analysis-output.js';

const figures = ({ title, rows, note }: FigureTable): Markup =>
  markup`<h3>${title}</h3>${rows.length > 0 && table(rows, FIGURE_COLUMNS)}${footnote(note)}`;

const poleChart = ({ title, modes, boundary, xExtent, yExtent }: PoleChart): Markup =>
  lineChart({
    ...{ title, xExtent, yExtent, ...POLE_AXES },
    curves: [
      { ...boundary, tone: 'ink', stroke: 'dashed', label: 'to the right, a mode grows' },
      ...modes.map(({ name, isCrowded, x, y }): Curve => ({
        x,
        y,
        tone: Math.max(...x) > 0 ? 'second' : 'first',
        stroke: 'dots',
        tag: isCrowded ? undefined : name,
      })),
    ],
  });

const bandChart = ({ x, y, band, ...titles }: BandChart): Markup =>
  lineChart({
    ...titles,
    isFunction: true,
    curves: [{ x, y, band, tone: 'first', label: 'with its 95% interval' }],
  });

export function aircraftSection({ parameters: { platform } }: Outcome): Content {
  const analysis = usualAnalysis(platform);
  if (analysis instanceof InputError) return markup`<p>There is no analysis, since ${analysis.problem}.</p>`;
  return markup`<p>${stabilityText(analysis)}</p>
    ${footnote([conditionText(analysis), ' For another airspeed or loading, and for the linear model, use ', code('vdmcal analyse'), '.'])}
    ${figures(balanceTable(analysis))}
    <h3>Modes</h3>${table(modeRows(analysis), MODE_COLUMNS)}${footnote(MODES_NOTE)}
    ${grid(2, poleCharts(analysis).map(poleChart))}
    ${figures(performanceTable(analysis))}
    ${grid(2, performanceCharts(analysis).map(bandChart))}
    <h3>Derivatives</h3>${table(derivativeRows(analysis), DERIVATIVE_COLUMNS)}${footnote(DERIVATIVES_NOTE)}
    ${doubtLegend(analysis).map(footnote)}`;
}

import type { ParameterResult } from '../../steps/results.js';
import { decimal } from '../../text/wording.js';
import { bar } from '../charts/bars.js';
import { HEAT_MAP_LEGEND, heatMap } from '../charts/heat-map.js';
import { signed } from '../text/format.js';
import { beside, panel, stacked } from '../text/layout.js';
import { faint, strong, type View } from '../text/line.js';
import { table } from '../text/table.js';

interface Correlated {
  readonly name: string;
  readonly correlation: number;
}

const correlatedWith = ({ coefficients, correlation }: ParameterResult, selected: number): Correlated[] =>
  coefficients
    .map(({ name }, index) => ({ name, correlation: correlation[selected][index] }))
    .filter((_, index) => index !== selected)
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));

export const strongestCorrelations = (result: ParameterResult, selected: number): string =>
  correlatedWith(result, selected)
    .filter(({ correlation }) => Math.abs(correlation) >= 0.3)
    .slice(0, 3)
    .map(({ name, correlation }) => `${name} ${signed(decimal(correlation, 2))}`)
    .join(', ') || 'no other above 0.3';

export function correlationView(result: ParameterResult, selected: number, roomy: boolean): View {
  const names = result.coefficients.map(({ name }) => name);
  const map = heatMap(names, result.correlation, selected);
  const ties: View = () => [[strong(names[selected]), faint(': '), strongestCorrelations(result, selected)]];
  if (!roomy) return panel('Correlation', stacked(map, [ties, 1]), HEAT_MAP_LEGEND);
  const others = table<Correlated>(
    [
      { title: 'with', cell: ({ name }) => name },
      { title: 'r', align: 'right', cell: ({ correlation }) => signed(decimal(correlation, 2)) },
      {
        title: '',
        cell: ({ correlation }) => bar(Math.abs(correlation), 14, correlation < 0 ? 'second' : 'accent'),
      },
    ],
    correlatedWith(result, selected),
  );
  return beside(panel('Correlation', map, HEAT_MAP_LEGEND), [panel(names[selected], others), 44]);
}

import { significant } from '../../math/rounding.js';
import { textbookName } from '../../model/terms.js';
import { physicsFindings } from '../../review/physics.js';
import type { CoefficientEstimate, ParameterResult } from '../../steps/results.js';
import { MOVED_SIGMAS } from '../../steps/results.js';
import { extentOf } from '../../text/chart-scale.js';
import { counted, decimal, figure, withSigma } from '../../text/wording.js';
import { plot } from '../charts/plot.js';
import { numberIn } from '../forms/form.js';
import type { Binding } from '../forms/keys.js';
import { signed } from '../text/format.js';
import { beside, bounded, panel, stacked } from '../text/layout.js';
import { faint, strong, toned, type View } from '../text/line.js';
import { facts, table, type Column } from '../text/table.js';
import { windPlot } from './axis-curves.js';
import { NAME_COLUMNS, STATUS_MARKS } from './coefficient-columns.js';
import { comparePage } from './compare.js';
import { correlationView, strongestCorrelations } from './correlation.js';
import { modelPage } from './model-terms.js';
import { chosenFlight, type Page, type StageContext, type StageScreen } from './stage.js';

const hasMoved = ({ movedSigmas = 0 }: CoefficientEstimate): boolean => Math.abs(movedSigmas) > MOVED_SIGMAS;

function coefficientTable({ coefficients }: ParameterResult, selected: number, context: StageContext): View {
  const moved: Column<CoefficientEstimate> = {
    title: 'moved',
    align: 'right',
    cell: (row) =>
      row.movedSigmas === undefined
        ? ''
        : toned(
            hasMoved(row) ? 'warning' : 'faint',
            `${signed(decimal(row.movedSigmas, 1))}σ${hasMoved(row) ? '!' : ' '}`,
          ),
  };
  return table<CoefficientEstimate>(
    [
      ...NAME_COLUMNS,
      { title: 'start', align: 'right', cell: (row) => faint(figure(row.start)) },
      { title: 'estimate', align: 'right', cell: (row) => figure(row.value) },
      { title: 'σ', align: 'right', cell: (row) => figure(row.sigma, 2) },
      {
        title: 'change',
        align: 'right',
        optional: true,
        cell: ({ value, start }) => signed(figure(value - start, 2)),
      },
      ...(coefficients.some((row) => row.movedSigmas !== undefined) ? [moved] : []),
      {
        title: 'status',
        // From the file, so that an edit shows before the stage has run again.
        cell: ({ name, status, fixed }) => {
          if (context.calibration.coefficients[name]?.fixed) return toned('accent', '■ fixed');
          return fixed ? faint('□ freed') : STATUS_MARKS[status];
        },
      },
    ],
    coefficients,
    selected,
  );
}

const convergence =
  ({ history, value }: CoefficientEstimate, timeS: Float64Array): View =>
  (size) => {
    const [below, above] = [-1, 1].map((sign) =>
      history.value.map((at, row) => at + sign * history.sigma[row]),
    );
    // The prior's band would flatten all the rest.
    const settled = Math.floor(timeS.length / 8);
    const ends = [timeS[0], timeS[timeS.length - 1]];
    return plot({
      xTitle: 'calibration flight (s)',
      yTitle: 'value (dimensionless)',
      yExtent: extentOf([history.value, below.subarray(settled), above.subarray(settled), [value]]),
      curves: [
        { x: timeS, y: below, tone: 'faint', stroke: 'dashed', label: '-σ' },
        { x: timeS, y: above, tone: 'faint', stroke: 'dashed', label: '+σ' },
        { x: ends, y: [value, value], tone: 'good', stroke: 'dashed', label: 'final' },
        { x: timeS, y: history.value, tone: 'accent', label: 'EKF' },
      ],
    })(size);
  };

function fixOrFree({ name, value }: CoefficientEstimate, history: View, context: StageContext): Binding {
  const settings = context.calibration.coefficients[name];
  const keyPath = ['coefficients', name];
  const free = (): Promise<void> =>
    // A value without a σ was there only to be held; as a prior it would count these flights twice.
    context.edit(`${name} freed`, [
      [settings.sigma === undefined ? keyPath : [...keyPath, 'fixed'], undefined],
    ]);
  const fix = (): void =>
    context.openForm({
      title: `Fix ${name} (${textbookName(name)})`,
      fields: [
        {
          label: 'Hold at',
          text: String(significant(value, 4)),
          whenEmpty: 'its prior',
          number: { min: -1000, max: 1000 },
          help: 'The others are then fitted around it. Use our sign, not the textbook one.',
        },
      ],
      preview: () => history,
      submit: ([text]) =>
        context.edit(`${name} fixed`, [
          ...(text ? [[[...keyPath, 'value'], numberIn(text)] as const] : []),
          [[...keyPath, 'fixed'], true],
        ]),
    });
  return {
    keys: ['f'],
    hint: settings?.fixed ? 'free' : 'fix',
    help: 'Fix the selected coefficient at a value, or free it',
    run: settings?.fixed ? free : fix,
  };
}

function pagesOf(result: ParameterResult, context: StageContext): Page[] {
  const { coefficients } = result;
  const cursor = context.cursor('coefficient');
  const selected = bounded(cursor, coefficients.length - 1);
  const chosen = coefficients[selected];
  const history = convergence(chosen, result.historyTimeS);
  const selecting = { arrows: [cursor, 'select'], bindings: [fixOrFree(chosen, history, context)] } as const;

  const list = panel(
    'Coefficients',
    coefficientTable(result, selected, context),
    `${selected + 1} of ${coefficients.length}`,
  );
  const title = `${chosen.name} (${textbookName(chosen.name)})`;
  const chart = panel(title, history, `final ${withSigma(chosen)}`);
  const details = facts([
    ['prior', withSigma(chosen.prior)],
    ['regression', figure(chosen.start)],
    ['EKF', figure(chosen.ekf)],
    ['final', [strong(withSigma(chosen)), '  ', STATUS_MARKS[chosen.status]]],
    ['tied to', strongestCorrelations(result, selected)],
  ]);
  const [wind, flightKeys] = chosenFlight(context.cursor('wind flight'), result.wind);
  const windPanel = panel('Wind', windPlot(wind), `flight: ${wind.flight}`);
  return [
    {
      title: 'Coefficients',
      ...selecting,
      view: context.roomy
        ? beside([list, 78], stacked(chart, [panel('Estimates', details), 8], windPanel))
        : list,
    },
    {
      title: 'Convergence',
      ...selecting,
      view: beside(
        [panel('Coefficients', table(NAME_COLUMNS.slice(0, 1), coefficients, selected)), 20],
        chart,
      ),
    },
    {
      title: 'Correlation',
      ...selecting,
      view: correlationView(result, selected, context.roomy),
    },
    { title: 'Wind', view: windPanel, bindings: flightKeys },
    modelPage(result, context),
    comparePage(result, context),
  ];
}

export function parametersScreen(context: StageContext): StageScreen {
  const result = context.results.parameters;
  if (!result) return {};
  const { coefficients, converged, ekfPasses } = result;
  const count = (status: string): number =>
    coefficients.filter((row) => !row.fixed && row.status === status).length;
  const fixed = coefficients.filter((row) => row.fixed).length;
  const moved = coefficients.filter(hasMoved).length;
  return {
    summary:
      `${count('identified')} of ${counted(coefficients.length, 'coefficient')} identified, ${count('weak')} weak, ` +
      `${count('prior')} left at the prior${count('bound') ? `, ${count('bound')} on a bound` : ''}${fixed ? `, ${fixed} fixed` : ''}. ` +
      (converged ? '' : `The fit had not settled after EKF pass ${ekfPasses}. `) +
      (moved ? `${moved} moved by over ${MOVED_SIGMAS}σ from the earlier platform.` : ''),
    headline: `${count('identified')} of ${coefficients.length} identified`,
    isDoubtful: !converged || count('identified') + fixed < coefficients.length / 2,
    findings: [...result.findings, ...physicsFindings(result.platform)],
    pages: pagesOf(result, context),
  };
}

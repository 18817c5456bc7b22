import { max } from 'd3-array';
import { outageErrorText, perturbationColumns } from '../../report/tables/result-tables.js';
import type { PerturbationResult } from '../../review/result.js';
import type { CoefficientSensitivity, SensitivityResult } from '../../sensitivity/result.js';
import { linearScale } from '../../text/chart-scale.js';
import { counted, decimal, metres, percent } from '../../text/wording.js';
import { intervalBar } from '../charts/bars.js';
import { horizontalAxis } from '../charts/plot.js';
import { bounded, centred, panel, stacked } from '../text/layout.js';
import { faint, toned, type Piece, type View } from '../text/line.js';
import { table } from '../text/table.js';
import { NAME_COLUMNS } from './coefficient-columns.js';
import type { Page, StageContext, StageScreen } from './stage.js';

/** The cells that the ranking's other columns take, with their gaps and the scroll bar. */
const FIGURES_WIDTH = 53;

const ranking =
  (rows: readonly CoefficientSensitivity[], selected: number | undefined): View =>
  (size) => {
    const width = Math.max(8, size.width - FIGURES_WIDTH);
    const scale = linearScale(
      [0, max(rows, (row) => row.totalInterval[1]) || 1],
      Math.min(8, Math.floor(width / 5)),
    );
    const index = (value: number, isZero: boolean): Piece =>
      isZero ? faint('≈0') : toned('plain', decimal(value, 3));
    return table<CoefficientSensitivity>(
      [
        ...NAME_COLUMNS,
        {
          title: horizontalAxis(scale, width)[1],
          isPicture: true,
          cell: ({ total, totalInterval: [low, high], influentialAndPoorlyKnown }) =>
            intervalBar(
              scale.share(total),
              [scale.share(low), scale.share(high)],
              width,
              influentialAndPoorlyKnown ? 'warning' : 'accent',
            ),
        },
        { title: 'total', align: 'right', cell: (row) => index(row.total, row.totalIsZero) },
        {
          title: '±',
          align: 'right',
          cell: ({ totalInterval: [low, high], totalIsZero }) =>
            faint(totalIsZero ? '' : decimal(Math.max(0.001, (high - low) / 2), 3)),
        },
        { title: 'first', align: 'right', cell: (row) => index(row.firstOrder, row.firstOrderIsZero) },
        {
          title: 'its σ ',
          align: 'right',
          cell: ({ relativeSigma, influentialAndPoorlyKnown: stands }) =>
            toned(
              stands ? 'warning' : 'plain',
              `${relativeSigma === undefined ? '' : percent(relativeSigma)}${stands ? '!' : ' '}`,
            ),
        },
      ],
      rows,
      selected,
    )(size);
  };

function perturbationView(result: PerturbationResult | undefined): View {
  if (!result) return centred([['No flight is long enough for an outage, so this check was left out.']]);
  return (size) => [
    [
      faint('Largest outage error. With nothing off: refined '),
      outageErrorText(result.reestimatedNominalM),
      faint(', held '),
      metres(result.nominalM),
    ],
    [],
    ...table(perturbationColumns(result), result.rows)({ ...size, height: result.rows.length + 1 }),
    [],
    [faint('refined: the filter may mend the value while it has GNSS. held: it may not.')],
  ];
}

function pagesOf(result: SensitivityResult, context: StageContext): Page[] {
  const loads = (['forces', 'moments'] as const).map((load) => {
    const cursor = context.cursor(load);
    const title = `Share of the error in the ${load} (Sobol index)`;
    const note = '├●┤ total with 95% interval  ! influential and poorly known';
    return {
      cursor,
      selecting: panel(title, ranking(result[load], bounded(cursor, result[load].length - 1)), note),
      still: panel(title, ranking(result[load], undefined), note),
    };
  });
  const [forces, moments] = loads;
  const check = panel('A coefficient off by 20%', perturbationView(context.results.perturbation));
  return [
    {
      title: 'Forces',
      arrows: [forces.cursor, 'select'],
      view: context.roomy ? stacked(forces.selecting, moments.still) : forces.selecting,
    },
    {
      title: 'Moments',
      arrows: [moments.cursor, 'select'],
      view: context.roomy ? stacked(moments.selecting, check) : moments.selecting,
    },
    { title: '±20% check', view: check },
  ];
}

export function sensitivityScreen(context: StageContext): StageScreen {
  const result = context.results.sensitivity;
  if (!result) return {};
  const leaders = [result.forces, result.moments].flatMap((rows) => rows.slice(0, 1).map(({ name }) => name));
  const needy = [...result.forces, ...result.moments].filter((row) => row.influentialAndPoorlyKnown);
  const envelope = result.envelope === 'flown' ? 'the envelope flown' : "the thesis's envelope";
  return {
    summary:
      `${leaders.join(' and ')} matter most over ${envelope}, with inputs taken as independent. ` +
      (needy.length
        ? `${needy.length} influential but poorly known, marked !`
        : 'All that matter are well known.'),
    headline: needy.length ? `${counted(needy.length, 'term')} to improve` : `${leaders[0]} leads`,
    isDoubtful: needy.length > 0,
    pages: pagesOf(result, context),
  };
}

import type { Coefficient } from '../../model/platform.js';
import { inFileOrder } from '../../model/terms.js';
import { headlineFlight, type ParameterResult } from '../../steps/results.js';
import { decimal, figure, metres, percent } from '../../text/wording.js';
import { signed } from '../text/format.js';
import { bounded, centred, panel, stacked, type Cursor } from '../text/layout.js';
import { faint, strong, toned, type Line, type View } from '../text/line.js';
import { table } from '../text/table.js';
import { NAME_COLUMNS } from './coefficient-columns.js';
import type { Page, StageContext } from './stage.js';

export const COMPARE_PAGE = 'Compare';

type Known = Pick<Coefficient, 'name' | 'value' | 'sigma'>;

/** Two sets of coefficients side by side, the largest change in σ first. */
export function changeTable(before: readonly Known[], after: readonly Known[], cursor: Cursor): View {
  const rows = inFileOrder([...before, ...after].map(({ name }) => name))
    .map((name) => {
      const [old, now] = [before, after].map((list) => list.find((each) => each.name === name));
      const change = old && now ? now.value - old.value : NaN;
      return { name, old, now, change, sigmas: change && change / (old?.sigma || now?.sigma || 0) };
    })
    .sort(
      (a, b) =>
        (Number.isNaN(b.change) ? 1e9 : Math.abs(b.sigmas)) -
        (Number.isNaN(a.change) ? 1e9 : Math.abs(a.sigmas)),
    );
  return table<(typeof rows)[number]>(
    [
      ...NAME_COLUMNS,
      { title: 'before', align: 'right', cell: ({ old }) => faint(old ? figure(old.value, 4) : '') },
      { title: 'now', align: 'right', cell: ({ now }) => (now ? figure(now.value, 4) : '') },
      {
        title: 'change',
        align: 'right',
        cell: ({ old, now, change }) => {
          if (!old || !now) return toned('accent', old ? 'removed' : 'added');
          return change && old.value
            ? signed(percent(change / Math.abs(old.value)))
            : faint(change ? '' : 'same');
        },
      },
      {
        title: 'in σ',
        align: 'right',
        cell: ({ sigmas }) =>
          sigmas ? toned(Math.abs(sigmas) > 1 ? 'warning' : 'faint', signed(decimal(sigmas, 1))) : '',
      },
      {
        title: 'σ before',
        align: 'right',
        optional: true,
        cell: ({ old }) => faint(old ? figure(old.sigma, 2) : ''),
      },
      {
        title: 'σ now',
        align: 'right',
        optional: true,
        cell: ({ now }) => (now ? figure(now.sigma, 2) : ''),
      },
    ],
    rows,
    bounded(cursor, rows.length - 1),
  );
}

function outageChange({ previous, current }: StageContext): Line {
  const [before, now] = [previous.outages, current.outages].map(headlineFlight);
  const [beforeM, nowM] = [before, now].map((flight) => (flight ? metres(flight.vdm.maxErrorM) : 'not run'));
  const isSameOutage = !before || !now || String(before.outageS) === String(now.outageS);
  return [
    faint('Largest VDM outage error: before '),
    beforeM,
    faint(', now '),
    strong(nowM),
    toned('warning', isSameOutage ? '' : ' (another outage)'),
  ];
}

export function comparePage(result: ParameterResult, context: StageContext): Page {
  const before = context.previous.parameters;
  if (!before || !context.current.parameters)
    return {
      title: COMPARE_PAGE,
      view: panel(
        'Before and after the last edit',
        centred([
          [before ? 'Run this stage again to compare.' : 'There is no earlier result yet.'],
          [faint('Fix a coefficient, add a term or move a window, and run again:')],
          [faint('the two results then stand here side by side.')],
        ]),
      ),
    };
  const cursor = context.cursor('compare');
  return {
    title: COMPARE_PAGE,
    arrows: [cursor, 'select'],
    view: panel(
      'Before and after the last edit',
      stacked(
        [() => [outageChange(context)], 2],
        changeTable(before.coefficients, result.coefficients, cursor),
      ),
    ),
  };
}

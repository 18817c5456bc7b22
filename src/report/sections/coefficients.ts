import { INERTIA_GUESS_SHARE } from '../../model/defaults.js';
import { termNamed } from '../../model/terms.js';
import type { Outcome } from '../../review/result.js';
import type { CoefficientEstimate, ConstantEstimate, ParameterResult } from '../../steps/results.js';
import { MOVED_SIGMAS } from '../../steps/results.js';
import { counted, decimal, figure, listed, percent, withSigma } from '../../text/wording.js';
import { legend } from '../charts/figure.js';
import { heatMap } from '../charts/heat-map.js';
import { lineChart, type Curve } from '../charts/line-chart.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, code, grid, numeric, table } from '../html/page.js';
import { estimatePath, PATH_EXPLANATION, PATH_TICKS } from '../tables/estimate-path.js';
import { shownConstants } from '../tables/result-tables.js';
import { flightTitle, startOf, windChart } from './flight-charts.js';

const STATUS_TONES = { identified: 'good', weak: 'warning', prior: 'faint', bound: 'warning' } as const;

function textbook({ name, value }: CoefficientEstimate): string {
  const { textbookName, textbookSign } = termNamed(name);
  return `${textbookName} = ${figure(textbookSign * value)}`;
}

function moved({ movedSigmas }: CoefficientEstimate): Content {
  if (movedSigmas === undefined) return 'new';
  const text = `${decimal(movedSigmas, 1)}σ`;
  return Math.abs(movedSigmas) > MOVED_SIGMAS ? markup`<b class="warning">${text}</b>` : text;
}

function coefficientTable(coefficients: readonly CoefficientEstimate[]): Markup {
  const isUpdate = coefficients.some(({ movedSigmas }) => movedSigmas !== undefined);
  return table(coefficients, [
    { title: 'Coefficient', cell: ({ name }) => code(name) },
    numeric('Prior', ({ prior }) => withSigma(prior)),
    numeric('Start', ({ start }) => figure(start)),
    numeric('EKF', ({ ekf }) => figure(ekf)),
    numeric('Estimate ± σ', (row) => markup`<b>${withSigma(row)}</b>`),
    numeric('σ / value', ({ sigma, value }) => sigma > 0 && value !== 0 && percent(sigma / Math.abs(value))),
    ...(isUpdate ? [numeric('Moved', moved)] : []),
    {
      title: 'Status',
      cell: ({ status, fixed }) =>
        fixed ? 'fixed' : markup`<span class="${STATUS_TONES[status]}">${status}</span>`,
    },
    { title: 'Textbook form', cell: textbook },
  ]);
}

function convergenceChart(coefficient: CoefficientEstimate): Markup {
  const { start, ekf, refinement, links, errorBar, yExtent } = estimatePath(coefficient);
  return lineChart({
    title: coefficient.name,
    xTitle: withSigma(coefficient),
    yTitle: 'value',
    columns: 4,
    height: 150,
    xTicks: PATH_TICKS,
    yExtent,
    curves: [
      ...links.map((link): Curve => ({ ...link, tone: 'grey', stroke: 'dashed' })),
      { ...start, tone: 'grey', stroke: 'dots' },
      { ...ekf, tone: 'first' },
      { ...refinement, tone: 'third' },
      { ...errorBar, tone: 'ink' },
      { x: [1], y: [coefficient.value], tone: 'ink', stroke: 'dots' },
    ],
  });
}

function identifiability({ groups, droppedTerms, droppedEffects, suggestions }: ParameterResult): Markup {
  const sentence = (lead: string, items: readonly string[], otherwise: string): Markup =>
    items.length > 0
      ? markup`<p>${lead}: ${items.map((item, i) => [i > 0 && ', ', code(item)])}.</p>`
      : markup`<p>${otherwise}</p>`;
  return markup`<h3>What the flights can tell apart</h3>
    ${sentence(
      'Known only together',
      groups.map((names) => `(${names.join(', ')})`),
      'No coefficients are known only together.',
    )}
    ${sentence('Left out, as the data do not support them', droppedTerms, 'No optional term was left out.')}
    ${droppedEffects.length > 0 && markup`<p>Looked for, and not found: ${listed(droppedEffects)}.</p>`}
    ${
      suggestions.length === 0
        ? markup`<p>No further term would help on data that its fit did not see.</p>`
        : [
            markup`<p>These terms would help on data that their fit did not see. To add one, name it under ${code('coefficients')} in the calibration file.</p>`,
            table(suggestions, [
              { title: 'Suggested term', cell: ({ name }) => code(name) },
              numeric('Estimate if added ± σ', withSigma),
              numeric('Held-out gain in log-likelihood', ({ heldOutGain }) => decimal(heldOutGain, 1)),
            ]),
          ]
    }`;
}

const constantTable = (constants: readonly ConstantEstimate[]): Markup =>
  table(constants, [
    { title: 'Constant', cell: ({ name }) => name },
    numeric('Estimate ± σ', withSigma),
    numeric('σ before', ({ priorSigma }) => figure(priorSigma, 2)),
    { title: 'Unit', cell: ({ unit }) => unit },
  ]);

export function coefficientSection(outcome: Outcome): Markup {
  const { parameters } = outcome;
  const { coefficients, platform, constants, wind } = parameters;
  const fitting = `The start comes from regression. The EKF passes through the manoeuvres. After ${counted(parameters.refinementIterations, 'step')} of maximum-likelihood refinement, the estimates ${parameters.converged ? 'settled' : 'had not settled'}.`;
  return markup`${coefficientTable(coefficients)}
    ${footnote([
      `${fitting} Forces are along wind axes, so lift and drag are negative; a surface's unit is its full throw.`,
      platform.airframe.inertiaIsGuess &&
        ` The inertia is a guess, and the moment coefficients scale with it: their σ includes ${percent(INERTIA_GUESS_SHARE)} for that, and their status does not.`,
    ])}
    ${identifiability(parameters)}
    ${heatMap(
      'Correlation of the coefficients',
      coefficients.map(({ name }) => name),
      parameters.correlation,
    )}
    ${footnote("Of the fit's own errors. The platform file's matrix also holds the uncertain air density, which links them all.")}
    <h3>How each estimate came about</h3>
    ${footnote(PATH_EXPLANATION)}
    ${legend([
      { label: 'EKF', tone: 'first', stroke: 'solid' },
      { label: 'its ±1σ', tone: 'first', stroke: 'band' },
      { label: 'refinement', tone: 'third', stroke: 'solid' },
      { label: 'reported value ±1σ', tone: 'ink', stroke: 'dots' },
    ])}
    ${grid(
      4,
      coefficients.map((coefficient) => !coefficient.fixed && convergenceChart(coefficient)),
    )}
    ${constants.length > 0 && markup`<h3>Other fitted constants</h3>${constantTable(shownConstants(constants, platform))}`}
    ${grid(
      2,
      wind.map((history) =>
        windChart(`${flightTitle(outcome, history.flight)}: wind`, history, startOf(outcome, history.flight)),
      ),
    )}`;
}

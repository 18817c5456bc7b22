import { textbookName } from '../../model/terms.js';
import type { ParameterResult } from '../../steps/results.js';
import { decimal, listed, withSigma } from '../../text/wording.js';
import type { Binding } from '../forms/keys.js';
import { panel, scrolled } from '../text/layout.js';
import { faint, strong, wrapped, type Block, type View } from '../text/line.js';
import { facts } from '../text/table.js';
import type { Page, StageContext } from './stage.js';

/** Which terms the model has, which it might gain, and what else was fitted. */
export function modelPage(result: ParameterResult, context: StageContext): Page {
  const { groups, suggestions, droppedTerms, droppedEffects, constants } = result;
  const cursor = context.cursor('model');
  const isAdded = (name: string): boolean => name in context.calibration.coefficients;
  const view: View = (size) => {
    const section = (title: string, meaning: string, lines: readonly string[]): Block => [
      ...wrapped([strong(title), faint(`  ${meaning}`)], size.width),
      ...(lines.length ? lines : ['none']).flatMap((line) => wrapped([`  ${line}`], size.width, 4)),
      [],
    ];
    return [
      ...section(
        'Known only together',
        'the flights fix a combination, not each one',
        groups.map((group) => listed(group)),
      ),
      ...section(
        'Suggested terms',
        'they would help on data left out of the fit',
        suggestions.map(
          (term) =>
            `${term.name} (${textbookName(term.name)})  ${withSigma(term)}, log-likelihood ` +
            `+${decimal(term.heldOutGain, 1)}${isAdded(term.name) ? '  (added)' : ''}`,
        ),
      ),
      ...section(
        'Dropped terms',
        'the data do not support them',
        [droppedTerms, droppedEffects].filter(({ length }) => length > 0).map((names) => names.join(', ')),
      ),
      [strong('Other fitted constants')],
      ...facts(
        constants.map((constant) => [`  ${constant.name}`, `${withSigma(constant)} ${constant.unit}`]),
      )(size),
      [],
      [faint(`EKF passes: ${result.ekfPasses}. Likelihood iterations: ${result.refinementIterations}.`)],
    ];
  };
  const next = suggestions.find(({ name }) => !isAdded(name));
  const bindings: Binding[] = next
    ? [
        {
          keys: ['+'],
          hint: `add ${next.name}`,
          help: 'Add the best suggested term to the model',
          run: () => context.edit(`${next.name} added`, [[['coefficients', next.name], {}]]),
        },
      ]
    : [];
  return {
    title: 'Model',
    arrows: [cursor, 'scroll'],
    bindings,
    view: panel('Model', scrolled(view, cursor)),
  };
}

import { max } from 'd3-array';
import { blank, panel, paragraphs, stacked } from '../text/layout.js';
import { faint, fitted, strong, toned, widthOf, wrapped, type Line, type View } from '../text/line.js';
import type { Form } from './form.js';

/** One field's text in `width` cells, with the selection or the caret where it has the focus. */
export function fieldLine(form: Form, index: number, width: number): Line {
  const { whenEmpty } = form.spec.fields[index];
  const text = form.texts[index];
  const hasFocus = index === form.focus;
  const placeholder = faint(text ? '' : (whenEmpty ?? ''));
  const caret = hasFocus ? (form.caret ?? text.length) : text.length;
  const hidden = Math.max(0, caret - width + 1);
  const before = hidden ? `…${text.slice(hidden + 1, caret)}` : text.slice(0, caret);
  if (!hasFocus) return [before, placeholder];
  if (form.caret === undefined && text) return [toned('selected', before)];
  return [before, toned('cursor', text[caret] ?? ' '), text.slice(caret + 1), placeholder];
}

/** What is wrong, else the files that a path could mean, else what the field is for. */
export function formAdvice(form: Form): Line {
  if (form.problem) return [toned('bad', `✗ ${form.problem}`)];
  return form.candidates.length ? [toned('accent', form.candidates.join('  '))] : [form.field.help];
}

export const formView = (form: Form): View =>
  panel(
    form.spec.title,
    (size) => {
      const { fields, preview } = form.spec;
      const labels = fields.map(({ label, unit }) => (unit ? `${label} (${unit})` : label));
      const labelWidth = (max(labels, (label) => widthOf([label])) ?? 0) + 2;
      const rows = labels.map((label, index) => [
        toned('accent', index === form.focus ? '› ' : '  '),
        ...fitted([index === form.focus ? strong(label) : label], labelWidth),
        ...fieldLine(form, index, size.width - labelWidth - 2),
      ]);
      // Two rows at least, so that the preview stays where it is as the advice changes.
      const adviceRows = Math.max(2, wrapped(formAdvice(form), size.width).length);
      return stacked(
        [() => rows, rows.length + 1],
        [paragraphs([formAdvice(form)]), adviceRows],
        preview?.(form.texts) ?? blank,
      )(size);
    },
    '',
    true,
  );

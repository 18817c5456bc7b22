/** Text that is safe to put into a page as it is. Only `markup` makes it. */
class Markup {
  constructor(readonly source: string) {}
}
export type { Markup };

/** Strings are text, whoever wrote them. `false` and `undefined` leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

// Control characters but white space, and the marks that reorder text.
const UNPRINTABLE = /(?!\s)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content)
    .replace(UNPRINTABLE, '')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped, for HTML and SVG. */
export const markup = (parts: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + sourceOf(values[i])).join(''));

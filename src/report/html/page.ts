import type { TextColumn } from '../../text/text-table.js';
import { markup, type Content, type Markup } from './markup.js';

// Chart colours are Okabe and Ito's, which stay apart for colour-blind readers.
const STYLE = markup`
  :root { --ink: #1c2430; --faint: #5d6877; --rule: #dde2e8; --wash: #f4f6f8;
    --first: #0072b2; --second: #d55e00; --third: #009e73; --good: #19733f; --warning: #9a6200; --failure: #b3261e }
  * { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
  body { max-width: 968px; margin: 0 auto; padding: 20px 24px 64px; color: var(--ink); background: #fff;
    font: 15px/1.5 system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; overflow-wrap: anywhere }
  h1 { font-size: 28px; line-height: 1.2; margin: 0 0 10px }
  h2 { font-size: 22px; margin: 48px 0 12px; padding-top: 12px; border-top: 2px solid var(--ink) }
  h3 { font-size: 16px; margin: 28px 0 6px }
  h2, h3, h2 + p, h3 + p, .legend { break-after: avoid }
  p { margin: 8px 0; max-width: 50em }
  a { color: var(--first); text-decoration: none }
  nav { margin-top: 20px; display: flex; flex-wrap: wrap; gap: 4px 15px; font-size: 13px }
  code { font: 0.9em ui-monospace, Menlo, Consolas, monospace }
  pre { padding: 12px; background: var(--wash); font-size: 13px; white-space: pre-wrap }
  .faint, .footnote { color: var(--faint) }
  .footnote { font-size: 13px; max-width: 58em }
  .good { color: var(--good) } .warning { color: var(--warning) } .failure { color: var(--failure) } .note { color: var(--faint) }
  .verdict { max-width: none; padding: 10px 16px; border-left: 5px solid; background: var(--wash); font-size: 19px; font-weight: 600 }
  .tiles { display: flex; flex-wrap: wrap; gap: 12px 20px; justify-content: space-between; margin: 20px 0 }
  .tiles div { max-width: 14em }
  .tiles b { display: block; font-size: 22px; line-height: 1.2; font-weight: 600 }
  .tiles span { display: block; font-size: 13px; color: var(--faint) }
  header h3 { margin: 14px 0 4px; font-size: 17px } header p { max-width: none } header .footnote { margin: 4px 0; max-width: none }
  .figures { display: flex; flex-wrap: wrap; gap: 8px 20px; justify-content: space-between }
  .figures b, .drift b { font-size: 20px; line-height: 1.3; font-weight: 600 }
  .figures b, .figures span { display: block } .figures span { font-size: 13px; line-height: 1.3 }
  .figures span:not(.warning) { color: var(--faint) }
  .drift { width: auto; font-size: 15px } .drift td { padding: 1px 40px 1px 0; vertical-align: baseline }
  .next { margin-top: 14px; padding: 8px 16px; border-left: 5px solid var(--first); background: var(--wash); font-size: 16px }
  details { margin: 12px 0 } summary { color: var(--first); cursor: pointer }
  .scroll { overflow-x: auto; margin: 10px 0 }
  table { width: 100%; border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
  th, td { padding: 4px 16px 4px 0; text-align: left; vertical-align: top; border-bottom: 1px solid var(--rule); overflow-wrap: break-word }
  th { color: var(--faint); font-weight: 500; vertical-align: bottom; border-color: var(--faint) }
  td code.long { word-break: break-all }
  .right { text-align: right } td.right { white-space: nowrap }
  tr, li, p, figure, .scroll:not(:has(tr:nth-child(15))) { break-inside: avoid }
  li { margin: 8px 0; max-width: 48em }
  .grid { display: grid; gap: 18px 24px; margin: 16px 0; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)) }
  figure { margin: 0 } body > figure, section > figure { margin: 16px 0 }
  figcaption { font-size: 13.5px; font-weight: 600 }
  .legend { display: flex; flex-wrap: wrap; gap: 0 14px; font-size: 12px; color: var(--faint) }
  .legend svg { display: inline; width: 22px; height: 10px; margin-right: 5px }
  svg { display: block; width: 100%; font-size: 12px }
  svg text { fill: var(--faint) } svg text.strong { fill: var(--ink) }
  .first { color: var(--first) } .second { color: var(--second) } .third { color: var(--third) }
  .ink { color: var(--ink) } .grey { color: #a3acb7 }
  .rule { stroke: #e8ebef; fill: none } .frame { stroke: var(--faint); fill: none }
  .solid, .dashed, .thin { stroke: currentColor; fill: none; stroke-width: 1.7; stroke-linejoin: round }
  .thin { stroke-width: 1 } .dashed { stroke-width: 1.2; stroke-dasharray: 5 3 }
  .dots { stroke: currentColor; fill: none; stroke-width: 6; stroke-linecap: round }
  .band { fill: currentColor; opacity: 0.17 } .fill { fill: currentColor }
  @media screen and (max-width: 700px) { .grid { grid-template-columns: minmax(0, 1fr) } }
  @page { margin: 14mm; @bottom-right { content: counter(page) ' of ' counter(pages); font: 9px system-ui, sans-serif } }
  @media print { body { max-width: none; padding: 0; zoom: 0.76 } nav { display: none } ::details-content { content-visibility: visible } .scroll { overflow: visible } figure > svg { max-height: 1020px } }
`;

/** A whole page. Its policy lets the browser run no script and fetch nothing. */
export const page = (title: string, body: Content): string =>
  markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title><style>${STYLE}</style></head>
    <body>${body}</body></html>
  `.source;

export interface Column<Row> extends Omit<TextColumn<Row>, 'cell'> {
  readonly cell: (row: Row) => Content;
}

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Markup {
  const aligned = ({ align }: Column<Row>): Content => align && markup` class="right"`;
  const head = columns.map((column) => markup`<th${aligned(column)}>${column.title}</th>`);
  const shown = ({ cell, warns }: Column<Row>, row: Row): Content =>
    warns?.(row) ? markup`<b class="warning">${cell(row)}</b>` : cell(row);
  const body = rows.map(
    (row) =>
      markup`<tr>${columns.map((column) => markup`<td${aligned(column)}>${shown(column, row)}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export const numeric = <Row>(title: string, cell: (row: Row) => Content): Column<Row> => ({
  title,
  cell,
  align: 'right',
});

export const grid = (columns: number, items: Content): Markup =>
  markup`<div class="grid" style="--columns:${columns}">${items}</div>`;

export const footnote = (text: Content): Markup => markup`<p class="footnote">${text}</p>`;

export const code = (text: string): Markup => markup`<code>${text}</code>`;

export const tile = (value: string, caption: string, tone = 'ink'): Markup =>
  markup`<div><b class="${tone}">${value}</b><span>${caption}</span></div>`;

export type Section = readonly [title: string, content: Content];

/** The sections, after a row of links to them. */
export function sectioned(sections: readonly Section[]): Content {
  const anchorOf = (title: string): string => title.toLowerCase().replaceAll(' ', '-');
  return [
    markup`<nav>${sections.map(([title]) => markup`<a href="#${anchorOf(title)}">${title}</a>`)}</nav>`,
    sections.map(
      ([title, content]) => markup`<section id="${anchorOf(title)}"><h2>${title}</h2>${content}</section>\n`,
    ),
  ];
}

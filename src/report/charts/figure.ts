import { markup, type Content, type Markup } from '../html/markup.js';

export type Tone = 'first' | 'second' | 'third' | 'ink' | 'grey';
export type Stroke = 'solid' | 'thin' | 'dashed' | 'dots';

/** The page's width in pixels, and the width of a chart where several share a row. */
export const widthOfOneIn = (columns: number): number => (920 - 24 * (columns - 1)) / columns;

export interface Key {
  readonly label: string;
  readonly tone: Tone;
  readonly stroke: Stroke | 'band' | 'fill';
}

const SWATCHES: Partial<Record<Key['stroke'], string>> = {
  dots: 'M11,5h0',
  band: 'M0,0h22v10H0z',
  fill: 'M0,1h22v8H0z',
};

const keyOf = ({ label, tone, stroke }: Key): Markup =>
  markup`<span><svg viewBox="0 0 22 10" aria-hidden="true"><path class="${tone} ${stroke}" d="${SWATCHES[stroke] ?? 'M0,5h22'}"/></svg>${label}</span>`;

export const legend = (keys: readonly Key[]): Content =>
  keys.length > 0 && markup`<div class="legend">${keys.map(keyOf)}</div>`;

export const svgFigure = (
  title: string,
  keys: readonly Key[],
  size: readonly [number, number],
  drawing: Content,
): Markup =>
  markup`<figure><figcaption>${title}</figcaption>${legend(keys)}
    <svg viewBox="0 0 ${size[0]} ${size[1]}" style="max-width:${size[0]}px" role="img" aria-label="${title}">${drawing}</svg></figure>`;

export const label = (
  x: number,
  y: number,
  anchor: 'start' | 'middle' | 'end',
  text: string,
  strong = false,
): Markup =>
  markup`<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}"${strong && markup` class="strong"`}>${text}</text>`;

/** About how wide the widest text is, in pixels. */
export const textWidth = (texts: readonly string[]): number =>
  7 * Math.max(0, ...texts.map((text) => text.length));

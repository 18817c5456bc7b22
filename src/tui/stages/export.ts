import { DEGREE } from '../../math/vector.js';
import { SURFACES } from '../../model/terms.js';
import type { ModeSummary, Review } from '../../review/result.js';
import { decimal } from '../../text/wording.js';
import { shortPath, signed } from '../text/format.js';
import { beside, centred, panel, paragraphs, scrolled, stacked } from '../text/layout.js';
import { faint, strong, toned, wrapped, type Line, type View } from '../text/line.js';
import { facts, table } from '../text/table.js';
import { fileChanges } from './file-changes.js';
import type { StageContext, StageScreen } from './stage.js';

const verdictView = ({ summary, explanations }: Review): View => {
  const unsaid = explanations.filter(({ text }) => !summary.some((paragraph) => paragraph.includes(text)));
  return paragraphs(
    [
      ...summary.flatMap((paragraph) => [[paragraph], []]),
      ...unsaid.flatMap(({ flight, text }) => [[strong(`${flight}: `), text], []]),
    ].slice(0, -1),
  );
};

function modesView({ trim, modes }: Review): View {
  if (!trim) return centred([['The model cannot fly straight and level, so it has no modes.']]);
  const surfaces = SURFACES.map((name) => `${name} ${decimal(trim[name], 2)}`);
  const level = facts([
    [
      'trim',
      `${decimal(trim.airspeedMps, 1)} m/s, α ${decimal(trim.alphaRad / DEGREE, 1)}°, propeller ${decimal(trim.propellerRadps, 0)} rad/s`,
    ],
    ['surfaces', surfaces.join(', ')],
  ]);
  const list = table<ModeSummary>(
    [
      { title: 'mode', cell: (mode) => mode.name },
      {
        title: 'behaviour',
        cell: (mode) => toned(mode.realPerS > 0 ? 'warning' : 'plain', mode.description),
      },
      {
        title: 'eigenvalue (1/s)',
        optional: true,
        cell: ({ realPerS, imaginaryRadps }) =>
          faint(
            signed(decimal(realPerS, 2)) +
              (imaginaryRadps ? ` ± ${decimal(Math.abs(imaginaryRadps), 2)}i` : ''),
          ),
      },
    ],
    modes,
  );
  return (size) => [...level(size), [], ...list({ ...size, height: modes.length + 1 })];
}

const flightCardView =
  ({ flightCard }: Review): View =>
  ({ width }) =>
    flightCard.length === 0
      ? wrapped(['All that matters is well known: another flight would add little.'], width)
      : flightCard.flatMap(({ title, instruction, coefficients }, index) => [
          ...(index ? [[]] : []),
          ...wrapped(
            [toned('key', `${index + 1}. `), strong(title), faint(`  for ${coefficients.join(', ')}`)],
            width,
            3,
          ),
          ...wrapped([`   ${instruction}`], width, 3),
        ]);

function highlighted(yamlLine: string): Line {
  const [, key = '', rest = '', comment = ''] = /^(\s*(?:- )?\w+:)?(.*?)((?:^|\s)#.*)?$/.exec(yamlLine) ?? [];
  return [toned('accent', key), rest, faint(comment)];
}

export function exportScreen({ results, exports, cursor, roomy }: StageContext): StageScreen {
  const { review } = results;
  if (!review || exports.text === undefined) return {};
  const { text, existingText } = exports;
  const [onVerdict, onPreview, onChanges, onCard] = ['verdict', 'preview', 'changes', 'card'].map((name) =>
    cursor(name),
  );
  const verdict = panel('Verdict', scrolled(verdictView(review), onVerdict));
  const modes = panel('Trim and modes', modesView(review));
  const card = panel('Flight card: what would help most', scrolled(flightCardView(review), onCard));
  const preview: View = ({ width }) =>
    text
      .trimEnd()
      .split('\n')
      .flatMap((line) => wrapped(highlighted(line), width, Math.max(0, line.search(/\S/)) + 4));
  return {
    summary: `${review.verdict}${review.passed ? '' : ' The files will say so.'} Output folder: ${shortPath(exports.outDir)}`,
    isVerdict: true,
    headline: review.passed ? 'checks passed' : 'checks failed',
    findings: review.findings,
    pages: [
      {
        title: 'Verdict',
        arrows: [onVerdict, 'scroll'],
        view: roomy ? beside(verdict, stacked([modes, 12], card)) : verdict,
      },
      {
        title: 'Preview',
        arrows: [onPreview, 'scroll'],
        view: panel('platform.yaml', scrolled(preview, onPreview)),
      },
      { title: 'Changes', arrows: [onChanges, 'select'], view: fileChanges(existingText, text, onChanges) },
      { title: 'Modes', view: modes },
      { title: 'Next flight', arrows: [onCard, 'scroll'], view: card },
    ],
  };
}

import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { counted } from '../text/wording.js';
import type { StageBadge } from './shell/stage-bar.js';
import { findingList } from './stages/findings.js';
import type { Page, StageScreen } from './stages/stage.js';
import { panel, scrolled, stacked, type Cursor } from './text/layout.js';
import { clipped, faint, toned, widthOf, wrapped, type Block, type Line, type View } from './text/line.js';

const countOf = (findings: readonly Finding[] = [], severity: Finding['severity']): number =>
  findings.filter((finding) => finding.severity === severity).length;

/** How a stage that has run stands, by its findings. */
export function qualityOf({ findings, isDoubtful }: StageScreen): StageBadge['status'] {
  if (countOf(findings, 'failure')) return 'failed';
  return isDoubtful || countOf(findings, 'warning') ? 'doubtful' : 'done';
}

/** Whether the result is good, and what it is. */
export function summaryLine(screen: StageScreen, isOutOfDate: boolean): Line {
  if (!screen.summary) return [];
  if (isOutOfDate) return [toned('warning', 'Out of date. '), faint(`Before: ${screen.summary}`)];
  const [failures, warnings] = (['failure', 'warning'] as const).map((severity) =>
    countOf(screen.findings, severity),
  );
  if (screen.isVerdict)
    return [toned(failures ? 'bad' : 'good', `${failures ? '✗' : '✓'} ${screen.summary}`)];
  if (failures) return [toned('bad', `✗ ${counted(failures, 'check')} failed. `), screen.summary];
  if (warnings) return [toned('warning', `! ${counted(warnings, 'warning')}. `), screen.summary];
  return [screen.isDoubtful ? toned('warning', '! ') : toned('good', '✓ Good. '), screen.summary];
}

export function failurePage(error: Error, findings: readonly Finding[], cursor: Cursor): Page {
  const [problem, ...cure] = error.message.split('\n');
  const advice =
    error instanceof InputError
      ? cure
      : [
          'This is a fault in vdmcal, not in your files.',
          ...(error.stack ?? '')
            .split('\n')
            .slice(1)
            .map((line) => line.trim()),
        ];
  const view: View = (size) => [
    ...wrapped([toned('bad', '✗ '), problem], size.width, 2),
    ...advice.flatMap((line, index) =>
      wrapped([toned('accent', index ? '    ' : '  → '), line], size.width, 4),
    ),
    [],
    ...findingList(findings)(size),
  ];
  return {
    title: 'Problem',
    arrows: [cursor, 'scroll'],
    view: panel('This stage stopped', scrolled(view, cursor)),
  };
}

function tabsLine(pages: readonly Page[], shown: Page, width: number): Line {
  const tabs = (gap: string): Line =>
    pages.flatMap((page) => [toned(page === shown ? 'selected' : 'plain', ` ${page.title} `), gap]);
  if (widthOf(tabs(' ')) <= width) return tabs(' ');
  // Without room for all the padding, neighbours share theirs.
  return pages.flatMap((page, index): Line =>
    page === shown
      ? [toned('selected', ` ${page.title} `)]
      : [pages[index - 1] === shown ? '' : ' ', page.title, pages[index + 1] === shown ? '' : ' '],
  );
}

/** The rows above the page keep their number, so that nothing below them moves. */
export const stageBody =
  (purpose: string, summary: Line, pages: readonly Page[], shown: Page): View =>
  (size) => {
    const [first = [], ...rest] = wrapped(summary, size.width - 2);
    const heading: Block = [[faint(purpose)], first, clipped(rest.flat(), size.width - 2)].map((line) => [
      ' ',
      ...line,
    ]);
    const tabs = pages.length > 1 ? tabsLine(pages, shown, size.width) : [];
    return stacked([() => [...heading, tabs], 4], shown.view)(size);
  };

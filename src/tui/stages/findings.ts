import { gravestFirst, type Finding } from '../../errors/finding.js';
import { panel, scrolled, type Cursor } from '../text/layout.js';
import { faint, strong, toned, wrapped, type View } from '../text/line.js';
import type { Page } from './stage.js';

const MARKS = {
  failure: toned('bad', '✗ '),
  warning: toned('warning', '! '),
  note: faint('i '),
};

export const findingList =
  (findings: readonly Finding[]): View =>
  ({ width }) =>
    findings
      .toSorted(gravestFirst)
      .flatMap(({ severity, flight, message, cure }, index) => [
        ...(index ? [[]] : []),
        ...wrapped([MARKS[severity], strong(flight ? `${flight}: ` : ''), message], width, 2),
        ...(cure ? wrapped([toned('accent', '  → '), cure], width, 4) : []),
      ]);

export const findingsPage = (findings: readonly Finding[], cursor: Cursor): Page => ({
  title: `Findings ${findings.length}`,
  arrows: [cursor, 'scroll'],
  view: panel('Findings', scrolled(findingList(findings), cursor), '✗ failure  ! warning  i note  → cure'),
});

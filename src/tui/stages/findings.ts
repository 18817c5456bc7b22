import type { Finding } from '../../errors/finding.js';
import { panel, scrolled, type Cursor } from '../text/layout.js';
import { faint, strong, toned, wrapped, type View } from '../text/line.js';
import type { Page } from './stage.js';

const MARKS = {
  failure: toned('bad', '✗ '),
  warning: toned('warning', '! '),
  note: faint('i '),
};

const SEVERITIES = Object.keys(MARKS);

export const findingList =
  (findings: readonly Finding[]): View =>
  ({ width }) =>
    findings
      .toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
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

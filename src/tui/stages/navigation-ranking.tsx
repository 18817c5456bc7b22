import { METRES_LEGEND } from '../../report/tables/sensitivity-output.js';
import { describeNextFlight, describeRankedOutage, isRough } from '../../review/explain-ranking.js';
import type { NavigationSensitivity, SensitivityResult } from '../../sensitivity/result.js';
import { metres } from '../../text/wording.js';
import { Panel } from '../components/layout.js';
import { figures, type TableColumn } from '../components/table.js';
import { Paragraphs } from '../components/text.js';
import { textPage, type Page } from '../shell/stage-frame.js';
import { Ranking } from '../panels/ranking.js';

const METRE_COLUMNS: readonly TableColumn<NavigationSensitivity>[] = [
  figures('20% off', ({ usualM }) => metres(usualM)),
  figures('σ off', ({ calibratedM }) => metres(calibratedM)),
];

/** The ranking by how far the track moves, and what it adds up to. */
export function navigationPages(
  { navigation, navigationOutage: outage }: SensitivityResult,
  isRoomy: boolean,
): Page[] {
  if (!navigation || !outage) return [];
  const heading = 'What the coefficients cost in metres';
  const totals = (
    <Paragraphs texts={[describeNextFlight(outage), ...describeRankedOutage(outage), METRES_LEGEND]} />
  );
  const body = (
    <>
      <Ranking
        title={`${isRough(outage.usual) ? 'Rough share' : 'Share'} of the track's shift`}
        items={navigation}
        cursor="navigation"
        details={METRE_COLUMNS}
      />
      {isRoomy && (
        <Panel title={heading} size={15}>
          {totals}
        </Panel>
      )}
    </>
  );
  return [{ title: 'Navigation', selects: 'navigation', body }, textPage('Metres', heading, totals)];
}

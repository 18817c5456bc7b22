import type { CheckedFlight, Measured } from '../changes/results.js';
import { CHANGED_SIGMAS } from '../changes/thresholds.js';
import { amount, causeName, describeFlight, isUnseen, leastSeen } from '../changes/words.js';
import {
  checkSummary,
  checkVerdict,
  hasFailed,
  requirementOf,
  type CheckRecord,
} from '../review/explain-check.js';
import { gapErrors } from '../steps/4-outage/flown-outages.js';
import { withSigma } from '../text/wording.js';
import { markup, type Content, type Markup } from './html/markup.js';
import { footnote, numeric, page, sectioned, table, tile } from './html/page.js';
import { evidencePart, evidenceTiles } from './sections/evidence.js';
import { flightTitle, type Flights } from './sections/flight-charts.js';
import { envelopePart, provenanceSection, recordLine } from './sections/record.js';
import { findingsTable, simulatedNotice } from './sections/verdict.js';

function flightPart(source: Flights, flight: CheckedFlight): Markup {
  const { name, comparison } = flight;
  const isSame = (a: Measured, b: Measured): boolean => causeName(a) === causeName(b);
  const standing = (row: Measured): Content => {
    const changes = comparison?.changes ?? [];
    if (changes.some((change) => isSame(change, row))) return markup`<b class="failure">changed</b>`;
    const rival = changes.find(({ alike }) => alike.some((other) => isSame(other, row)));
    if (rival) return markup`<b class="warning">may have changed, in place of the ${causeName(rival)}</b>`;
    return isUnseen(row) ? 'not shown' : 'within chance';
  };
  const ifSeen = (text: (row: Measured) => string) => (row: Measured) => (isUnseen(row) ? '–' : text(row));
  return markup`<h3>${flightTitle(source, name)}</h3>${
    comparison
      ? table(comparison.measured, [
          { title: 'Cause', cell: causeName },
          numeric(
            'Against the platform',
            ifSeen(({ change, unit }) => amount(change.value, unit, true)),
          ),
          numeric(
            'σ',
            ifSeen(({ change, unit }) => amount(change.sigma, unit)),
          ),
          numeric(
            'Least that shows',
            ifSeen((row) => amount(leastSeen(row), row.unit)),
          ),
          { title: 'Verdict', cell: standing },
        ])
      : markup`<p>${describeFlight(flight)}</p>`
  }`;
}

function header(record: CheckRecord): Markup {
  const { platform, flights, evidence, provenance, platformSha256, findings } = record;
  const isOpen = requirementOf(record)?.met === null || findings.some(({ severity }) => severity !== 'note');
  const massKg = flights.findLast(({ comparison }) => comparison)?.comparison?.massKg;
  return markup`<header><p class="faint">Vehicle dynamic model (VDM) check report</p>
    <h1>${platform.name}</h1>${recordLine(provenance, { sha256: platformSha256 })}
    <p class="verdict ${hasFailed(record) ? 'failure' : isOpen ? 'warning' : 'good'}">${checkVerdict(record)}</p>
    ${simulatedNotice(record)}
    <div class="tiles">${massKg && tile(`${withSigma(massKg)} kg`, `mass${flights.length > 1 ? ' on the last flight' : ''}`)}${evidence && evidenceTiles(evidence)}</div>
    ${checkSummary(record).map((paragraph) => markup`<p>${paragraph}</p>`)}</header>`;
}

/** The text of a check's `report.html`: those parts of a calibration's report that need no fit, after the changes. */
export function renderCheckReport(record: CheckRecord): string {
  const { platform, flights, outages, evidence, findings, provenance } = record;
  const source: Flights = {
    provenance,
    references: { flights: flights.map((flight) => ({ ...flight, role: 'evaluation' })) },
  };
  return page(`${platform.name}: check report`, [
    header(record),
    sectioned([
      [
        'Changes',
        [
          flights.map((flight) => flightPart(source, flight)),
          footnote(
            `A change counts from ${CHANGED_SIGMAS}σ, where σ holds the platform's own uncertainty, the day's air and battery, and the model's errors. Each cause is measured with those that changed set free. Balance counts forward, and play is a share of the throw.`,
          ),
        ],
      ],
      ['Findings', findingsTable(findings)],
      [
        'Without GNSS',
        [
          evidencePart({ evidence, flown: outages, gaps: gapErrors(outages) }),
          evidence &&
            footnote("Errors are against the receiver's own fixes, which are good to a few metres."),
        ],
      ],
      ['Envelope', envelopePart(platform)],
      ['Provenance', provenanceSection(source)],
    ]),
  ]);
}

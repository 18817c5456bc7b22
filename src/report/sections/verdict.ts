import type { Finding } from '../../errors/finding.js';
import { describeNextFlight } from '../../review/explain-ranking.js';
import { fellShort, type Outcome } from '../../review/result.js';
import { listed } from '../../text/wording.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, code, table, tile } from '../html/page.js';
import { evidenceTiles } from './evidence.js';
import { recordLine, type Filed } from './record.js';

function tiles({ outages: { evidence }, parameters }: Outcome): Markup {
  const identified = parameters.coefficients.filter(({ status }) => status === 'identified').length;
  return markup`<div class="tiles">${evidence && evidenceTiles(evidence)}${tile(`${identified} of ${parameters.coefficients.length}`, 'coefficients identified')}</div>`;
}

export function simulatedNotice({ provenance: { simulatedFlights } }: Pick<Outcome, 'provenance'>): Content {
  const names = listed(simulatedFlights.map((name) => `"${name}"`));
  const subject = simulatedFlights.length > 1 ? `Flights ${names} are` : `Flight ${names} is`;
  return names !== '' && markup`<p><b>Simulated data.</b> ${subject} simulated. Real air is less kind.</p>`;
}

export function verdictSection(outcome: Outcome, filed?: Filed): Markup {
  const { review, parameters } = outcome;
  const warned = review.findings.some(({ severity }) => severity === 'warning');
  return markup`<header><p class="faint">Vehicle dynamic model (VDM) calibration report</p>
    <h1>${parameters.platform.name}</h1>${recordLine(outcome.provenance, filed)}
    <p class="verdict ${fellShort(outcome) ? 'failure' : warned ? 'warning' : 'good'}">${review.verdict}</p>
    ${simulatedNotice(outcome)}${tiles(outcome)}
    ${review.summary.map((paragraph) => markup`<p>${paragraph}</p>`)}</header>`;
}

export const findingsTable = (findings: readonly Finding[]): Markup =>
  table(findings, [
    { title: 'Level', cell: ({ severity }) => markup`<b class="${severity}">${severity}</b>` },
    {
      title: 'Finding, and what to do',
      cell: ({ flight, message, cure }) =>
        markup`${flight && markup`<b>${flight}:</b> `}${message} ${cure && markup`<span class="faint">${cure}</span>`}`,
    },
  ]);

export const findingsSection = ({ review: { findings } }: Pick<Outcome, 'review'>): Markup =>
  findings.length > 0 ? findingsTable(findings) : markup`<p>No check found anything to report.</p>`;

export function nextFlightSection({
  review: { flightCard },
  sensitivity: { navigationOutage },
}: Outcome): Content {
  const gain = navigationOutage && markup`<p>${describeNextFlight(navigationOutage)}</p>`;
  if (flightCard.length === 0)
    return [gain, markup`<p>All coefficients that matter are well known: no more manoeuvres are needed.</p>`];
  const items = flightCard.map(
    ({ title, instruction, coefficients }) =>
      markup`<li><b>${title}.</b> ${instruction} <span class="faint">Improves ${code(coefficients.join(', '))}.</span></li>`,
  );
  return [
    gain,
    markup`<ol>${items}</ol>`,
    footnote(
      'What navigation needs comes first, and then what leaves most uncertainty in the forces and moments. Airspeeds are indicated. Fly high, in calm air, and within the limits of the aircraft.',
    ),
  ];
}

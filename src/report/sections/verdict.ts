import type { Finding } from '../../errors/finding.js';
import { outageDurationS } from '../../review/explain-outage.js';
import { describeNextFlight } from '../../review/explain-ranking.js';
import type { Outcome } from '../../review/result.js';
import { headlineFlight } from '../../steps/headline.js';
import { listed, metres } from '../../text/wording.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, code, table } from '../html/page.js';

function tiles({ outages, parameters }: Outcome): Markup {
  const flight = headlineFlight(outages);
  const identified = parameters.coefficients.filter(({ status }) => status === 'identified').length;
  const tile = (value: string, caption: string, tone = 'ink'): Markup =>
    markup`<div><b class="${tone}">${value}</b><span>${caption}</span></div>`;
  return markup`<div class="tiles">${
    flight && [
      tile(
        metres(flight.vdm.maxErrorM),
        `largest VDM error, ${outageDurationS(flight)} s without GNSS`,
        'first',
      ),
      tile(metres(flight.vdm.maxSigmaM), 'its predicted σ'),
      tile(metres(flight.deadReckoning.maxErrorM), 'largest dead-reckoning error', 'third'),
      tile(metres(flight.ins.maxErrorM), 'largest INS error', 'second'),
    ]
  }${tile(`${identified} of ${parameters.coefficients.length}`, 'coefficients identified')}</div>`;
}

function simulatedNotice({ provenance: { simulatedFlights } }: Outcome): Content {
  const names = listed(simulatedFlights.map((name) => `"${name}"`));
  const subject = simulatedFlights.length > 1 ? `Flights ${names} are` : `Flight ${names} is`;
  return names !== '' && markup`<p><b>Simulated data.</b> ${subject} simulated. Real air is less kind.</p>`;
}

export function verdictSection(outcome: Outcome): Markup {
  const { review, parameters } = outcome;
  const warned = review.findings.some(({ severity }) => severity === 'warning');
  return markup`<header><p class="faint">Vehicle dynamic model (VDM) calibration report</p>
    <h1>${parameters.platform.name}</h1>
    <p class="verdict ${!review.passed ? 'failure' : warned ? 'warning' : 'good'}">${review.verdict}</p>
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

export const findingsSection = ({ review: { findings } }: Outcome): Markup =>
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
      'What navigation needs comes first, and then what leaves most uncertainty in the forces and moments. Fly them high, in calm air, and within the limits of the aircraft.',
    ),
  ];
}

import type { Finding } from '../../errors/finding.js';
import { describeNextFlight } from '../../review/explain-ranking.js';
import { leadOf, type Lead } from '../../review/lead.js';
import { nextText } from '../../review/next-action.js';
import type { Outcome } from '../../review/result.js';
import { counted, listed } from '../../text/wording.js';
import { markup, type Content, type Markup } from '../html/markup.js';
import { footnote, code, table } from '../html/page.js';
import { recordLine, type Filed } from './record.js';

export function simulatedNotice({ provenance: { simulatedFlights } }: Pick<Outcome, 'provenance'>): Content {
  const names = listed(simulatedFlights.map((name) => `"${name}"`));
  const subject = simulatedFlights.length > 1 ? `Flights ${names} are` : `Flight ${names} is`;
  return names !== '' && markup`<p><b>Simulated data.</b> ${subject} simulated. Real air is less kind.</p>`;
}

/** Backticks in the program's own words mark a command. */
const withCommands = (text: string): Content =>
  text.split(/`(vdmcal \w+)`/).map((part, i) => (i % 2 ? code(part) : part));

const aircraftPart = ({ heading, figures }: Lead['aircraft']): Markup =>
  markup`<h3>${heading}</h3><div class="figures">${figures.map(
    ({ label, value, remark, doubt }) =>
      markup`<div><span>${label}</span><b>${value}</b><span>${remark}</span><span class="warning">${doubt}</span></div>`,
  )}</div>`;

const driftPart = ({ heading, rows, caption }: Lead['drift']): Markup =>
  markup`<h3>${heading}</h3><table class="drift">${rows.map(
    ({ label, errors }, row) =>
      markup`<tr><td>${label}</td>${errors.map(([name, error], i) => markup`<td>${name} <b class="${i ? 'ink' : 'first'}">${error}</b></td>`)}</tr>
      ${row === 0 && markup`<tr><td colspan="4" class="footnote">${caption}</td></tr>`}`,
  )}</table>${rows.length === 0 && footnote(caption)}`;

/** The first screen. */
export function leadSection(outcome: Outcome, filed?: Filed): Markup {
  const { verdict, grade, aircraft, drift, next } = leadOf(outcome);
  return markup`<header><h1>${outcome.parameters.platform.name}</h1>
    <p class="verdict ${grade}">${verdict}</p>
    ${aircraftPart(aircraft)}${driftPart(drift)}
    <p class="next"><b>Do next:</b> ${withCommands(nextText(next))}</p>
    ${simulatedNotice(outcome)}
    ${footnote('VDM: the navigator that uses this vehicle dynamic model. Ranges are 95% intervals.')}
    ${recordLine(outcome.provenance, filed)}</header>`;
}

export const explanationSection = ({ review }: Outcome): Content =>
  review.summary.map((paragraph) => markup`<p>${paragraph}</p>`);

const listing = (findings: readonly Finding[]): Markup =>
  table(findings, [
    { title: 'Level', cell: ({ severity }) => markup`<b class="${severity}">${severity}</b>` },
    {
      title: 'Finding, and what to do',
      cell: ({ flight, message, cure }) =>
        markup`${flight && markup`<b>${flight}:</b> `}${message} ${cure && markup`<span class="faint">${cure}</span>`}`,
    },
  ]);

/** Failures and warnings, with the notes folded away. */
export function findingsTable(findings: readonly Finding[]): Markup {
  const notes = findings.filter(({ severity }) => severity === 'note');
  const grave = findings.filter(({ severity }) => severity !== 'note');
  return markup`${grave.length > 0 ? listing(grave) : markup`<p>Nothing needs your attention.</p>`}${
    notes.length > 0 &&
    markup`<details><summary>${counted(notes.length, 'note')} on what was found, corrected or left out</summary>${listing(notes)}</details>`
  }`;
}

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

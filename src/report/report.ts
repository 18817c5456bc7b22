import type { Outcome } from '../review/result.js';
import { markup, type Content } from './html/markup.js';
import { page } from './html/page.js';
import { coefficientSection } from './sections/coefficients.js';
import { outageSection } from './sections/outage.js';
import { referenceSection } from './sections/reference.js';
import { sensitivitySection } from './sections/sensitivity.js';
import { airframeSection, provenanceSection } from './sections/set-up.js';
import { observabilitySection, validationSection } from './sections/validation.js';
import { findingsSection, nextFlightSection, verdictSection } from './sections/verdict.js';

/** From what a reader must know to what backs it up. */
const SECTIONS: readonly (readonly [title: string, render: (outcome: Outcome) => Content])[] = [
  ['Findings', findingsSection],
  ['Without GNSS', outageSection],
  ['Coefficients', coefficientSection],
  ['Validation', validationSection],
  ['Sensitivity', sensitivitySection],
  ['Next flight', nextFlightSection],
  ['Observability', observabilitySection],
  ['Reference', referenceSection],
  ['Airframe', airframeSection],
  ['Provenance', provenanceSection],
];

const anchorOf = (title: string): string => title.toLowerCase().replaceAll(' ', '-');

/** The text of `report.html`: one file, with no script and nothing to fetch. */
export const renderReport = (outcome: Outcome): string =>
  page(`${outcome.parameters.platform.name}: calibration report`, [
    verdictSection(outcome),
    markup`<nav>${SECTIONS.map(([title]) => markup`<a href="#${anchorOf(title)}">${title}</a>`)}</nav>`,
    SECTIONS.map(
      ([title, render]) =>
        markup`<section id="${anchorOf(title)}"><h2>${title}</h2>${render(outcome)}</section>\n`,
    ),
  ]);

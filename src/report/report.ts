import type { Outcome } from '../review/result.js';
import { page, sectioned } from './html/page.js';
import { aircraftSection } from './sections/aircraft.js';
import { coefficientSection } from './sections/coefficients.js';
import { outageSection } from './sections/outage.js';
import { autopilotPart, envelopePart, provenanceSection, type Filed } from './sections/record.js';
import { referenceSection } from './sections/reference.js';
import { sensitivitySection } from './sections/sensitivity.js';
import { airframeSection } from './sections/set-up.js';
import { observabilitySection, validationSection } from './sections/validation.js';
import { explanationSection, findingsTable, leadSection, nextFlightSection } from './sections/verdict.js';

/** The text of `report.html`: one file, with no script and nothing to fetch. It goes from what a reader must know to what backs it up. */
export const renderReport = (outcome: Outcome, filed?: Filed): string =>
  page(`${outcome.parameters.platform.name}: calibration report`, [
    leadSection(outcome, filed),
    sectioned([
      ['Findings', findingsTable(outcome.review.findings)],
      ['In plain words', explanationSection(outcome)],
      ['The aircraft', aircraftSection(outcome)],
      ['Without GNSS', outageSection(outcome)],
      ['Envelope', envelopePart(outcome.parameters.platform)],
      ['Coefficients', coefficientSection(outcome)],
      ['Validation', validationSection(outcome)],
      ['Sensitivity', sensitivitySection(outcome)],
      ['Next flight', nextFlightSection(outcome)],
      ['Autopilot', autopilotPart(filed?.autopilot)],
      ['Observability', observabilitySection(outcome)],
      ['Reference', referenceSection(outcome)],
      ['Airframe', airframeSection(outcome)],
      ['Provenance', provenanceSection(outcome)],
    ]),
  ]);

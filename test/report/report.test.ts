import { sum } from 'd3-array';
import { beforeAll, describe, expect, test } from 'vitest';
import { renderReport } from '../../src/report/report.js';
import { checkPerturbations, PerturbedOutages } from '../../src/review/perturbation.js';
import { reviewCalibration } from '../../src/review/review.js';
import { rankCoefficients } from '../../src/sensitivity/rank.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { resolveLeverArms } from '../../src/steps/1-lever-arms/lever-arms.js';
import { solveReferences } from '../../src/steps/2-reference/reference.js';
import { estimateParameters } from '../../src/steps/3-parameters/parameters.js';
import { evaluateOutages } from '../../src/steps/4-outage/outage.js';
import { metres } from '../../src/text/wording.js';
import { equipped } from '../support/equipped.js';
import { shortCase } from '../support/simulated-case.js';

// One real run serves the report and the ±20% check. Every name that a user can give is markup.
const NAME = '<script>alert("&\u001b")</script>';
const SHOWN = '&#60;script&#62;alert(&#34;&#38;&#34;)&#60;/script&#62;';

let outcome, flights, report;

beforeAll(() => {
  const made = shortCase();
  // Given noise levels halve the work.
  const calibration = { ...made.calibration, name: NAME, processNoise: DEMO_PLATFORM.processNoise };
  flights = made.flights.map((flight) => ({ ...flight, name: NAME }));
  const leverArms = resolveLeverArms(calibration);
  const references = solveReferences(leverArms, flights);
  const parameters = estimateParameters(calibration, references, flights);
  const outages = evaluateOutages(parameters.platform, calibration.outage, references, flights);
  const sensitivity = rankCoefficients(parameters.platform, { samples: 4096 });
  const evidence = { leverArms, references, parameters, outages, sensitivity };
  outcome = {
    ...evidence,
    perturbation: checkPerturbations(evidence, flights),
    review: reviewCalibration(evidence, [
      { severity: 'warning', code: 'x', message: NAME, cure: NAME, flight: NAME },
    ]),
    provenance: {
      programVersion: '1.2.3',
      inputs: [{ file: NAME, sha256: 'c0ffee' }],
      simulatedFlights: [NAME],
    },
  };
  report = renderReport(outcome);
}, 300_000);

describe('the report', () => {
  test("gives the motors, the flaps' range and each flight's loading, and no propeller for a glider", () => {
    const { parameters, references } = outcome;
    const loaded = references.flights.map((flight) => ({ ...flight, loading: { massKg: 3.6 } }));
    const reportOf = (changes) =>
      renderReport({
        ...outcome,
        references: { ...references, flights: loaded },
        parameters: { ...parameters, platform: { ...parameters.platform, ...changes } },
      });
    const { actuators } = equipped(DEMO_PLATFORM, { twin: true, flap: 'own' });
    const flap = { mean: 0.3, sigma: 0.1, min: 0, max: 0.75 };
    const twin = reportOf({ actuators, envelope: { ...parameters.platform.envelope, flap } });
    expect(twin).toMatch(/propeller_right.*0\.306, 0 m; anticlockwise; thrust × 0\.96/);
    expect(twin).toMatch(/Flap<.*0 to 75.*3\.60? kg/s);
    expect(reportOf({ airframe: { ...DEMO_PLATFORM.airframe, propellerDiameterM: 0 } })).toContain(
      'propeller none',
    );
  });

  test("shows users' text as text", () => {
    expect(report).toContain(`<h1>${SHOWN}</h1>`);
    expect(report).not.toContain('<script');
    expect(report).not.toContain('\u001b');
  });

  test('needs nothing else, and is small', () => {
    expect(report).not.toMatch(/\bsrc=|url\(|@import|href="[^#]|https?:/);
    expect(report.length).toBeLessThan(500_000);
  });

  test('puts the verdict and the headline figure before any chart', () => {
    const opening = report.slice(0, report.indexOf('<svg'));
    expect(opening).toContain(outcome.review.verdict);
    expect(opening).toContain(`>${metres(outcome.outages.evidence.headline.vdm.medianM)}<`);
    expect(opening.slice(0, opening.indexOf('<nav'))).toMatch(/Static margin.*without GNSS.*Do next/s);
  });

  test('folds the notes away, and no warning', () => {
    const findings = ['warning', 'note'].map((severity) => ({ severity, message: `A ${severity}.` }));
    expect(renderReport({ ...outcome, review: { ...outcome.review, findings } })).toMatch(
      /A warning\..*<details><summary>1 note .*A note\..*<\/details>/s,
    );
  });

  test('draws the peak that it quotes', () => {
    const [{ vdm, ins, deadReckoning }] = outcome.outages.flights;
    for (const run of [vdm, ins, deadReckoning]) expect(Math.max(...run.errorM)).toBe(run.maxErrorM);
  });

  test('is a record of the flights, the envelope, the file and the exported values', () => {
    const flights = [{ name: NAME, startUtc: '2024-05-17T09:30:12Z', firmware: 'PX4 1.15.2' }];
    const values = [{ name: 'EKF2_GPS_DELAY', flown: 110, value: 184, basis: 'a sum' }];
    const filed = { sha256: 'decaf', autopilot: { firmware: 'PX4 1.15.2', values, leftOut: [] } };
    expect(renderReport({ ...outcome, provenance: { ...outcome.provenance, flights } }, filed)).toMatch(
      /on 2024-05-17, with PX4 1.15.2.*decaf.*True airspeed.*EKF2_GPS_DELAY.*>110<.*>184<.*A sum.*2024-05-17 09:30/s,
    );
  });

  test('has every coefficient, mode, state and fit, and no broken figure', () => {
    const [flight] = outcome.outages.flights;
    const wanted = [
      ...outcome.parameters.coefficients.map(({ name }) => `<code>${name}</code>`),
      ...outcome.review.modes.map(({ description }) => description),
      ...flight.uncertaintyRatios.map(({ state }) => `>${state}<`),
      ...flight.fits.map(({ signal }) => `${signal}, R²`),
      'c0ffee',
    ];
    expect(wanted.length).toBeGreaterThan(60);
    expect(wanted.filter((text) => !report.includes(text))).toEqual([]);
    expect(report).not.toMatch(/NaN|undefined|Infinity|\[object/);
  });

  test('labels simulated flights, and only those', () => {
    expect(report).toContain('Simulated data');
    const real = renderReport({ ...outcome, provenance: { ...outcome.provenance, simulatedFlights: [] } });
    expect(real).not.toMatch(/simulated/i);
  });

  test('shows a failure, moved coefficients and suggested terms', () => {
    const coefficients = outcome.parameters.coefficients.map((one) => ({ ...one, movedSigmas: 4.2 }));
    const suggestions = [{ name: 'CFy_r', value: 0.1, sigma: 0.01, heldOutGain: 12 }];
    const changed = { ...outcome, parameters: { ...outcome.parameters, coefficients, suggestions } };
    const review = reviewCalibration(changed, [{ severity: 'failure', code: 'x', message: 'Broken.' }]);
    expect(renderReport({ ...changed, review })).toMatch(/verdict failure">Failed.*4\.2σ.*<code>CFy_r</s);
  });
});

describe('the ±20% check', () => {
  test('takes both ends of each ranking, against the same outage', () => {
    const { perturbation, sensitivity, parameters, references } = outcome;
    expect(perturbation.rows.map(({ name }) => name)).toEqual(
      [sensitivity.forces, sensitivity.moments].flatMap((ranked) => [ranked[0].name, ranked.at(-1).name]),
    );
    const { platform } = parameters;
    const outages = new PerturbedOutages({
      platform,
      reference: references.flights[0],
      input: flights[0],
      outageS: perturbation.outageS,
    });
    expect(perturbation.nominalM).toBeCloseTo(outages.largestErrorM(platform), 6);
  });

  test('an influential coefficient does more harm held than re-estimated', () => {
    const { nominalM, reestimatedNominalM, rows } = outcome.perturbation;
    const changeM = ({ plusM = Infinity, minusM = Infinity }, fromM) =>
      Math.abs(plusM - fromM) + Math.abs(minusM - fromM);
    const influential = rows.filter(({ influence }) => influence === 'most');
    const heldM = influential.map(({ held }) => changeM(held, nominalM));
    const refinedM = influential.map(({ reestimated }) => changeM(reestimated, reestimatedNominalM));
    // A held error does little harm either where the filter widens its model's errors for it.
    heldM.forEach((lengthM, i) => expect(lengthM).toBeGreaterThan(refinedM[i]));
    expect(sum(heldM)).toBeGreaterThan(2 * sum(refinedM));
  });
});

test('the aircraft has its margin, its poles and its polar, or the reason why not', () => {
  for (const expected of ['Static margin', 'The slow poles', 'Drag polar', 'Cm_α'])
    expect(report).toContain(expected);
  const { platform } = outcome.parameters;
  const heavy = { ...platform, airframe: { ...platform.airframe, massKg: 100 } };
  expect(renderReport({ ...outcome, parameters: { ...outcome.parameters, platform: heavy } })).toContain(
    'There is no analysis',
  );
});

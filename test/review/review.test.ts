import { describe, expect, test } from 'vitest';
import { ENVELOPE_QUANTITIES } from '../../src/model/platform.js';
import { reviewHandling } from '../../src/review/handling.js';
import { physicsFindings } from '../../src/review/physics.js';
import { flightCard } from '../../src/review/flight-card.js';
import { weighOutages } from '../../src/steps/4-outage/evidence.js';
import { fellShort } from '../../src/review/result.js';
import { reviewCalibration } from '../../src/review/review.js';
import { rankCoefficients } from '../../src/sensitivity/rank.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { equipped } from '../support/equipped.js';
import { randomPlatform } from '../support/random-airframe.js';

const spread = (mean, sigma) => ({ mean, sigma, min: mean - 3 * sigma, max: mean + 3 * sigma });
const envelope = {
  ...Object.fromEntries(ENVELOPE_QUANTITIES.map((quantity) => [quantity, spread(0, 0.02)])),
  airspeedMps: spread(17, 1),
  alphaRad: spread(0.05, 0.02),
  propellerRadps: spread(600, 50),
  airDensityKgpm3: spread(1.2, 0),
};

/** The demo aircraft, known to 1% but for `changes`. */
const platformWith = (changes = {}, base = DEMO_PLATFORM) => ({
  ...base,
  envelope,
  coefficients: base.coefficients.map((known) => ({
    ...known,
    sigma: Math.abs(known.value) / 100,
    ...changes[known.name],
  })),
});

const outage = ({
  vdmM = 30,
  reckonedM = 500,
  insM = 300,
  windM = 5,
  windAfterNedMps = [-5, 0, 0],
  sweep = [],
} = {}) => ({
  name: 'survey',
  outageS: [100, 280],
  vdm: { maxErrorM: vdmM, maxSigmaM: 40 },
  deadReckoning: { maxErrorM: reckonedM },
  ins: { maxErrorM: insM },
  sweep,
  suspendedS: [],
  budget: {
    windBeforeNedMps: [-5, 0, 0],
    windAfterNedMps,
    totalM: vdmM,
    windM,
    headingM: 0,
    remainderM: vdmM - windM,
  },
});

const evidenceOf = (flights, requirement) =>
  weighOutages(
    flights.map(({ vdm, deadReckoning, ins }, i) => ({
      flight: 'survey',
      startS: 200 * i,
      durationS: 180,
      real: true,
      errorM: { vdm: vdm.maxErrorM, deadReckoning: deadReckoning.maxErrorM, ins: ins.maxErrorM },
      sigmaM: Float64Array.of(vdm.maxSigmaM),
    })),
    180,
    requirement,
  );

function review(
  platform,
  { flights = [outage()], stepFindings = [], otherFindings = [], requirement = undefined } = {},
) {
  const steps = {
    leverArms: { findings: [] },
    references: { findings: stepFindings },
    parameters: { platform, coefficients: platform.coefficients, findings: [] },
    outages: {
      flights,
      headline: 'survey',
      gaps: [],
      findings: [],
      evidence: evidenceOf(flights, requirement),
    },
    sensitivity: rankCoefficients(platform, { samples: 1024 }),
  };
  return reviewCalibration(steps, otherFindings);
}

const labels = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

test('a sound model passes without a finding', () => {
  const result = review(platformWith());
  expect(result).toMatchObject({ passed: true, verdict: 'Passed its checks.', findings: [], flightCard: [] });
  expect(result.modes.map(({ name }) => name)).toEqual([
    'short period',
    'phugoid',
    'roll',
    'Dutch roll',
    'spiral',
  ]);
  expect(result.summary[0]).toMatch(/180 s .* strayed 30 m; .* INS 300 m\. The VDM is 10 times as accurate/);
});

test('ordinary airframes raise no flag', () => {
  for (let seed = 0; seed < 24; seed++) {
    const platform = platformWith({}, randomPlatform(seed));
    expect([...physicsFindings(platform), ...reviewHandling(platform).findings]).toEqual([]);
  }
});

describe('a value that is not physical', () => {
  const cases = [
    ['wrong-sign', { CMx_aileron: { value: -0.07 } }],
    ['wrong-sign', { CMx_p: { value: 0.4 } }],
    ['wrong-sign', { CFz_alpha: { value: 4.6 } }],
    ['lift-slope-implausible', { CFz_alpha: { value: -21 } }],
    ['negative-drag', { CFx1: { value: 0.05 } }],
    ['no-trim', { CMy_elevator: { value: 0.01 }, CMy1: { value: 0.2 } }],
    ['unstable-mode', { CMy_alpha: { value: 1.5 } }],
    ['unstable-mode', { CMz_beta: { value: -0.08 } }],
  ];

  test.each(cases)('fails with %s where it is identified: %j', (code, changes) => {
    const result = review(platformWith(changes));
    expect(labels(result)).toContain(`failure ${code}`);
    expect(result.passed).toBe(false);
    expect(result.summary[0]).toMatch(/^Do not navigate/);
  });

  test.each(cases)('only warns of %s where it is weak: %j', (code, changes) => {
    const weak = Object.entries(changes).map(([name, { value }]) => [
      name,
      { value, sigma: 0.3 + Math.abs(value), status: 'weak' },
    ]);
    const result = review(platformWith(Object.fromEntries(weak)));
    expect(labels(result)).toContain(`warning ${code}`);
    expect(result.passed).toBe(true);
  });
});

test('an aileron that is measured to do nothing fails', () => {
  expect(labels(review(platformWith({ CMx_aileron: { value: 0.0005, sigma: 0.001 } })))).toContain(
    'failure control-without-effect',
  );
});

test('a coefficient far from all ordinary airframes is named', () => {
  const { findings } = review(platformWith({ CMy_q: { value: -70 } }));
  expect(findings).toMatchObject([{ severity: 'warning', code: 'unusual-coefficient' }]);
  expect(findings[0].message).toContain('CMy_q = -70');
});

test('a side force that clearly goes with the sideslip fails, even if it is weak', () => {
  const mirrored = platformWith({ CFy_beta: { value: 0.3, sigma: 0.05, status: 'weak' } });
  expect(review(mirrored).findings[0]).toMatchObject({
    severity: 'failure',
    cure: expect.stringContaining('y column'),
  });
});

test('a slowly growing spiral is normal', () => {
  const result = review(platformWith({ CMx_beta: { value: -0.02 } }));
  expect(result.modes.at(-1).description).toMatch(/^doubles in/);
  expect(result.findings).toEqual([]);
});

test('a windy flight without rudder input passes, and says what is lacking', () => {
  const flights = [outage({ vdmM: 400, insM: 350, windM: 330, windAfterNedMps: [0, -8, 0] })];
  const result = review(platformWith({ CMz_rudder: { sigma: 0.025, status: 'prior' } }), { flights });
  expect(result.verdict).toBe('Passed its checks, with 2 warnings.');
  expect(labels(result)).toEqual([
    'warning main-derivative-not-identified',
    'warning vdm-no-better-than-ins',
    'note wind-changed',
  ]);
  expect(result.summary[0]).toContain('The VDM does not beat the INS');
  expect(result.summary[2]).toMatch(
    /5.0 m\/s from 0° before .* 8.0 m\/s from 90° .* moved the aircraft 330 m.* other sensors 70 m/,
  );
  expect(result.flightCard).toMatchObject([
    { title: 'Rudder doublets and sideslips', coefficients: ['CMz_rudder'] },
  ]);
});

test('all outages outweigh one lucky one', () => {
  const unlucky = outage({ vdmM: 200, reckonedM: 300, insM: 150 });
  const result = review(platformWith(), { flights: [outage(), unlucky, unlucky] });
  expect(labels(result)).toEqual(['warning vdm-no-better-than-ins']);
});

test('a missed requirement is in the verdict, and fails no check', () => {
  const result = review(platformWith(), { requirement: { errorM: 20, outageS: 180 } });
  expect(labels(result)).toEqual(['warning requirement-missed']);
  const endsWith3 = (met) => fellShort({ review: result, outages: { evidence: { requirement: { met } } } });
  expect([false, null, true].map(endsWith3)).toEqual([true, false, false]);
  expect(result).toMatchObject({
    passed: true,
    verdict: expect.stringMatching(/20 m for 180 s is not met\.$/),
  });
});

test('three times the median of dead reckoning fails, on a sound log and enough outages', () => {
  const verdict = (vdmM, outages, faulty = false) => {
    const medians = { vdm: { medianM: vdmM }, deadReckoning: { medianM: 50 }, ins: { medianM: 900 } };
    const sweep = [{ durationS: 180, outages, ...medians }];
    return labels(
      review(platformWith(), { flights: [{ ...outage({ sweep, vdmM, reckonedM: 50, insM: 900 }), faulty }] }),
    );
  };
  expect(verdict(151, 9)).toEqual(['failure vdm-worse-than-dead-reckoning']);
  for (const milder of [verdict(149, 9), verdict(151, 2), verdict(151, 9, true)])
    expect(milder).toEqual(['warning vdm-no-better-than-dead-reckoning']);
});

test('a gain is claimed only over the better baseline', () => {
  const against = (reckonedM) => review(platformWith(), { flights: [outage({ reckonedM })] });
  expect(against(60).summary[0]).toContain('2.0 times as accurate as dead reckoning');
  expect(against(31).summary[0]).not.toContain('times as accurate');
  expect(labels(against(31))).toEqual(['note vdm-no-better-than-dead-reckoning']);
  expect(labels(against(15))).toEqual(['warning vdm-no-better-than-dead-reckoning']);
});

test('the flight card starts with what leaves most uncertainty', () => {
  const { flightCard } = review(platformWith({ CFz_alpha: { sigma: 1 }, CFT1: { sigma: 0.03 } }));
  expect(flightCard.map(({ title }) => title)).toEqual(['Elevator 3-2-1-1', 'Throttle steps and glides']);
});

test("the flight card gives this aircraft's speeds and a hand's beats, and leaves out what was flown", () => {
  const flown = (changes, more) => {
    const airspeedMps = { mean: 20, sigma: 3, min: 12, max: 30 };
    const airDensityKgpm3 = spread(1.225 * 0.81, 0);
    const platform = {
      ...platformWith(changes),
      envelope: { ...envelope, airspeedMps, airDensityKgpm3, ...more },
    };
    return flightCard(platform, rankCoefficients(platformWith(changes), { samples: 1024 }), []);
  };
  const elevator = { mean: 0, sigma: 0.2, min: -0.4, max: 0.4 };
  const known = { CFz_alpha: { sigma: 1 } };
  expect(flown(known, {})[0].instruction).toMatch(/beats of half a second.* at 18 m\/s and twice at 22 m\/s/);
  expect(flown(known, { elevator })).toEqual([]);
  expect(flown({ CFz_alpha: { sigma: 1, status: 'weak' } }, { elevator })).toHaveLength(1);
  const thrust = { CFT1: { sigma: 0.03, status: 'weak' } };
  expect(flown(thrust, {})[0].instruction).toContain('Glide');
  expect(
    flown(thrust, { propellerRadps: { mean: 600, sigma: 200, min: 0, max: 900 } })[0].instruction,
  ).not.toContain('Glide');
});

test('the flight card puts first what costs metres, where that matters to navigation', () => {
  const platform = platformWith({ CFz_alpha: { sigma: 1 } });
  const loads = rankCoefficients(platform, { samples: 1024 });
  const titles = (rmsM) => {
    const navigationOutage = { sigmaM: 50, calibrated: { rmsM, replayedRmsM: rmsM } };
    const sensitivity = { ...loads, navigation: [{ name: 'CMx_p', calibratedM: rmsM }], navigationOutage };
    return flightCard(platform, sensitivity, []).map(({ title }) => title);
  };
  expect(titles(40)).toEqual(['Aileron 3-2-1-1', 'Elevator 3-2-1-1']);
  expect(titles(5)).toEqual(['Elevator 3-2-1-1']);
});

test("gathers the steps' findings, each once, and one failure is enough", () => {
  const [warning, failure] = ['warning', 'failure'].map((severity) => ({
    severity,
    code: 'x',
    message: `A ${severity}.`,
  }));
  const result = review(platformWith(), {
    flights: [],
    stepFindings: [warning, failure],
    otherFindings: [warning],
  });
  expect(result).toMatchObject({
    passed: false,
    verdict: 'Failed 1 check, with 1 warning.',
    findings: [failure, warning],
  });
  expect(result.summary[1]).toMatch(/No outage could be tried/);
});

test('names the coefficients that an update moved', () => {
  const { summary } = review(platformWith({ CMx_p: { movedSigmas: -4 }, CMy_q: { movedSigmas: 0.5 } }));
  expect(summary[3]).toMatch(/earlier platform: CMx_p\.$/);
});

test('the flight card asks for nothing that no manoeuvre can give', () => {
  const platform = platformWith({
    CFT3: { sigma: 0.6, status: 'weak' },
    CFx1: { sigma: 0.025, status: 'weak' },
  });
  const isLoose = ({ status }) => status === 'weak';
  const correlation = platform.coefficients.map((a) =>
    platform.coefficients.map((b) => (a === b ? 1 : isLoose(a) && isLoose(b) ? -0.9999 : 0)),
  );
  expect(review(platform).flightCard).toHaveLength(2);
  expect(review({ ...platform, correlation }).flightCard).toEqual([]);
});

test('the card asks a twin without a rudder for differential thrust, and for flaps that stayed in', () => {
  const twin = equipped(DEMO_PLATFORM, { twin: true, rudder: false, flap: 'own' });
  const unknown = { CMz_beta: { sigma: 0.05, status: 'weak' }, CFz_flap: { sigma: 0.3, status: 'prior' } };
  const titlesOf = (changes) => {
    const platform = { ...platformWith(changes, twin), envelope: { ...envelope, flap: spread(0, 0) } };
    return flightCard(platform, rankCoefficients(platform, { samples: 256 }), []).map(({ title }) => title);
  };
  expect(titlesOf(unknown).sort()).toEqual(['Differential-thrust doublets', 'Flap positions']);
  expect(titlesOf({})).toEqual([]);
});

import { expect, test } from 'vitest';
import { runSummary } from '../../src/cli/actions/run-summary.js';
import { QUICK_RUN } from '../../src/errors/finding.js';
import { leadBlocks } from '../../src/report/tables/lead-text.js';
import { leadOf } from '../../src/review/lead.js';
import { nextText } from '../../src/review/next-action.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { weighOutages } from '../../src/steps/4-outage/evidence.js';
import { withCoefficients } from '../support/with-coefficients.js';

const gap = (startS, vdm, more) => ({
  flight: 'survey',
  startS,
  durationS: 180,
  real: true,
  errorM: { vdm, deadReckoning: 3 * vdm, ins: 2 * vdm, autopilot: 4 * vdm },
  sigmaM: Float64Array.of(40),
  ...more,
});

function outcome({ findings = [], platform = DEMO_PLATFORM, verdict = 'Passed its checks.', ...more } = {}) {
  const run = (maxHorizontalErrorM) => ({ maxHorizontalErrorM });
  return {
    parameters: { platform },
    review: { verdict, findings, flightCard: [], passed: findings[0]?.severity !== 'failure' },
    outages: {
      headline: 'survey',
      flights: [{ name: 'survey', outageS: [100, 280], vdm: run(31), deadReckoning: run(32) }],
      evidence: weighOutages(
        [20, 30, 70].map((vdm, i) => gap(200 * i, vdm, more)),
        180,
      ),
      withoutPitot: { deadReckoningM: 90 },
    },
    sensitivity: {},
    provenance: { simulatedFlights: [] },
  };
}
const warning = (code) => ({
  severity: 'warning',
  code,
  message: `Of ${code}. More.`,
  cure: `Cure ${code}.`,
});

test('the drift stands beside the better baseline, and a filter that gave up is not hidden', () => {
  const { rows, caption } = leadOf(outcome()).drift;
  expect(rows.map(({ label, errors }) => `${label}: ${errors.flat().join(' ')}`)).toEqual([
    'Median of 3 real gaps: VDM 30 m INS 60 m autopilot 120 m',
    'One outage with pitot: VDM 31 m dead reckoning 32 m',
    'The same without pitot: VDM diverged dead reckoning 90 m',
  ]);
  expect(caption).toMatch(/^At worst 70 m.*19 times in 20/);
  expect(leadOf(outcome({ faulty: true })).drift.caption).toContain('no fair test');
});

test('an unstable aircraft is called so', () => {
  const heading = (platform) => leadOf(outcome({ platform })).aircraft.heading;
  expect(heading(DEMO_PLATFORM)).toMatch(/is stable/);
  expect(heading(withCoefficients(DEMO_PLATFORM, { CMy_alpha: 0.1 }))).toMatch(/is unstable in pitch/);
});

test('the one thing to do is the most pressing', () => {
  const next = (findings, more) => nextText(leadOf(outcome({ findings, ...more })).next);
  const [gaps, compass, missed] = ['gnss-gaps', 'compass', 'requirement-missed'].map(warning);
  expect(next([{ ...warning('sign'), severity: 'failure' }, QUICK_RUN])).toBe(
    'Do not navigate on this model. Of sign. Cure sign.',
  );
  expect(next([compass, missed, QUICK_RUN])).toMatch(/^Run it again without --quick/);
  expect(next([gaps, compass, missed])).toMatch(/^Cure requirement-missed/);
  expect(next([gaps, compass])).toBe('Of compass. Cure compass.');
  expect(next([gaps], { usedToCalibrate: true })).toContain('vdmcal check');
  expect(next([gaps])).toContain('vdmcal live');
});

test('the longest lead fits its screens, and keeps the cure', () => {
  const failure = { severity: 'failure', message: 'word '.repeat(200), cure: 'Check the axes.' };
  const verdict =
    'Failed 12 checks, with 14 warnings. The requirement of 100 m for 180 s is not shown. The result is preliminary.';
  const worst = outcome({ findings: [failure], verdict });
  const outDir = `/home/a pilot/${'folder/'.repeat(8)}out`;
  const summary = runSummary(worst, outDir, { isTTY: true, columns: 80 }).trimEnd();
  const rows = summary.split('\n').flatMap((row) => row.match(/.{1,80}/g) ?? ['']);
  expect(rows.length).toBeLessThanOrEqual(23);
  expect(summary).toMatch(/Failed 12[^]*do not rely[^]*VDM 30 m[^]*…\sCheck\sthe\saxes\./);
  expect(summary).toMatch(/vdmcal analyse ['"].home.a pilot.*platform\.yaml['"]$/);

  const panel = leadBlocks(leadOf(worst), 73, 13).flat();
  expect(panel.length).toBeLessThanOrEqual(13);
  expect(Math.max(...panel.map((row) => row.length))).toBeLessThanOrEqual(73);
});

import { expect, it } from 'vitest';
import { STAGES } from '../../src/pipeline/stages.js';
import { reducer, stateWith } from '../../src/tui/state/reducer.js';

const stages = Object.fromEntries(
  STAGES.map((key) => [key, { key, status: key === 'leverArms' ? 'done' : 'pending' }]),
);
const opened = stateWith({ stage: 'leverArms', pages: {}, snapshot: { state: { stages, results: {} } } });
const runAll = [
  { type: 'go', stage: 'references' },
  { type: 'run', through: 'sensitivity' },
];
const finished = (stage) => ({ type: 'finished', stage, key: stage, results: {} });
const after = (...actions) => [...runAll, ...actions].reduce(reducer, opened).session;

it('follows the running stage through "run all", and stays on the last', () => {
  const events = STAGES.slice(0, 5).map(finished);
  const shown = events.map((_, count) => after(...events.slice(0, count + 1)).stage);
  expect(shown).toEqual(['references', 'parameters', 'outages', 'sensitivity', 'sensitivity']);
});

it('leaves the view with a user who looks elsewhere, or fills in a form', () => {
  expect(after({ type: 'go', stage: 'leverArms' }, finished('references')).stage).toBe('leverArms');
  expect(after({ type: 'overlay', changes: { form: {} } }, finished('references')).stage).toBe('references');
});

it('keeps the expected end and the preliminary estimate for as long as their stage runs', () => {
  const coefficients = [{ name: 'CMx_p', value: -0.4, sigma: 0.1 }];
  const events = [
    finished('references'),
    { type: 'preliminary', coefficients },
    { type: 'progress', stage: 'parameters', activity: 'a', share: 0.25, leftS: 6, nowMs: 3000 },
  ];
  expect(after(...events).job).toMatchObject({ endsMs: 9000, activities: ['a'], preliminary: coefficients });
  expect(after(...events, finished('parameters')).job.preliminary).toBeUndefined();
});

it('goes to the stage that stopped, and takes no late result of a cancelled job', () => {
  const error = new Error('stopped');
  const stopped = after({ type: 'go', stage: 'export' }, { type: 'stopped', error });
  expect(stopped).toMatchObject({
    stage: 'references',
    job: undefined,
    failure: { stage: 'references', error },
  });
  expect(after({ type: 'stopped' }, finished('references')).snapshot).toBe(opened.session.snapshot);
});

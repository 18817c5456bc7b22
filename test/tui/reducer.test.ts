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

it('expects the end from the pace so far', () => {
  const progress = (share, nowMs) => ({ type: 'progress', stage: 'references', activity: 'a', share, nowMs });
  expect(after(progress(0, 1000), progress(0.25, 3000)).job).toMatchObject({
    endsMs: 9000,
    activities: ['a'],
  });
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

import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withoutFolders } from '../files/private-paths.js';
import type { Outcome } from '../review/result.js';
import type { Progress } from '../text/progress.js';
import { OUTPUT_FILES, platformText, prepareOutputs, writeOutcome } from './outputs.js';
import { paceOf } from './pace.js';
import { planRun, type Plan } from './plan.js';
import { SavedSteps } from './saved-steps.js';
import type { StageResults, StageWork } from './stage-work.js';
import {
  STAGES,
  type PipelineEvent,
  type PipelineRequest,
  type PipelineState,
  type Results,
  type Stage,
  type StageState,
} from './stages.js';

const SAVED_STAGES = ['references', 'parameters', 'outages', 'sensitivity'] as const;

/** The provenance is never saved: a change of a comment alters it and nothing else. */
const withProvenance = ({ autopilot, flown, ...results }: StageResults, plan: Plan): Results => ({
  ...results,
  provenance: Object.assign({ autopilot, flights: flown }, plan.provenance),
});

/** The results as a whole, once the sensitivity stage is among them. */
export const outcomeOf = (results: Results): Outcome | undefined =>
  results.references && results.parameters && results.outages && results.review
    ? (results as Outcome)
    : undefined;

/** Runs the stages in order, taking from the output folder those whose inputs have not changed. */
export async function runPipeline(
  request: PipelineRequest,
  onEvent: (event: PipelineEvent) => void = () => {},
): Promise<Results> {
  const { outDir, through = 'export', force } = request;
  const wanted = STAGES.slice(0, STAGES.indexOf(through) + 1);
  const plan = await planRun(request);
  const saved = outDir === undefined ? undefined : new SavedSteps(outDir);
  // Written first, so that a folder that cannot be written to is found before the long work. Only the export replaces files.
  if (outDir !== undefined)
    await prepareOutputs(outDir, { inputs: plan.paths, force: force || through !== 'export' });

  const leftS = paceOf(wanted);
  const progressOf =
    (stage: Stage): Progress =>
    (share, activity) =>
      onEvent({ type: 'progress', stage, share, activity, leftS: leftS(stage, share) });
  let results: StageResults = {};
  function finish(stage: Stage, added: StageResults, reused: boolean): void {
    results = { ...results, ...added };
    const sent = withProvenance({ ...added, autopilot: results.autopilot, flown: results.flown }, plan);
    onEvent({ type: 'finished', stage, key: plan.keys[stage], reused, results: sent });
  }

  finish('leverArms', { leverArms: plan.leverArms }, false);
  let work: StageWork | undefined;
  async function compute(stage: (typeof SAVED_STAGES)[number]): Promise<StageResults> {
    // Loaded late: asking for the state, or finding every step saved, needs none of the filters.
    work ??= new (await import('./stage-work.js')).StageWork(plan, onEvent);
    return withoutFolders(await work[stage](results, progressOf(stage)), plan.paths);
  }
  try {
    for (const stage of SAVED_STAGES.filter((one) => wanted.includes(one))) {
      const key = plan.keys[stage];
      const earlier = await saved?.load<StageResults>(stage, key);
      if (earlier?.logFindings) onEvent({ type: 'findings', findings: earlier.logFindings });
      const added = earlier ?? (await compute(stage));
      await (earlier ? saved?.markUsed(stage, key) : saved?.save(stage, key, added));
      finish(stage, added, earlier !== undefined);
    }
  } finally {
    await work?.close();
  }

  const all = withProvenance(results, plan);
  if (wanted.includes('export') && outDir !== undefined) {
    progressOf('export')(0, 'writing the files');
    const copies = await writeOutcome(outDir, all as Outcome, { inputs: plan.paths, force });
    if (copies.length > 0) onEvent({ type: 'copies', findings: copies });
    finish('export', {}, false);
  }
  return all;
}

/** Where each stage stands, from the saved steps alone. The logs are hashed but not parsed. */
export async function readPipelineState(
  request: PipelineRequest & { readonly outDir: string },
): Promise<PipelineState> {
  const plan = await planRun(request);
  const saved = new SavedSteps(request.outDir);
  const statuses: Partial<Record<Stage, StageState['status']>> = { leverArms: 'done' };
  let found: StageResults = { leverArms: plan.leverArms };
  for (const stage of SAVED_STAGES) {
    for (const key of [plan.keys[stage], ...(await saved.keys(stage))]) {
      const added = await saved.load<StageResults>(stage, key);
      if (!added) continue;
      found = { ...found, ...added };
      statuses[stage] = key === plan.keys[stage] ? 'done' : 'out-of-date';
      break;
    }
  }

  const results = withProvenance(found, plan);
  const exported = await readFile(join(request.outDir, OUTPUT_FILES.platform), 'utf8').catch(() => undefined);
  const current = SAVED_STAGES.every((stage) => statuses[stage] === 'done');
  const isWhole = Object.values(OUTPUT_FILES).every((name) => existsSync(join(request.outDir, name)));
  if (exported !== undefined)
    statuses.export =
      current && isWhole && exported === platformText(results as Outcome) ? 'done' : 'out-of-date';
  const stages = STAGES.map((stage) => [
    stage,
    { status: statuses[stage] ?? 'pending', key: plan.keys[stage] },
  ]);
  return { stages: Object.fromEntries(stages), results };
}

import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Finding } from '../../errors/finding.js';
import { readCalibration, type CalibrationFile } from '../../files/calibration-file.js';
import { OUTPUT_FILES, platformText } from '../../pipeline/outputs.js';
import { outcomeOf, readPipelineState } from '../../pipeline/pipeline.js';
import { startPipeline, type RunningPipeline } from '../../pipeline/pipeline-thread.js';
import { defaultOutDir } from '../../pipeline/plan.js';
import {
  STAGES,
  type PipelineEvent,
  type PipelineState,
  type Results,
  type Stage,
} from '../../pipeline/stages.js';
import { WorkingFile, type Change } from './working-file.js';

/** The stages that are running in the worker. */
export interface Job {
  readonly through: Stage;
  stage: Stage;
  share: number;
  /** What the stage has been doing, the present last. */
  activities: string[];
  /** When the stage first reported, which leaves out the start of the thread. */
  startedMs?: number;
  /** When the stage is expected to end. */
  endsMs?: number;
}

/** What stands in the output folder, and what would replace it. */
export interface ExportState {
  readonly outDir: string;
  readonly text?: string;
  readonly existingText?: string;
  readonly existingFiles: readonly string[];
}

interface Snapshot {
  readonly file: CalibrationFile;
  readonly modifiedMs: number;
  readonly state: PipelineState;
  readonly exports: ExportState;
}

const freshStage = (stage: Stage): Omit<Job, 'through'> => ({
  stage,
  share: 0,
  activities: [],
  startedMs: undefined,
  endsMs: undefined,
});

const modifiedMsOf = async (path: string): Promise<number> =>
  (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;

async function readSnapshot(calibrationPath: string, outDir: string): Promise<Snapshot> {
  const modifiedMs = await modifiedMsOf(calibrationPath);
  const file = await readCalibration(calibrationPath);
  const state = await readPipelineState({ calibrationPath, outDir });
  const outcome = state.stages.sensitivity.status === 'done' ? outcomeOf(state.results) : undefined;
  const exports = {
    outDir,
    text: outcome && platformText(outcome),
    existingText: await readFile(join(outDir, OUTPUT_FILES.platform), 'utf8').catch(() => undefined),
    existingFiles: Object.values(OUTPUT_FILES).filter((name) => existsSync(join(outDir, name))),
  };
  return { file, modifiedMs, state, exports };
}

/** One calibration file with its saved steps and its worker. It knows nothing of screens or keys. */
export class Session {
  job?: Job;
  failure?: { readonly stage: Stage; readonly error: Error };
  /** What was up to date before the last edit that changed a result. */
  previous: Results = {};
  /** Of the logs, before the stage that reads them has finished. */
  earlyFindings: readonly Finding[] = [];
  private running?: RunningPipeline;

  private constructor(
    readonly workingFile: WorkingFile,
    readonly outDir: string,
    public snapshot: Snapshot,
  ) {}

  static async open(path: string, givenOutDir?: string): Promise<Session> {
    const outDir = givenOutDir ?? defaultOutDir((await readCalibration(path)).calibration);
    const workingFile = await WorkingFile.open(path, outDir);
    return new Session(workingFile, outDir, await readSnapshot(workingFile.path, outDir));
  }

  isDone(stage: Stage): boolean {
    return this.snapshot.state.stages[stage].status === 'done';
  }

  /** The results of steps 3 and 4, where they are up to date. */
  get current(): Results {
    const { parameters, outages } = this.snapshot.state.results;
    return {
      parameters: this.isDone('parameters') ? parameters : undefined,
      outages: this.isDone('outages') ? outages : undefined,
    };
  }

  async edit(description: string, changes: readonly Change[]): Promise<boolean> {
    const isChanged = await this.workingFile.edit(description, changes);
    if (isChanged) await this.reload();
    return isChanged;
  }

  async isChangedOutside(): Promise<boolean> {
    return (await modifiedMsOf(this.workingFile.path)) !== this.snapshot.modifiedMs;
  }

  /** Reads the file and the saved steps again. A file that has become invalid fails the first stage. */
  async reload(): Promise<void> {
    const [before, current] = [this.snapshot.state.stages, this.current];
    try {
      this.snapshot = await readSnapshot(this.workingFile.path, this.outDir);
    } catch (error) {
      this.snapshot = { ...this.snapshot, modifiedMs: await modifiedMsOf(this.workingFile.path) };
      this.failure = { stage: 'leverArms', error: error as Error };
      return;
    }
    const hasChanged = (stage: Stage): boolean => before[stage].key !== this.snapshot.state.stages[stage].key;
    if (hasChanged('outages') && current.parameters && (hasChanged('parameters') || current.outages))
      this.previous = current;
    if (this.failure && (this.failure.stage === 'leverArms' || hasChanged(this.failure.stage)))
      this.failure = undefined;
    if (hasChanged('references')) this.earlyFindings = [];
    if (this.job && hasChanged(this.job.through)) this.cancel();
  }

  /** Runs what is not yet done, up to and with `through`. `onEvent` hears of each change that it makes. */
  async run(through: Stage, onEvent: (event: PipelineEvent) => void): Promise<void> {
    const job: Job = { through, ...freshStage(this.firstOpen(through)) };
    this.failure = undefined;
    this.job = job;
    this.running = startPipeline(
      { calibrationPath: this.workingFile.path, outDir: this.outDir, through },
      (event) => {
        this.follow(job, event);
        onEvent(event);
      },
    );
    const error = await this.running.done.then(
      () => undefined,
      (reason: Error) => reason,
    );
    if (this.job !== job) return;
    await this.reload();
    if (this.job !== job) return;
    if (error) this.failure ??= { stage: job.stage, error };
    this.job = undefined;
  }

  cancel(): void {
    this.running?.cancel();
    this.job = undefined;
  }

  firstOpen(through: Stage): Stage {
    return STAGES.find((stage) => stage === through || !this.isDone(stage)) ?? through;
  }

  private follow(job: Job, event: PipelineEvent): void {
    if (event.type === 'findings') this.earlyFindings = event.findings;
    else if (event.type === 'progress') {
      const nowMs = performance.now();
      if (event.stage !== job.stage) Object.assign(job, freshStage(event.stage));
      job.share = event.share;
      if (job.activities.at(-1) !== event.activity) job.activities.push(event.activity);
      job.startedMs ??= nowMs;
      if (event.share >= 0.05) job.endsMs = job.startedMs + (nowMs - job.startedMs) / event.share;
    } else {
      const { stages, results } = this.snapshot.state;
      if (event.key !== stages[event.stage].key || event.stage === 'export') return;
      const state = {
        stages: { ...stages, [event.stage]: { key: event.key, status: 'done' } },
        results: { ...results, ...event.results },
      };
      this.snapshot = { ...this.snapshot, state };
      if (event.stage === job.stage && event.stage !== job.through)
        Object.assign(job, freshStage(this.firstOpen(job.through)));
    }
  }
}

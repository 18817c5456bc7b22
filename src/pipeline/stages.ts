import type { Finding } from '../errors/finding.js';
import type { OutageSettings } from '../model/calibration.js';
import type { Outcome } from '../review/result.js';

export const STAGES = ['leverArms', 'references', 'parameters', 'outages', 'sensitivity', 'export'] as const;
export type Stage = (typeof STAGES)[number];

export const STAGE_TITLES: Readonly<Record<Stage, string>> = {
  leverArms: 'Lever-arms',
  references: 'INS/PPK',
  parameters: 'VDM parameters',
  outages: 'Outage',
  sensitivity: 'Sensitivity',
  export: 'Export',
};

export interface PipelineRequest {
  readonly calibrationPath: string;
  /** For the saved steps and the outputs. Without it, nothing is written. */
  readonly outDir?: string;
  /** The last stage to run; all of them unless given. */
  readonly through?: Stage;
  /** Whether the export may replace files that no run wrote. */
  readonly force?: boolean;
  /** In place of the calibration file's settings. */
  readonly outage?: Partial<OutageSettings>;
}

/** What the stages so far have given. After the sensitivity stage it is a whole `Outcome`. */
export interface Results extends Partial<Outcome> {
  /** What reading and assessing the logs showed. */
  readonly logFindings?: readonly Finding[];
}

export type PipelineEvent =
  | { readonly type: 'progress'; readonly stage: Stage; readonly share: number; readonly activity: string }
  /** Sent before the long work, which a problem with a log may then bring to an error. */
  | { readonly type: 'findings'; readonly findings: readonly Finding[] }
  /** Where the export has kept an edited file. */
  | { readonly type: 'copies'; readonly findings: readonly Finding[] }
  /** `results` holds only what this stage adds. */
  | {
      readonly type: 'finished';
      readonly stage: Stage;
      readonly key: string;
      readonly reused: boolean;
      readonly results: Results;
    };

export interface StageState {
  readonly status: 'pending' | 'done' | 'out-of-date';
  /** Changes whenever anything that the stage depends on does. */
  readonly key: string;
}

export interface PipelineState {
  readonly stages: Readonly<Record<Stage, StageState>>;
  /** For a stage that is out of date, its most recent result. */
  readonly results: Results;
}

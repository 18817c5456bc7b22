import type { Finding } from '../errors/finding.js';
import type { OutageSettings } from '../model/calibration.js';
import type { Coefficient } from '../model/platform.js';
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

/** What `run` and the library's `calibrate` share. */
export interface RunSettings {
  /** Where to write the outputs and save the steps, as `vdmcal run --out` does. Without it, nothing is written. */
  readonly outDir?: string;
  /** Also replaces files in `outDir` that no run wrote, as `--force` does. */
  readonly force?: boolean;
  /** In place of the calibration file's settings. */
  readonly outage?: Partial<OutageSettings>;
  /** Stops at a preliminary platform, tested in one outage, as `--quick` does. */
  readonly quick?: boolean;
  /** Also flies the outage with coefficients that are 20% wrong, as `--large-errors` does. A quick run never does. */
  readonly largeErrors?: boolean;
}

export interface PipelineRequest extends RunSettings {
  readonly calibrationPath: string;
  /** The last stage to run; all of them unless given. */
  readonly through?: Stage;
}

/** What the stages so far have given. After the sensitivity stage it is a whole `Outcome`. */
export interface Results extends Partial<Outcome> {
  /** What reading and assessing the logs showed. */
  readonly logFindings?: readonly Finding[];
}

export type PipelineEvent =
  | {
      readonly type: 'progress';
      readonly stage: Stage;
      readonly share: number;
      readonly activity: string;
      /** Until the last stage that was asked for ends. */
      readonly leftS?: number;
    }
  /** Step 3's first sound estimate of the main derivatives, long before its result. */
  | { readonly type: 'preliminary'; readonly coefficients: readonly Coefficient[] }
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

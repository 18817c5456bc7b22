import type { OutageSettings } from '../model/calibration.js';
import type { Outcome } from '../review/result.js';
import type { Stage } from './stages.js';

export interface CalibrateOptions {
  /** Where to write the outputs and save the steps, as `vdmcal run --out` does. Without it, nothing is written. */
  readonly outDir?: string;
  /** In place of the calibration file's settings. */
  readonly outage?: Partial<OutageSettings>;
  /** Told the share of a stage that is done, from 0 to 1. */
  readonly onProgress?: (stage: Stage, share: number) => void;
}

/** Runs the whole pipeline. A calibration that fails its own checks is returned too: see `review.passed`. */
export async function calibrate(
  calibrationPath: string,
  { outDir, outage, onProgress }: CalibrateOptions = {},
): Promise<Outcome> {
  // Loaded late, so that a program that only navigates does not pay for it.
  const { runPipeline } = await import('./pipeline.js');
  const results = await runPipeline({ calibrationPath, outDir, outage }, (event) => {
    if (event.type !== 'findings') onProgress?.(event.stage, event.type === 'finished' ? 1 : event.share);
  });
  return results as Outcome;
}

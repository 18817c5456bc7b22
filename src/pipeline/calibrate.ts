import type { OutageSettings } from '../model/calibration.js';
import type { Outcome } from '../review/result.js';
import type { Stage } from './stages.js';

export interface CalibrateOptions {
  /** Where to write the outputs and save the steps, as `vdmcal run --out` does. Without it, nothing is written. */
  readonly outDir?: string;
  /** Also replaces files in `outDir` that no run wrote, as `--force` does. */
  readonly force?: boolean;
  /** In place of the calibration file's settings. */
  readonly outage?: Partial<OutageSettings>;
  /** Told the share of a stage that is done, from 0 to 1. */
  readonly onProgress?: (stage: Stage, share: number) => void;
}

/** Runs the whole pipeline. A calibration that fails its own checks is returned too: see `review.passed`. */
export async function calibrate(
  calibrationPath: string,
  { outDir, force, outage, onProgress }: CalibrateOptions = {},
): Promise<Outcome> {
  // Loaded late, so that a program that only navigates does not pay for it.
  const { runPipeline } = await import('./pipeline.js');
  const results = await runPipeline({ calibrationPath, outDir, force, outage }, (event) => {
    if ('stage' in event) onProgress?.(event.stage, event.type === 'finished' ? 1 : event.share);
  });
  return results as Outcome;
}

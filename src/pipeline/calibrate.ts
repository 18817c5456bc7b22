import type { Outcome } from '../review/result.js';
import type { RunSettings, Stage } from './stages.js';

export interface CalibrateOptions extends RunSettings {
  /** Told the share of a stage that is done, from 0 to 1. */
  readonly onProgress?: (stage: Stage, share: number) => void;
}

/** Runs the whole pipeline. A calibration that fails its own checks is returned too: see `review.passed`. */
export async function calibrate(
  calibrationPath: string,
  { onProgress, ...settings }: CalibrateOptions = {},
): Promise<Outcome> {
  // Loaded late, so that a program that only navigates does not pay for it.
  const { runPipeline } = await import('./pipeline.js');
  const results = await runPipeline({ ...settings, calibrationPath }, (event) => {
    if ('stage' in event) onProgress?.(event.stage, event.type === 'finished' ? 1 : event.share);
  });
  return results as Outcome;
}

import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { readCalibration } from '../../files/calibration-file.js';
import { OUTPUT_FILES, platformText } from '../../pipeline/outputs.js';
import { outcomeOf, readPipelineState } from '../../pipeline/pipeline.js';
import { defaultOutDir } from '../../pipeline/out-dir.js';
import { STAGES } from '../../pipeline/stages.js';
import type { Session, Snapshot } from './session.js';
import { WorkingFile } from './working-file.js';

export const modifiedMsOf = async (path: string): Promise<number> =>
  (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;

export async function readSnapshot(
  calibrationPath: string,
  outDir: string,
  largeErrors?: boolean,
): Promise<Snapshot> {
  const modifiedMs = await modifiedMsOf(calibrationPath);
  const file = await readCalibration(calibrationPath);
  const state = await readPipelineState({ calibrationPath, outDir, largeErrors });
  const outcome = state.stages.sensitivity.status === 'done' ? outcomeOf(state.results) : undefined;
  const existingText = await readFile(join(outDir, OUTPUT_FILES.platform), 'utf8').catch(() => undefined);
  const existingFiles = Object.values(OUTPUT_FILES).filter((name) => existsSync(join(outDir, name)));
  return { file, modifiedMs, state, text: outcome && platformText(outcome), existingText, existingFiles };
}

/** Resumes at the last stage that is done. */
export async function openSession(path: string, givenOutDir?: string): Promise<Session> {
  const outDir = givenOutDir ?? defaultOutDir((await readCalibration(path)).calibration);
  const workingFile = await WorkingFile.open(path, outDir);
  const snapshot = await readSnapshot(workingFile.path, outDir);
  const stage = STAGES.findLast((each) => snapshot.state.stages[each].status === 'done') ?? 'leverArms';
  const isResumedCopy = workingFile.isCopy && workingFile.path !== path;
  return { workingFile, outDir, snapshot, stage, isResumedCopy, pages: {}, previous: {}, earlyFindings: [] };
}

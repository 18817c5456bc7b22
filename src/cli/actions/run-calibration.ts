import { EXIT } from '../../errors/exit-status.js';
import type { Finding } from '../../errors/finding.js';
import { readCalibration } from '../../files/calibration-file.js';
import { resultJson } from '../../files/result-json.js';
import type { Coefficient } from '../../model/platform.js';
import { runPipeline } from '../../pipeline/pipeline.js';
import { defaultOutDir } from '../../pipeline/out-dir.js';
import { STAGE_TITLES, STAGES, type PipelineEvent, type RunSettings } from '../../pipeline/stages.js';
import { fellShort, type Outcome } from '../../review/result.js';
import { duration, withSigma } from '../../text/wording.js';
import { findingText, wrapped } from './finding-text.js';
import { ProgressLine } from './progress-line.js';
import { runSummary } from './run-summary.js';

export interface RunOptions extends Pick<RunSettings, 'force' | 'quick' | 'largeErrors'> {
  readonly out?: string;
  readonly json?: boolean;
  readonly outageDuration?: number;
  readonly outageBeforeEnd?: number;
}

const preliminaryText = (coefficients: readonly Coefficient[]): string =>
  `Preliminary estimate: ${coefficients.map((each) => `${each.name} ${withSigma(each)}`).join(', ')}.`;

/** `run`, `demo`, and the workbench where there is no terminal. */
export async function runCalibration(calibrationPath: string, options: RunOptions): Promise<void> {
  const outDir = options.out ?? defaultOutDir((await readCalibration(calibrationPath)).calibration);
  const line = new ProgressLine();
  const told = new Set<string>();
  function tell(findings: readonly Finding[]): void {
    for (const finding of findings.filter(({ severity }) => severity !== 'note')) {
      const text = findingText(finding, process.stderr);
      if (!told.has(text)) line.print(text);
      told.add(text);
    }
  }

  let stageStartMs = performance.now();
  function show(event: PipelineEvent): void {
    if (event.type === 'preliminary')
      return line.print(wrapped(preliminaryText(event.coefficients), process.stderr));
    if (event.type === 'findings' || event.type === 'copies') return tell(event.findings);
    const title = `[${STAGES.indexOf(event.stage) + 1}/${STAGES.length}] ${STAGE_TITLES[event.stage]}`;
    if (event.type === 'progress') {
      const left = event.leftS === undefined ? '' : `${duration(event.leftS)} left, `;
      return line.show(`${title}: ${Math.round(100 * event.share)}%, ${left}${event.activity}`);
    }
    const tookS = (performance.now() - stageStartMs) / 1000;
    line.print(
      `${title}: ${event.reused ? 'unchanged since the last run' : `done in ${tookS.toFixed(1)} s`}`,
    );
    stageStartMs = performance.now();
  }

  const outage = { durationS: options.outageDuration, beforeEndS: options.outageBeforeEnd };
  const outcome = (await runPipeline({ ...options, calibrationPath, outDir, outage }, show).finally(() =>
    line.clear(),
  )) as Outcome;
  tell(outcome.review.findings);
  if (!options.json) line.print('');
  process.stdout.write(options.json ? resultJson(outcome) : runSummary(outcome, outDir, process.stdout));
  if (fellShort(outcome)) process.exitCode = EXIT.failedChecks;
}

import { isPreliminary, QUICK_RUN } from '../../errors/finding.js';
import { readPlatformFile, type PlatformFile } from '../../files/platform-file.js';
import { impossibleFigure } from '../../steps/1-lever-arms/airframe-check.js';
import { printFindings } from './finding-text.js';

/** For every command that takes a platform: one that failed is said to have. An impossible aircraft has failed, whatever its file says. */
export async function openPlatform(
  path: string,
  severity: 'warning' | 'failure' = 'warning',
): Promise<PlatformFile> {
  const { platform, record } = await readPlatformFile(path);
  if (isPreliminary(record.checks?.findings)) printFindings([QUICK_RUN]);
  const impossible = impossibleFigure(platform.airframe);
  if (!impossible && record.checks?.passed !== false) return { platform, record };
  const message = impossible
    ? `${path}: ${impossible.problem}.`
    : `${path} failed its own checks: see \`checks\` in it.`;
  printFindings([{ severity, code: 'failed-checks', message, cure: impossible?.cure }]);
  return { platform, record: { ...record, checks: { ...record.checks, passed: false } } };
}

import { EXIT } from '../../errors/exit-status.js';
import { InputError } from '../../errors/input-error.js';
import { jsbsimAircraft } from '../../export/jsbsim.js';
import { parameterFile } from '../../export/parameter-file.js';
import { writeAtomically } from '../../files/disk/atomic-write.js';
import { refuseToOverwrite } from '../../files/own-inputs.js';
import { readPlatformFile } from '../../files/platform-file.js';
import { plain } from '../../text/terminal-text.js';
import { counted } from '../../text/wording.js';
import { printFindings } from './finding-text.js';

export interface ExportOptions {
  readonly format: 'jsbsim' | 'px4' | 'ardupilot';
  readonly firmware?: string;
  readonly out: string;
}

export async function exportPlatform(path: string, { format, firmware, out }: ExportOptions): Promise<void> {
  const { platform, record } = await readPlatformFile(path);
  await refuseToOverwrite(out, [path]);
  if (format === 'jsbsim') {
    if (firmware !== undefined)
      throw new InputError('a JSBSim aircraft has no firmware', 'Leave out --firmware.');
    await writeAtomically(out, jsbsimAircraft(platform, record));
    process.stdout.write(
      plain(
        `Wrote ${out}: a JSBSim aircraft with ${counted(platform.coefficients.length, 'coefficient')}.\n`,
      ),
    );
  } else {
    const file = parameterFile(platform, record, format, firmware);
    await writeAtomically(out, file.text);
    printFindings(
      file.leftOut.map((line) => ({ severity: 'note', code: 'left-out', message: `Left out ${line}.` })),
    );
    process.stdout.write(
      plain(`Wrote ${out}: ${counted(file.written.length, 'parameter')} for ${file.firmware}.\n`),
    );
  }
  if (record.checks?.passed !== false) return;
  printFindings([
    {
      severity: 'failure',
      code: 'failed-checks',
      message: `${path} failed its own checks: see \`checks\` in it.`,
    },
  ]);
  process.exitCode = EXIT.failedChecks;
}

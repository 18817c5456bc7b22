import { Option, type Command } from 'commander';
import { EXIT } from '../../errors/exit-status.js';
import { InputError } from '../../errors/input-error.js';
import { jsbsimAircraft } from '../../export/jsbsim.js';
import { parameterFile } from '../../export/parameter-file.js';
import { OWN } from '../../files/disk/own-output.js';
import { sealed } from '../../files/disk/seal.js';
import { writeOutputs } from '../../files/disk/write-outputs.js';
import { plain } from '../../text/terminal-text.js';
import { counted } from '../../text/wording.js';
import { printFindings } from '../actions/finding-text.js';
import { openPlatform } from '../actions/open-platform.js';
import { forceOption } from '../options/shared-options.js';
import { withLoading } from '../../model/with-loading.js';
import { loadingOf, loadingOptions, type LoadingFlags } from '../options/loading-options.js';

interface ExportOptions extends LoadingFlags {
  readonly format: 'jsbsim' | 'px4' | 'ardupilot';
  readonly firmware?: string;
  readonly feed?: boolean;
  readonly out: string;
  readonly force?: boolean;
}

async function exportPlatform(path: string, options: ExportOptions): Promise<void> {
  const { format, firmware, feed, out, force } = options;
  const { platform: unloaded, record } = await openPlatform(path, 'failure');
  const platform = withLoading(unloaded, loadingOf(options));
  async function write(text: string): Promise<void> {
    const output = { path: out, recognise: OWN.export, content: sealed(text, 'export') };
    printFindings(await writeOutputs([output], { inputs: [path], force }));
  }
  if (format === 'jsbsim') {
    if (firmware !== undefined)
      throw new InputError('a JSBSim aircraft has no firmware', 'Leave out --firmware.');
    if (feed) throw new InputError('a JSBSim aircraft takes no feed', 'Leave out --feed.');
    await write(jsbsimAircraft(platform, record));
    process.stdout.write(
      plain(
        `Wrote ${out}: a JSBSim aircraft with ${counted(platform.coefficients.length, 'coefficient')}.\n`,
      ),
    );
  } else {
    if (feed && record.checks?.passed === false)
      printFindings([
        {
          severity: 'note',
          code: 'left-out',
          message: 'Left out the feed, since a platform that failed cannot give one.',
        },
      ]);
    const file = parameterFile(platform, record, format, firmware, feed && record.checks?.passed !== false);
    await write(file.text);
    printFindings(
      file.leftOut.map((line) => ({ severity: 'note', code: 'left-out', message: `Left out ${line}.` })),
    );
    process.stdout.write(
      plain(
        `Wrote ${out}: ${counted(file.written.length, 'parameter')} for ${file.firmware}.${file.reboot ? ` ${file.reboot}` : ''}\n`,
      ),
    );
  }
  if (record.checks?.passed === false) process.exitCode = EXIT.failedChecks;
}

export function register(program: Command): void {
  const command = program
    .command('export')
    .description('write a platform as a JSBSim aircraft, or as parameters for an autopilot')
    .argument('<PLATFORM.yaml>')
    .addOption(
      new Option('--format <FORMAT>', 'what to write')
        .choices(['jsbsim', 'px4', 'ardupilot'])
        .makeOptionMandatory(),
    )
    .option(
      '--firmware <VERSION>',
      "name the parameters for this version, such as 4.5 (default: the log's, else the newest)",
    )
    .option('--feed', 'add the parameters that `live --feed` needs; ArduPlane then arms only with the feed')
    .requiredOption('--out <FILE>', 'where to write')
    .addOption(forceOption())
    .action(exportPlatform);
  for (const option of loadingOptions()) command.addOption(option);
}

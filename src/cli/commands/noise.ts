import { basename } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Option, type Command } from 'commander';
import { readColumnMap } from '../../files/column-map-file.js';
import { OWN } from '../../files/disk/own-output.js';
import { checkTargets, writeOutputs } from '../../files/disk/write-outputs.js';
import { withoutFolders } from '../../files/private-paths.js';
import { filesOfLog, readImu } from '../../files/read-log.js';
import { analyseImuNoise, type AxisNoise } from '../../noise/analyse.js';
import { checkAtRest } from '../../noise/at-rest.js';
import {
  allanDeviation,
  noiseJson,
  noisePage,
  noiseParagraphs,
  noiseYaml,
} from '../../report/noise-output.js';
import { plotLines, type PlotSpec } from '../../tui/charts/plot.js';
import { printFindings, wrapped } from '../actions/finding-text.js';
import { columnsOption, forceOption } from '../options/shared-options.js';

interface NoiseOptions {
  readonly markov?: string;
  readonly columns?: string;
  readonly out?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

const TONES = ['accent', 'second', 'good'] as const;

function allanChart(triad: readonly AxisNoise[]): string {
  const spec: PlotSpec = {
    xTitle: 'log10 of averaging time (s)',
    yTitle: `Allan deviation (${triad[0].unit})`,
    kind: 'log',
    curves: triad.map(({ name, scalesS, waveletVariance }, axis) => ({
      x: scalesS.map((scaleS) => Math.log10(scaleS / 2)),
      y: waveletVariance.map(({ value }) => allanDeviation(value)),
      tone: TONES[axis],
      label: name,
    })),
  };
  const text = plotLines(spec, { width: Math.min(78, process.stdout.columns || 78), height: 14 }).join('\n');
  return process.stdout.isTTY ? text : stripVTControlCharacters(text);
}

async function runNoise(path: string, { markov, columns, out, force, json }: NoiseOptions): Promise<void> {
  const map = await readColumnMap(columns);
  const files = await filesOfLog(path, map);
  const target = out === undefined ? undefined : { path: out, recognise: OWN.noisePage };
  const consent = { inputs: [...files, columns], force };
  if (target) await checkTargets([target], consent);
  const imu = await readImu(path, map);
  const unitFindings = checkAtRest(imu, path);
  const noise = analyseImuNoise(imu, path, markov === undefined ? undefined : Number(markov));
  printFindings([...unitFindings, ...noise.findings]);
  if (target) {
    const content = noisePage(withoutFolders(noise, [path, ...files]), basename(path));
    await writeOutputs([{ ...target, content }], consent);
  }
  if (json) return console.log(JSON.stringify(noiseJson(noise), null, 2));
  const { recording, table, note } = noiseParagraphs(noise);
  const charts = [noise.axes.slice(0, 3), noise.axes.slice(3)].map(allanChart);
  process.stdout.write(
    [recording, ...charts, table, wrapped(note, process.stdout), noiseYaml(noise)].join('\n\n'),
  );
}

export function register(program: Command): void {
  program
    .command('noise')
    .description('fit a noise model to a recording of an IMU at rest')
    .argument('<IMU.csv>', "a table like a flight's imu.csv, which may be gzipped")
    .addOption(
      new Option(
        '--markov <N>',
        'Gauss-Markov processes on each axis (default: as the data support)',
      ).choices(['0', '1', '2', '3']),
    )
    .addOption(columnsOption())
    .option('--out <FILE.html>', 'also write a page with the charts')
    .option('--json', 'print JSON')
    .addOption(forceOption())
    .action(runNoise);
}

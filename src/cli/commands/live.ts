import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '../../errors/input-error.js';
import { readColumnMap } from '../../files/column-map-file.js';
import { OWN } from '../../files/disk/own-output.js';
import { checkTargets } from '../../files/disk/write-outputs.js';
import { filesOfLog } from '../../files/read-log.js';
import type { Span } from '../../flight/flight.js';
import { connect } from '../../live/connect.js';
import { parseLink } from '../../live/link.js';
import { play } from '../../live/play.js';
import { Run, type RunOptions } from '../../live/run.js';
import { readSigner } from '../../live/signing.js';
import { statusLine } from '../../live/status.js';
import { withLoading } from '../../model/with-loading.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import { plain } from '../../text/terminal-text.js';
import type { LiveDisplay } from '../../tui/live/open.js';
import { printFindings } from '../actions/finding-text.js';
import { openPlatform } from '../actions/open-platform.js';
import { claimTerminal } from '../actions/terminal.js';
import {
  loadingOf,
  loadingOptions,
  temperatureOption,
  type LoadingFlags,
} from '../options/loading-options.js';
import { listOf, numberBetween, outageSpan, wholeBetween } from '../options/option-values.js';
import { columnsOption, forceOption } from '../options/shared-options.js';

interface LiveOptions extends LoadingFlags, Pick<RunOptions, 'without' | 'out' | 'record'> {
  readonly connect?: string;
  readonly replay?: string;
  readonly feed?: boolean;
  readonly system?: number;
  readonly signingKey?: string;
  readonly speed?: number;
  readonly outage?: Span;
  readonly temperature?: number;
  readonly columns?: string;
  readonly force?: boolean;
}

const LINE_S = 5;
const LINKS = 'udpin:127.0.0.1:14550, udpout:HOST:PORT, tcp:HOST:PORT or /dev/ttyAMA0,921600';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function lines(): LiveDisplay {
  let lastS = NaN;
  return {
    tell: (finding) => printFindings([finding]),
    show(status) {
      if (Math.abs(status.timeS - lastS) < LINE_S) return;
      lastS = status.timeS;
      process.stdout.write(plain(`${statusLine(status)}\n`));
    },
    close: () => [],
  };
}

async function checkFiles(
  platformPath: string,
  { out, record, replay, columns, signingKey, force }: LiveOptions,
): Promise<void> {
  if (out && record && resolve(out) === resolve(record))
    throw new InputError('--out and --record name the same file', 'Give each its own.');
  const targets = [
    ...(out ? [{ path: out, recognise: OWN.track }] : []),
    ...(record ? [{ path: record, recognise: OWN.record }] : []),
  ];
  const logFiles = replay ? await filesOfLog(replay).catch(() => []) : [];
  await checkTargets(targets, { inputs: [platformPath, columns, signingKey, ...logFiles], force });
}

async function live(platformPath: string, options: LiveOptions, stop: AbortController): Promise<void> {
  const { connect: link, replay, feed, out, record } = options;
  const address = link === undefined ? undefined : parseLink(link);
  if (!address && replay === undefined)
    throw new InputError(
      link === undefined ? 'there is nothing to navigate on' : `${JSON.stringify(link)} is not a link`,
      `Give --replay a log, or --connect one such as ${LINKS}.`,
    );
  const file = await openPlatform(platformPath);
  if (feed && address && file.record.checks?.passed === false)
    throw new InputError(
      'a platform that failed its own checks is not safe to feed from',
      'Calibrate again, or leave out --feed.',
      { file: platformPath },
    );
  // An impossible loading is refused now, and not once an autopilot has been heard.
  withLoading(file.platform, loadingOf(options));
  await checkFiles(platformPath, options);
  const runOptions: RunOptions = {
    without: options.without,
    outageS: options.outage,
    loading: loadingOf(options),
    temperatureK: options.temperature,
    feeds: feed,
    systemId: options.system,
    signer: options.signingKey === undefined ? undefined : await readSigner(options.signingKey),
    columns: await readColumnMap(options.columns),
    out,
    record,
    keepsEarlier: !!address,
  };
  if (feed && !address)
    printFindings([
      { severity: 'note', code: 'no-feed', message: 'A replay sends nothing to any autopilot.' },
    ]);

  const hasScreen = claimTerminal();
  const title = `${file.platform.name} on ${link ?? replay}`;
  const display = hasScreen
    ? (await import('../../tui/live/open.js')).openLiveView(title, () => stop.abort())
    : lines();
  const run = await Run.prepare(file, runOptions, display);
  try {
    await (address
      ? connect(address, link!, run, stop.signal)
      : play(replay!, options.speed ?? (hasScreen ? 1 : Infinity), run, stop.signal));
  } finally {
    await run.close();
    printFindings(display.close());
  }
  const written = [out && ` The track is in ${out}.`, record && ` The stream is in ${record}.`]
    .filter(Boolean)
    .join('');
  process.stdout.write(plain(`Ended after ${run.rows} solutions.${written}\n`));
}

export function register(program: Command): void {
  const forReplay = (option: Option): Option => option.conflicts('connect');
  const command = program
    .command('live')
    .description('navigate on the MAVLink stream of ArduPlane or PX4; it only listens, unless told to feed')
    .argument('<PLATFORM.yaml>', 'the aircraft')
    .option('--connect <LINK>', LINKS)
    .addOption(forReplay(new Option('--replay <LOG>', 'play any log as if it were live')))
    .option('--feed', 'send the solution to the autopilot, for it to fly on without GNSS')
    .option('--without <SENSORS>', `leave out any of imu,${AID_NAMES.join()}`, listOf(['imu', ...AID_NAMES]))
    .option('--out <TRACK.csv>', 'write the track')
    .option('--record <FLIGHT.tlog>', 'write the stream')
    .option('--system <ID>', 'the vehicle to follow (default: the first that is heard)', wholeBetween(1, 255))
    .addOption(
      new Option(
        '--signing-key <FILE>',
        'sign frames, and take only signed ones; the file holds the passphrase or the key',
      ).conflicts('replay'),
    )
    .addOption(
      forReplay(
        new Option('--speed <FACTOR>', 'of a replay (default: 1 on a terminal, else at once)').argParser(
          numberBetween(0.1, 1e6),
        ),
      ),
    )
    .addOption(
      forReplay(
        new Option('--outage <START:SECONDS>', 'ignore GNSS for this time of a replay').argParser(outageSpan),
      ),
    )
    .addOption(forReplay(columnsOption()))
    .addOption(forceOption())
    .action((platformPath: string, options: LiveOptions) => {
      const stop = new AbortController();
      for (const signal of SIGNALS) process.on(signal, () => stop.abort());
      // A full disk under the messages must not end the flight's navigation.
      for (const stream of [process.stdout, process.stderr])
        stream.removeAllListeners('error').on('error', () => undefined);
      return live(platformPath, options, stop);
    });
  for (const option of [...loadingOptions(), temperatureOption()]) command.addOption(option);
}

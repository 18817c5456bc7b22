import type { Command } from 'commander';
import { readColumnMap } from '../../files/column-map-file.js';
import { readLog } from '../../files/read-log.js';
import { screened } from '../../flight/screened-log.js';
import { spanText } from '../../flight/series.js';
import { inspectLog, type Inspection } from '../../logs/inspection.js';
import { significant } from '../../math/rounding.js';
import { plain, safeJson } from '../../text/terminal-text.js';
import { textTable } from '../../text/text-table.js';
import { counted } from '../../text/wording.js';
import { printFindings } from '../actions/finding-text.js';
import { columnsOption } from '../options/shared-options.js';

interface InspectOptions {
  readonly json?: boolean;
  readonly columns?: string;
}

const FORMAT_NAMES = {
  csv: 'CSV',
  pos: 'RTKLIB solution',
  ulog: 'PX4 ULog',
  dataflash: 'ArduPilot DataFlash',
  blackbox: 'INAV blackbox',
  tlog: 'MAVLink telemetry log',
};
const MOST_LISTED = 10;

function streamTable({ streams }: Inspection): string {
  const rows = Object.entries(streams).flatMap(([name, stream]) => {
    if (!stream) return [];
    const gaps = stream.gaps > 0 ? `${stream.gaps}, up to ${stream.longest_gap_s.toFixed(1)} s` : 'none';
    return [
      [name, String(stream.samples), `${significant(stream.rate_hz, 3)} Hz`, spanText(stream.span_s), gaps],
    ];
  });
  return textTable([['stream', 'samples', 'rate', 'time', 'gaps'], ...rows]);
}

function abridged(items: readonly string[]): string | undefined {
  const more = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...more].join(', ') || undefined;
}

function inspectionText(path: string, inspection: Inspection): string {
  const { format, autopilot, gps_week, streams, flights_s, excluded, fix_quality, excitation_s, warnings } =
    inspection;
  const shares = Object.entries(fix_quality ?? {}).filter(([, share]) => share > 0);
  const facts = Object.entries({
    Channels: Object.keys(streams.commands?.first ?? {})
      .filter((name) => name !== 'time_s')
      .join(', '),
    Flights:
      flights_s.length > 0 &&
      `${abridged(flights_s.map(spanText))} (${inspection.airborne_s.toFixed(0)} s airborne)`,
    'Left out': abridged(excluded.map(({ span_s, reason }) => `${spanText(span_s)} (${reason})`)),
    Fixes: abridged(shares.map(([quality, share]) => `${Math.round(100 * share)}% ${quality}`)),
    Clipping:
      streams.imu && (inspection.clipped_samples ? counted(inspection.clipped_samples, 'time') : 'none'),
    Manoeuvres: abridged(
      Object.entries(excitation_s ?? {}).map(([axis, seconds]) => `${axis} ${seconds.toFixed(0)} s`),
    ),
  }).flatMap(([label, text]) => (text ? [`${`${label}:`.padEnd(12)}${text}`] : []));
  const verdict = !inspection.usable
    ? 'Not fit to calibrate on.'
    : `Fit to calibrate on${warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : ''}.`;
  const about = [
    FORMAT_NAMES[format],
    autopilot?.version && `firmware ${autopilot.version}`,
    gps_week && `GPS week ${gps_week}`,
  ];
  return [
    `${path}: ${about.filter(Boolean).join(', ')}`,
    '',
    streamTable(inspection),
    '',
    ...facts,
    '',
    verdict,
  ].join('\n');
}

async function printInspection(path: string, { json, columns }: InspectOptions): Promise<void> {
  const log = screened(await readLog(path, { columns: await readColumnMap(columns) }));
  const inspection = inspectLog({ ...log, findings: [...log.findings, ...log.wildSamples] });
  process.stdout.write(
    `${json ? safeJson(JSON.stringify(inspection, undefined, 2)) : plain(inspectionText(path, inspection))}\n`,
  );
  if (!json) printFindings(inspection.findings);
}

export function register(program: Command): void {
  program
    .command('inspect')
    .description('say what a log holds, and whether it is fit to calibrate on')
    .argument('<LOG>', 'an autopilot log, an RTKLIB .pos, a CSV table or a folder of them')
    .addOption(columnsOption())
    .option('--json', 'print the result as JSON')
    .action(printInspection);
}

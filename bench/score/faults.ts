// `npx tsx bench/score/faults.ts [FAULT...]`: each fault for `navigate` at five start times. See docs/results.md.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { max, median, range } from 'd3-array';
import { openLog } from '../../src/files/flights.js';
import { readPlatform } from '../../src/files/platform-file.js';
import type { Log, Span } from '../../src/flight/flight.js';
import { rowsIn } from '../../src/flight/series.js';
import { navigate } from '../../src/replay/navigate.js';
import { sharedData } from '../../test/support/shared-data.js';
import { positionErrorNedM } from '../../test/support/track-errors.js';
import { positionsOf, readColumns } from '../field/judge.js';

const TRAINER = sharedData('simulated/trainer');
const FIRST_S = 300_000;
const IN_OUTAGE_S = [190, 215, 240, 265, 290];

/** A fault that brings its own outage has its length. One that lasts all flight is tried with five outages instead. */
const FAULTS: Record<string, { startsS?: number[]; outageS?: number }> = {
  spikes: {},
  'static-port': {},
  'pitot-offset': {},
  'card-stalls': { startsS: IN_OUTAGE_S },
  'imu-switch': { startsS: IN_OUTAGE_S },
  vibration: { startsS: IN_OUTAGE_S },
  'pitot-blocked': { startsS: IN_OUTAGE_S },
  jamming: { startsS: range(100, 181, 20), outageS: 170 },
  'gnss-walks-off': { startsS: range(95, 176, 20), outageS: 179 },
};

const platform = await readPlatform(fileURLToPath(new URL('platforms/trainer.yaml', import.meta.url)));
const truth = positionsOf(readColumns(join(TRAINER, 'truth/evaluation.csv')));
const clean = await openLog(join(TRAINER, 'evaluation'));

function fly(log: Log, spanS: Span, isCut: boolean): { errorM: number; sigmas: number; namedS?: number } {
  const timesS: number[] = [];
  const track = navigate(platform, log, {
    outageS: isCut ? spanS : undefined,
    onFinding: ({ code, message }) =>
      /set-aside|bias-step|gnss-outliers/.test(code) &&
      timesS.push(Number(/300\d{3}\.\d/.exec(message)?.[0])),
  });
  const rows = range(...rowsIn(track, spanS)).map((row) => ({
    row,
    nedM: positionErrorNedM(track, truth, row),
  }));
  return {
    errorM: max(rows, ({ nedM }) => Math.hypot(nedM[0], nedM[1])) as number,
    sigmas: max(rows, ({ row, nedM }) =>
      max(nedM, (m: number, axis) => Math.abs(m) / track.positionSigmaNedM![axis][row]),
    ) as number,
    namedS: timesS.length > 0 ? Math.min(...timesS) : undefined,
  };
}

const folder = mkdtempSync(join(tmpdir(), 'vdmcal-faults-'));
const wanted = process.argv.slice(2);
for (const [fault, { startsS, outageS }] of Object.entries(FAULTS)) {
  if (wanted.length > 0 && !wanted.includes(fault)) continue;
  const runs = [];
  for (const [i, startS] of (startsS ?? range(100, 181, 20)).entries()) {
    if (startsS || i === 0)
      execFileSync('python3', [
        sharedData('faults/spoil.py'),
        fault,
        TRAINER,
        folder,
        ...(startsS ? [`${startS}`] : []),
      ]);
    const fromS = FIRST_S + (outageS || !startsS ? startS : 180);
    const spanS: Span = [fromS, fromS + (outageS ?? 180)];
    const { errorM, sigmas, namedS } = fly(await openLog(join(folder, 'evaluation')), spanS, !outageS);
    runs.push({
      errorM,
      sigmas,
      ratio: errorM / fly(clean, spanS, true).errorM,
      afterS: namedS && namedS - FIRST_S - startS,
    });
  }
  const named = runs.every(({ afterS }) => afterS !== undefined) && startsS;
  console.log(
    `${fault}: median ${median(runs, (run) => run.errorM)?.toFixed(0)} m, ${median(runs, (run) => run.ratio)?.toFixed(2)} times the clean flight's; ` +
      `median ${median(runs, (run) => run.sigmas)?.toFixed(1)}σ, worst ${max(runs, (run) => run.sigmas)?.toFixed(1)}σ` +
      (named ? `; named within ${max(runs, (run) => run.afterS)?.toFixed(1)} s` : ''),
  );
}
rmSync(folder, { recursive: true });

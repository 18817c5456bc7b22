import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { range } from 'd3-array';
import { InputError } from '../errors/input-error.js';
import { BUILTIN_LOGS } from '../files/calibration-file.js';
import { openLog } from '../files/flights.js';
import { isFolder, readLogBytes } from '../files/log-files.js';
import { spanOf } from '../flight/series.js';
import { positionAt } from '../flight/track.js';
import { Damage } from '../logs/autopilot/messages.js';
import { clockMismatch } from '../logs/common/clocks.js';
import type { Recording } from '../logs/common/recording.js';
import { surveyTlog } from '../logs/mavlink/survey.js';
import { framesOf, isTlog } from '../logs/mavlink/tlog.js';
import { replay, withChannels } from '../navigation/input/samples.js';
import { usedChannels } from '../navigation/input/wiring.js';
import { forSensorsOf, requireChannels } from '../replay/navigate.js';
import type { Run } from './run.js';
import { Session } from './session.js';
import { requireSetUp } from './set-up-check.js';
import { Tracker } from './tracker.js';

/** A log is played in slices of this long. No pause between two is longer than the second time. */
const [SLICE_S, LONGEST_PAUSE_S] = [0.25, 1];
const FLUSH_MS = 100;

/** Yields the log's time after each slice. */
type Player = Iterable<number>;

async function telemetryPlayer(bytes: Uint8Array, path: string, run: Run): Promise<Player> {
  const { file, options, audience, undulationM } = run;
  const { systemId, parameters } = surveyTlog(bytes, path, options.systemId);
  const wire = { send: () => undefined, record: await run.openFiles() };
  const [session, damage] = [
    new Session(file, { ...options, systemId }, audience, wire, undulationM, parameters),
    new Damage(),
  ];
  return (function* () {
    let slicedS = NaN;
    try {
      for (const frame of framesOf(bytes, damage)) {
        session.receive(frame, 0);
        if (Number.isNaN(session.nowS) || Math.abs(session.nowS - slicedS) < SLICE_S) continue;
        yield (slicedS = session.nowS);
      }
      damage.findings(path, 'That is usual where a ground station was not closed.').forEach(audience.tell);
    } finally {
      session.finish();
    }
  })();
}

async function samplePlayer(path: string, run: Run): Promise<Player> {
  const { file, options, audience } = run;
  if (options.record)
    throw new InputError('only a telemetry log has MAVLink frames to record', 'Leave out --record.', {
      file: path,
    });
  const whole: Partial<Recording> & Awaited<ReturnType<typeof openLog>> = await openLog(path, {
    columns: options.columns,
    clockUntilS: options.outageS?.[0],
  });
  const mismatch = clockMismatch(whole);
  if (mismatch) throw mismatch;
  if (!whole.gnss)
    throw new InputError('there are no GNSS fixes', 'The navigator needs some to align.', { file: path });
  if (whole.autopilot) requireSetUp(file, whole.autopilot);
  requireChannels(file.platform, whole);
  whole.findings.filter(({ severity }) => severity !== 'note').forEach(audience.tell);
  await run.openFiles();
  const [log, own] = [withChannels(whole, usedChannels(file.platform)), whole.onBoardTrack];
  const tracker = new Tracker(
    forSensorsOf(file.platform, log),
    log.settings,
    { ...options, isPressureAltitude: log.baro?.fromPressure },
    audience,
  );
  const spans = [log.imu, log.gnss, ...log.commands.values()].flatMap((stream) =>
    stream ? spanOf(stream) : [],
  );
  return (function* () {
    let fromS = -Infinity;
    try {
      for (const toS of [...range(Math.min(...spans), Math.max(...spans), SLICE_S), Infinity]) {
        if (own && toS >= own.timeS[0] && toS <= own.timeS.at(-1)!)
          tracker.compare('autopilot', positionAt(own, toS), toS);
        replay(log, [fromS, toS], (sample) => sample.timeS > fromS && tracker.push(sample));
        yield (fromS = toS);
      }
    } finally {
      tracker.finish();
    }
  })();
}

/** Plays any log as if it were live, so many times faster than it was flown. */
export async function play(path: string, speed: number, run: Run, stop: AbortSignal): Promise<void> {
  const bytes = BUILTIN_LOGS.has(path) || (await isFolder(path)) ? undefined : await readLogBytes(path);
  const player = await (bytes && isTlog(bytes, path)
    ? telemetryPlayer(bytes, path, run)
    : samplePlayer(path, run));
  let [lastS, dueMs, flushedMs] = [NaN, performance.now(), performance.now()];
  for (const timeS of player) {
    dueMs += (1000 * Math.min(Math.abs(timeS - lastS) || 0, LONGEST_PAUSE_S)) / speed;
    lastS = timeS;
    if (dueMs > performance.now())
      await sleep(dueMs - performance.now(), undefined, { signal: stop }).catch(() => undefined);
    if (performance.now() - flushedMs > FLUSH_MS) {
      await Promise.all([run.flush(), turn()]);
      flushedMs = performance.now();
    }
    if (stop.aborted) return;
  }
  if (run.rows === 0)
    throw new InputError(
      'the filter could not align: it needs a few seconds of GNSS fixes first',
      'Give the log of a flight.',
      { file: path },
    );
}

import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { start, VDMCAL } from '../test/support/command-line.js';
import { freePort, loopbackSocket } from '../test/support/mavlink-oracle.js';
import { MockAutopilot, mockFlight, mockPlatform, TICK_S } from '../test/support/mock-autopilot.js';

const HOUR_S = 3600;
/** At the start and the end, the stream comes in real time for this long, since waking for each datagram costs more. */
const PACED_S = 30;
const OUTAGE = { everyS: 600, lastsS: 120 };
const TARGET = { megabytes: 200, coreShare: 0.05 };
/** The mock runs no further ahead of the feed, so that no datagram is lost. */
const LEAD_S = 2;
/** Linux counts a process's time in hundredths of a second. */
const TICKS_PER_S = 100;

/** An hour of a mock ArduPlane's stream over UDP, through `vdmcal live` with its feed and both files. Gives the lines to print. */
export async function benchLive(): Promise<string[]> {
  if (process.platform !== 'linux') return ['skipped: it reads the time and memory of a process from /proc'];
  const [folder, port, socket] = [
    mkdtempSync(join(tmpdir(), 'vdmcal-bench-')),
    await freePort(),
    await loopbackSocket(),
  ];
  writeFileSync(join(folder, 'platform.yaml'), mockPlatform('ardupilot'));
  const mock = Object.assign(new MockAutopilot('ardupilot', { simulation: mockFlight(HOUR_S) }), {
    trustsStamps: true,
  });
  socket.on('message', (bytes: Buffer) => mock.receive(bytes));
  const words = ['--connect', `udpin:${port}`, '--feed', '--out', 'track.csv', '--record', 'flight.tlog'];
  const { child, ended } = start([...VDMCAL, 'live', 'platform.yaml', ...words], folder);
  const usage = (file: string): string => readFileSync(`/proc/${child.pid}/${file}`, 'utf8');
  const cpuS = (): number =>
    usage('stat')
      .split(' ')
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks), 0) / TICKS_PER_S;
  const megabytes = (name: string): number =>
    (Number(new RegExp(`${name}:\\s*(\\d+)`).exec(usage('status'))?.[1]) * 1024) / 1e6;

  /** Gives the share of a core. */
  async function flyTo(untilS: number, isPaced: boolean): Promise<number> {
    const [fromS, fromCpuS, fromMs] = [mock.timeS, cpuS(), performance.now()];
    while (mock.timeS < untilS) {
      mock.hasGnss = mock.timeS % OUTAGE.everyS < OUTAGE.everyS - OUTAGE.lastsS;
      socket.send(Buffer.concat(mock.tick()), port, '127.0.0.1');
      if (isPaced) await sleep(fromMs + 1000 * (mock.timeS - fromS) - performance.now());
      else if (mock.timeS - mock.feeds.at(-1).timeS > LEAD_S)
        await once(socket, 'message', { signal: AbortSignal.timeout(1000 * TICK_S) }).catch(() => undefined);
    }
    return (cpuS() - fromCpuS) / (untilS - fromS);
  }
  await once(child.stderr, 'data');
  await flyTo(PACED_S, true);
  await flyTo(HOUR_S / 6, false);
  const earlyMb = megabytes('VmRSS');
  await flyTo(HOUR_S - PACED_S, false);
  const pacedShare = await flyTo(HOUR_S, true);
  const [wholeShare, lateMb, peakMb] = [cpuS() / HOUR_S, megabytes('VmRSS'), megabytes('VmHWM')];
  child.kill();
  await ended;
  socket.close();
  rmSync(folder, { recursive: true });
  const [percent, verdict] = [
    (share: number): string => `${(100 * share).toFixed(1)}%`,
    (isMet: boolean): string => (isMet ? 'met' : 'MISSED'),
  ];
  return [
    `${mock.usable().length} solutions fed`,
    `${percent(wholeShare)} of a core in all, and ${percent(pacedShare)} in real time; target ${percent(TARGET.coreShare)}: ${verdict(Math.max(wholeShare, pacedShare) < TARGET.coreShare)}`,
    `${earlyMb.toFixed(0)} MB after ten minutes, ${lateMb.toFixed(0)} MB at the end and ${peakMb.toFixed(0)} MB at most; target ${TARGET.megabytes} MB: ${verdict(peakMb < TARGET.megabytes)}`,
  ];
}

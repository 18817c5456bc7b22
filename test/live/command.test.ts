import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import mavlink from 'node-mavlink';
import { expect, it, onTestFinished, vi } from 'vitest';
import { parseLink } from '../../src/live/link.js';
import { start, VDMCAL, vdmcal } from '../support/command-line.js';
import { freePort, loopbackSocket } from '../support/mavlink-oracle.js';
import { MockAutopilot, mockPlatform, START } from '../support/mock-autopilot.js';
import { scratchFolders } from '../support/scratch-folder.js';
import { isFullRun, slowTest } from '../support/slow.js';

// The command itself, beside a mock autopilot on loopback.

const newFolder = scratchFolders();
const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 10 });

function startLive(
  system,
  words,
  { files, before = [], folder = newFolder({ 'platform.yaml': mockPlatform(system), ...files }) } = {},
) {
  const live = start([...before, ...VDMCAL, 'live', 'platform.yaml', ...words], folder);
  onTestFinished(() => void live.child.kill('SIGKILL'));
  const says = (text) => eventually(() => expect(live.output.stderr).toMatch(text));
  const end = (signal = 'SIGTERM') => (live.child.kill(signal), live.ended);
  return { ...live, folder, says, end, read: (name) => readFileSync(join(folder, name)) };
}

/** On the ground, at four times real time, until something holds. */
async function idle(mock, send, isDone) {
  for (mock.trustsStamps = true; !isDone(); await sleep(5)) {
    // Its flight must last for however long the command takes to start.
    if (mock.timeS > 10) await sleep(100);
    for (const frame of mock.tick()) send(frame);
  }
}

async function serve(mock) {
  const sockets = [];
  const server = createServer((socket) =>
    sockets.push(socket.on('data', (bytes) => mock.receive(bytes)).on('error', () => undefined)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return {
    sockets,
    link: `tcp:127.0.0.1:${server.address().port}`,
    send: (bytes) => sockets.at(-1).write(bytes),
  };
}

const hasAskedRates = (mock, from = 0) =>
  mock.received.slice(from).some(({ name }) => name === 'COMMAND_LONG');
const isWholeTable = (bytes) => /^time_s,.*\n(-?\d[^,\n]*(,-?\d[^,\n]*){15}\n)*$/.test(bytes.toString());

it.each(isFullRun ? ['ardupilot', 'px4'] : ['ardupilot'])(
  '%s: garbage, a second vehicle, a full disk, a lost link and a reboot',
  async (system) => {
    const [mock, other] = [new MockAutopilot(system), new MockAutopilot(system, { systemId: 2 })];
    other.alterFix = (fix) => ({ ...fix, lat: fix.lat + 50_000 });
    const { sockets, link, send } = await serve(mock);
    // The recording outgrows a limit on the size of files, which the track does not.
    const live = startLive(
      system,
      ['--connect', link, '--feed', '--out', 'track.csv', '--record', 'flight.tlog'],
      { before: ['sh', '-c', 'ulimit -f 400; exec "$@"', 'sh'] },
    );
    async function flyTo(untilS, more = () => []) {
      // Each turn lets the socket drain and the mock answer, or a busy machine would show as a lost link.
      for (; mock.timeS < untilS; await turn()) send(Buffer.concat([...more(), ...mock.tick()]));
      // It prints a line every five seconds of the flight.
      await eventually(() =>
        expect(live.output.stdout.match(/^[\d.]+(?= s;)/gm).at(-1) - START.weekS).toBeGreaterThan(untilS - 7),
      );
    }
    await eventually(() => expect(sockets).toHaveLength(1));
    await idle(mock, send, () => hasAskedRates(mock));
    await flyTo(45, () => [Buffer.from([0xfd, 0x30, 0, 0, 0xfe, 0x55]), ...other.tick()]);
    mock.hasGnss = false;
    await flyTo(60);
    await eventually(() => expect(mock.usable(50).length).toBeGreaterThan(0));
    await live.says(/Garbage on the link is skipped/);
    await live.says(/second vehicle, system 2/);
    await live.says(/flight.tlog: cannot write: the file is larger.*navigation goes on/);

    sockets[0].end();
    while (mock.timeS < 64) mock.tick();
    await eventually(() => expect(sockets).toHaveLength(2));
    await flyTo(70);
    await live.says(/link to the autopilot is lost: the other end closed it[^]*link is back/);
    mock.reboot();
    const before = mock.received.length;
    await idle(mock, send, () => hasAskedRates(mock, before) && /rebooted/.test(live.output.stderr));
    const { status } = await live.end('SIGINT');

    expect(status).toBe(0);
    expect(mock.usable(60.2)).toEqual([]);
    expect(mock.usable().filter(({ errorM, sigmaM }) => !(errorM < 3 * sigmaM + 1))).toEqual([]);
    expect(isWholeTable(live.read('track.csv'))).toBe(true);
    if (!isFullRun) return;
    const { stdout } = await vdmcal(live.folder, 'inspect', 'flight.tlog', '--json');
    expect(JSON.parse(stdout).warnings.join()).not.toMatch(/cut off|damaged|other/);
  },
);

slowTest(
  'over UDP it answers only its vehicle, a kill leaves whole files, and the recording replays to the same track',
  async () => {
    const [mock, socket, stranger, port] = [
      new MockAutopilot('ardupilot'),
      await loopbackSocket(),
      await loopbackSocket(),
      await freePort(),
    ];
    onTestFinished(() => void [socket, stranger].map((each) => each.close()));
    const [twin, overheard] = [new MockAutopilot('ardupilot'), []];
    socket.on('message', (bytes) => mock.receive(bytes));
    stranger.on('message', (bytes) => overheard.push(bytes));
    const words = ['--connect', `udpin:${port}`, '--feed', '--out', 'track.csv', '--record', 'flight.tlog'];
    const live = startLive('ardupilot', words);
    await live.says(/Waiting/);
    await idle(
      mock,
      (frame) => socket.send(frame, port, '127.0.0.1'),
      () => mock.usable().length > 0,
    );
    while (mock.timeS < 40) {
      for (let tick = 0; tick < 25; tick++) socket.send(Buffer.concat(mock.tick()), port, '127.0.0.1');
      if (mock.timeS < 20) stranger.send(Buffer.concat([...twin.tick(), ...twin.tick()]), port, '127.0.0.1');
      await sleep(20);
    }
    await live.says(/VDM has taken over/);
    await eventually(() => expect(live.read('track.csv').length).toBeGreaterThan(55_000));
    await sleep(500);
    await live.end('SIGKILL');
    expect(live.output.stderr).toMatch(/second vehicle with the same system id/);
    expect(overheard).toEqual([]);
    expect(isWholeTable(live.read('track.csv'))).toBe(true);
    expect(
      (await vdmcal(live.folder, 'live', 'platform.yaml', '--replay', 'flight.tlog', '--out', 'again.csv'))
        .status,
    ).toBe(0);
    expect(live.read('again.csv').toString().slice(0, 50_000)).toBe(
      live.read('track.csv').toString().slice(0, 50_000),
    );

    const again = startLive('ardupilot', words, { folder: live.folder });
    await again.says(/Waiting/);
    expect((await again.end()).status).toBe(0);
    expect(readdirSync(live.folder)).toEqual(
      expect.arrayContaining(['flight.earlier-1.tlog', 'track.earlier-1.csv']),
    );
  },
);

it('with a key it signs, takes only signed frames once, and shows the key nowhere', async () => {
  const [phrase, socket] = ['correct horse', await loopbackSocket()];
  const key = createHash('sha256').update(phrase).digest();
  let [peer, nowMs] = [undefined, Date.now()];
  const mock = new MockAutopilot('ardupilot', { key, nowMs: () => nowMs++ });
  onTestFinished(() => void socket.close());
  socket.on('message', (bytes, from) => ((peer = from), mock.receive(bytes)));
  const words = [
    '--connect',
    `udpout:127.0.0.1:${socket.address().port}`,
    '--feed',
    '--signing-key',
    'key',
    '--record',
    'flight.tlog',
  ];
  const live = startLive('ardupilot', words, { files: { key: `${phrase}\n` } });
  await eventually(() => expect(peer).toBeDefined());
  const [send, sent] = [(frame) => socket.send(frame, peer.port, '127.0.0.1'), []];
  for (const sender of [{}, { key: Buffer.alloc(32) }])
    new MockAutopilot('px4', { systemId: 7, ...sender }).tick().forEach(send);
  await idle(
    mock,
    (frame) => [send(frame), send(frame), sent.push(frame)],
    () => mock.usable().length > 0,
  );
  const { stdout, stderr } = await live.end();

  expect(stderr).toMatch(/without a valid signature are ignored[^]*Following ArduPilot, system 1/);
  const recorded = live.read('flight.tlog');
  expect([recorded.includes(sent[0]), recorded.indexOf(sent[0]) === recorded.lastIndexOf(sent[0])]).toEqual([
    true,
    true,
  ]);
  for (const { frame } of mock.received)
    expect(new mavlink.MavLinkPacketSignature(frame).matches(key)).toBe(true);
  for (const secret of [phrase, key, key.toString('hex')])
    expect(Buffer.concat([recorded, Buffer.from(stdout + stderr)]).includes(secret)).toBe(false);
});

it.runIf(isFullRun && !spawnSync('socat', ['-V']).error)(
  'it waits for a serial port to appear, and goes on with a full disk',
  async () => {
    const mock = new MockAutopilot('ardupilot');
    const live = startLive('ardupilot', [
      '--connect',
      './port,921600',
      '--feed',
      ...(existsSync('/dev/full') ? ['--out', '/dev/full'] : []),
    ]);
    await live.says(/Cannot connect to .\/port,921600/);
    const socat = spawn('socat', ['pty,raw,echo=0,link=port', '-'], { cwd: live.folder });
    onTestFinished(() => void socat.kill());
    socat.stdout.on('data', (bytes) => mock.receive(bytes));
    await eventually(() => expect(mock.received.length).toBeGreaterThan(0));
    await idle(
      mock,
      (frame) => socat.stdin.write(frame),
      () => mock.usable().length > 0,
    );
    if (existsSync('/dev/full')) await live.says(/cannot write: the disk is full/);
    expect((await live.end()).status).toBe(0);
    await eventually(() => expect(mock.feeds.at(-1).isUsable).toBe(false));
  },
);

slowTest('bad usage is refused, and a key that is given by mistake is not repeated', async () => {
  const folder = newFolder({ 'platform.yaml': mockPlatform('ardupilot'), 'notes.tlog': 'mine' });
  for (const [words, named] of [
    [['--connect', 'udp'], /is not a link/],
    [
      ['--connect', 'udpin:14550', '--signing-key', 'hunter2'],
      /^(?![^]*hunter2)[^]*Never give the key itself/,
    ],
    [['--connect', 'udpin:14550', '--record', 'notes.tlog'], /--force/],
  ])
    expect(await vdmcal(folder, 'live', 'platform.yaml', ...words)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(named),
    });
});

it.each([
  ['udpin:14550', { kind: 'udpin', host: '127.0.0.1', port: 14550 }],
  ['udp::14550', { kind: 'udpin', host: '127.0.0.1', port: 14550 }],
  ['tcp:[::1]:5760', { kind: 'tcp', host: '::1', port: 5760 }],
  ['/dev/ttyAMA0,921600', { kind: 'serial', path: '/dev/ttyAMA0', baudRate: 921_600 }],
  ['udpout:host:70000', undefined],
  ['/dev/ttyAMA0,fast', undefined],
])('the link %s', (text, address) => expect(parseLink(text)).toEqual(address));

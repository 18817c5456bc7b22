import { once } from 'node:events';
import { warning } from '../errors/finding.js';
import { FrameSplitter } from '../logs/mavlink/frames.js';
import { openLink, type LinkAddress } from './link.js';
import type { Run } from './run.js';
import { Session } from './session.js';

const TICK_MS = 100;
/** Another address may speak for the autopilot once the old one has been silent this long. */
const MOVED_S = 1;
const WAITING_S = 3;
const MOST_PEERS = 16;
/** Noise and bad signatures are told at once, and then no more often than this. */
const REMINDER_S = 60;

const wallS = (): number => performance.now() / 1000;

/** Runs a session on a link until `stop`, or until it is not safe to go on. */
export async function connect(
  address: LinkAddress,
  name: string,
  run: Run,
  stop: AbortSignal,
): Promise<void> {
  const { file, options, audience, undulationM } = run;
  const [splitters, toldS, startS] = [new Map<string, FrameSplitter>(), new Map<string, number>(), wallS()];
  const failure = new AbortController();
  let [session, peer]: [Session?, string?] = [];
  const remind = (code: string, message: string, cure: string): void => {
    if (wallS() - (toldS.get(code) ?? -Infinity) < REMINDER_S) return;
    toldS.set(code, wallS());
    audience.tell(warning(code, message, cure));
  };
  const guarded = (action: (session: Session) => void): void => {
    try {
      if (session && !failure.signal.aborted) action(session);
    } catch (error) {
      failure.abort(error);
    }
  };

  function receive(session: Session, bytes: Uint8Array, from: string): void {
    if (!splitters.has(from) && splitters.size >= MOST_PEERS)
      splitters.delete([...splitters.keys()].find((each) => each !== peer)!);
    const splitter = splitters.get(from) ?? new FrameSplitter();
    splitters.set(from, splitter);
    const [skipped, nowS] = [splitter.skippedBytes, wallS()];
    for (const frame of splitter.push(bytes)) {
      if (options.signer && !options.signer.accepts(frame)) {
        if (frame.layout)
          remind(
            'bad-signature',
            'Frames without a valid signature are ignored.',
            'If nothing else comes, check that the autopilot has the same key.',
          );
        continue;
      }
      if (from !== peer && session.wants(frame)) {
        if (nowS - session.heardS < MOVED_S) {
          remind(
            'other-vehicle',
            `A second vehicle with the same system id, at ${from}, is ignored.`,
            'Give each aircraft an id of its own.',
          );
          continue;
        }
        session.lose(`it now comes from ${from}`);
        peer = from;
      }
      session.receive(frame, nowS);
    }
    if (splitter.skippedBytes > skipped)
      remind(
        'garbage',
        'Garbage on the link is skipped: bytes that are no MAVLink, or frames with a bad checksum.',
        'If it goes on, check the wiring and the baud rate.',
      );
  }

  const link = await openLink(address, {
    receive: (bytes, from) => guarded((session) => receive(session, bytes, from)),
    fail(reason) {
      session?.lose(reason);
      if (!session?.vehicle)
        remind('no-link', `Cannot connect to ${name}: ${reason}.`, 'Trying again until it works.');
    },
  });
  try {
    const record = await run.openFiles();
    session = new Session(
      file,
      options,
      audience,
      { send: (frame) => link.send(frame, peer), record },
      undulationM,
    );
    audience.tell({ severity: 'note', code: 'waiting', message: `Waiting for an autopilot on ${name}.` });
    const timer = setInterval(() => {
      // After a stall, what waits in the socket is read before the link is judged.
      setImmediate(() => guarded((session) => session.tick(wallS())));
      if (!session?.vehicle && wallS() - startS > WAITING_S)
        remind(
          'no-link',
          `No heartbeat of ArduPlane or PX4 has come on ${name}.`,
          'Check the address or the baud rate, and that the port speaks MAVLink.',
        );
    }, TICK_MS);
    const ended = AbortSignal.any([stop, failure.signal]);
    if (!ended.aborted) await once(ended, 'abort');
    clearInterval(timer);
    session.withdraw();
    guarded((session) => session.finish());
    failure.signal.throwIfAborted();
  } finally {
    session = undefined;
    await link.close();
  }
}

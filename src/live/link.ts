import { createSocket } from 'node:dgram';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../errors/input-error.js';
import { systemCode } from '../files/disk/file-errors.js';

export type LinkAddress =
  | { readonly kind: 'udpin' | 'udpout' | 'tcp'; readonly host: string; readonly port: number }
  | { readonly kind: 'serial'; readonly path: string; readonly baudRate: number };

export interface LinkListener {
  /** Only a listening UDP socket has peers to tell apart. */
  receive(bytes: Uint8Array, peer: string): void;
  /** The link could not be opened, or broke. It is tried again by itself. */
  fail(reason: string): void;
}

export interface Link {
  /** What cannot go out at once is dropped, since it would be stale by then. */
  send(bytes: Uint8Array, peer?: string): void;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const RETRY_MS = 500;
/** A connection whose other end has vanished never ends by itself. */
const DEAD_S = 10;
/** The last frames get this long to leave, since a link that is stuck would never drain. */
const LEAVING_MS = 50;
const RECEIVE_BUFFER_BYTES = 2 ** 22;
const MOST_WAITING_BYTES = 2048;
const USUAL_BAUD_RATE = 57_600;

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program listens there',
  EADDRNOTAVAIL: 'this computer has no such address',
  EACCES: 'permission is denied',
  ECONNREFUSED: 'nothing listens there',
  ECONNRESET: 'the other end closed it',
  ENOTFOUND: 'there is no such host',
};
const reasonOf = (error: Error): string =>
  REASONS[systemCode(error) ?? ''] ?? error.message.replace(/^Error:? /, '');

/** As MAVProxy spells it. Undefined for any other text. */
export function parseLink(text: string): LinkAddress | undefined {
  const [, kind, host, port] = /^(udpin|udpout|udp|tcp):(?:\[?(.*?)\]?:)?(\d+)$/i.exec(text) ?? [];
  if (kind && Number(port) > 0 && Number(port) < 65536)
    return {
      kind: kind.toLowerCase().replace(/^udp$/, 'udpin') as 'tcp',
      host: host || LOOPBACK,
      port: Number(port),
    };
  const [, path, baudRate = USUAL_BAUD_RATE] =
    /^((?:\.{0,2}\/|COM\d)[^,]*)(?:,([1-9]\d{2,7}))?$/i.exec(text) ?? [];
  return path ? { kind: 'serial', path, baudRate: Number(baudRate) } : undefined;
}

const socketFor = (host: string): ReturnType<typeof createSocket> =>
  createSocket({ type: host.includes(':') ? 'udp6' : 'udp4', recvBufferSize: RECEIVE_BUFFER_BYTES });

async function listen(host: string, port: number, listener: LinkListener): Promise<Link> {
  const socket = socketFor(host);
  await new Promise<void>((resolve, reject) => {
    socket.once('error', (error) => {
      socket.close();
      reject(
        new InputError(
          `cannot listen on ${host}:${port}: ${reasonOf(error)}`,
          'Give --connect another address or port.',
        ),
      );
    });
    socket.bind(port, host, resolve);
  });
  socket.removeAllListeners('error').on('error', (error) => listener.fail(reasonOf(error)));
  socket.on('message', (bytes, from) => listener.receive(bytes, `${from.address} port ${from.port}`));
  return {
    send(bytes, peer) {
      const [address, peerPort] = peer?.split(' port ') ?? [];
      if (address) socket.send(bytes, Number(peerPort), address, () => undefined);
    },
    // Whatever was sent last leaves on the next turn.
    close: () => new Promise((resolve) => setImmediate(() => socket.close(resolve))),
  };
}

/** One attempt at a connection. It calls `end` when it fails or breaks. */
type Dial = (receive: (bytes: Uint8Array) => void, end: (reason: string) => void) => Link;

/** Counts its own turns and not the time, since after a stall of this computer the bytes are only waiting to be read. */
function watchSilence(end: (reason: string) => void): { feed(): void; stop(): void } {
  let silentS = 0;
  const timer = setInterval(() => ++silentS > DEAD_S && end('nothing came'), 1000);
  return { feed: () => void (silentS = 0), stop: () => clearInterval(timer) };
}

const dialUdp =
  (host: string, port: number): Dial =>
  (receive, end) => {
    const socket = socketFor(host).on('message', receive);
    let isOpen = false;
    // A port that is closed for now only bounces what is sent.
    socket.on('error', (error) => systemCode(error) !== 'ECONNREFUSED' && end(reasonOf(error)));
    socket.on('connect', () => (isOpen = true)).connect(port, host);
    return {
      send: (bytes) => void (isOpen && socket.send(bytes, () => undefined)),
      close: () => new Promise((resolve) => setImmediate(() => socket.close(resolve))),
    };
  };

const dialTcp =
  (host: string, port: number): Dial =>
  (receive, end) => {
    const socket = connect({ host, port, noDelay: true });
    const watch = watchSilence(end);
    socket.on('data', (bytes) => (watch.feed(), receive(bytes)));
    socket.on('error', (error) => end(reasonOf(error))).on('end', () => end(REASONS.ECONNRESET));
    return {
      send: (bytes) =>
        void (
          socket.readyState === 'open' &&
          socket.writableLength < MOST_WAITING_BYTES &&
          socket.write(bytes)
        ),
      async close() {
        watch.stop();
        await sleep(LEAVING_MS);
        socket.destroy();
      },
    };
  };

async function dialSerial(path: string, baudRate: number): Promise<Dial> {
  const { SerialPort } = await import('serialport');
  return (receive, end) => {
    const port = new SerialPort({ path, baudRate }).on('data', receive);
    const watch = watchSilence(end);
    port.on('data', () => watch.feed());
    port.on('error', (error) => end(reasonOf(error))).on('close', () => end('the device went away'));
    return {
      send: (bytes) => void (port.isOpen && port.writableLength < MOST_WAITING_BYTES && port.write(bytes)),
      async close() {
        watch.stop();
        await sleep(LEAVING_MS);
        const shut = (): void => port.close(() => undefined);
        if (port.opening) port.once('open', shut);
        else shut();
      },
    };
  };
}

function redialling(dial: Dial, listener: LinkListener): Link {
  let [current, retry]: [Link?, NodeJS.Timeout?] = [];
  const attempt = (): void => {
    const link = dial(
      (bytes) => current === link && listener.receive(bytes, ''),
      (reason) => {
        if (current !== link) return;
        [current, retry] = [undefined, setTimeout(attempt, RETRY_MS)];
        void link.close();
        listener.fail(reason);
      },
    );
    current = link;
  };
  attempt();
  return {
    send: (bytes) => current?.send(bytes),
    async close() {
      const link = current;
      current = undefined;
      clearTimeout(retry);
      await link?.close();
    },
  };
}

export async function openLink(address: LinkAddress, listener: LinkListener): Promise<Link> {
  if (address.kind === 'serial')
    return redialling(await dialSerial(address.path, address.baudRate), listener);
  const { kind, host, port } = address;
  return kind === 'udpin'
    ? listen(host, port, listener)
    : redialling((kind === 'tcp' ? dialTcp : dialUdp)(host, port), listener);
}

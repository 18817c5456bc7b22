import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import mavlink from 'node-mavlink';

// MAVLink by way of node-mavlink, so that no test rests on our own codec.

const { minimal, standard, common, ardupilotmega, MavLinkProtocolV1, MavLinkProtocolV2, x25crc } = mavlink;

/** Newer than that package: from common.xml of July 2026, with the checksum that mavgen gives it. */
const GLOBAL_POSITION_SENSOR = {
  MSG_ID: 296,
  MAGIC_NUMBER: 158,
  read: (payload) => ({
    name: 'GLOBAL_POSITION_SENSOR',
    time_usec: Number(payload.readBigUInt64LE(0)),
    lat: payload.readInt32LE(12),
    lon: payload.readInt32LE(16),
    alt_ellipsoid: payload.readFloatLE(20),
    alt: payload.readFloatLE(24),
    eph: payload.readFloatLE(28),
    target_system: payload[36],
    id: payload[38],
    flags: payload[40],
  }),
};

const BY_ID = { ...minimal.REGISTRY, ...standard.REGISTRY, ...common.REGISTRY, ...ardupilotmega.REGISTRY };
export const TYPES = Object.fromEntries(Object.values(BY_ID).map((type) => [type.MSG_NAME, type]));
const READER = new MavLinkProtocolV2();

/** Fields go by their names in the XML. */
export function oracleFrame(
  { name, ...fields },
  { systemId = 1, componentId = 1, version = 2, key, nowMs } = {},
) {
  const message = new TYPES[name]();
  for (const { source, name: property, type } of TYPES[name].FIELDS)
    if (source in fields && fields[source] !== undefined) {
      const value = fields[source];
      const isWhole = typeof value === 'number' && type !== 'float';
      message[property] =
        type === 'uint64_t' ? BigInt(Math.round(value)) : isWhole ? Math.round(value) : value;
    }
  if (version === 1) return new MavLinkProtocolV1(systemId, componentId).serialize(message, 0);
  const protocol = new MavLinkProtocolV2(systemId, componentId, key ? MavLinkProtocolV2.IFLAG_SIGNED : 0);
  const frame = protocol.serialize(message, 0);
  return key ? protocol.sign(frame, 0, key, nowMs?.()) : frame;
}

/** The messages in frames of MAVLink 1 or 2. A frame that is cut off waits in `stream`, which also counts the bytes skipped. */
export function oracleMessages(piece, stream = {}) {
  const [bytes, messages] = [Buffer.concat([...(stream.rest ? [stream.rest] : []), piece]), []];
  let at = 0;
  while (at + 8 < bytes.length && (bytes[at] !== 0xfd || at + 12 < bytes.length)) {
    const isNew = bytes[at] === 0xfd;
    const [start, id] = isNew ? [at + 10, bytes.readUIntLE(at + 7, 3)] : [at + 6, bytes[at + 5]];
    const payloadEnd = start + bytes[at + 1];
    const end = payloadEnd + 2 + (isNew && bytes[at + 2] & 1 ? 13 : 0);
    if (end > bytes.length) break;
    const [type, frame] = [id === 296 ? GLOBAL_POSITION_SENSOR : BY_ID[id], bytes.subarray(at, end)];
    const isSound =
      type &&
      x25crc(bytes.subarray(at, payloadEnd), 1, 0, type.MAGIC_NUMBER) === bytes.readUInt16LE(payloadEnd);
    if (!isSound) stream.skipped = (stream.skipped ?? 0) + 1;
    else {
      const payload = Buffer.alloc(255);
      bytes.copy(payload, 0, start, payloadEnd);
      const data = type.read ? undefined : READER.data(payload, type);
      const fields = type.FIELDS?.map(({ source, name }) => [
        source,
        typeof data[name] === 'bigint' ? Number(data[name]) : data[name],
      ]);
      messages.push({
        ...(type.read?.(payload) ?? { ...Object.fromEntries(fields), name: type.MSG_NAME }),
        frame,
      });
    }
    at = isSound ? end : at + 1;
  }
  stream.rest = bytes.subarray(at);
  return messages;
}

export async function loopbackSocket() {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 22 });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return socket;
}

export async function freePort() {
  const socket = await loopbackSocket();
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

/** Of frames with their Unix times in microseconds. */
export const oracleTlog = (records) =>
  Buffer.concat(
    records.flatMap(([unixUs, frame]) => {
      const stamp = Buffer.alloc(8);
      stamp.writeBigUInt64BE(BigInt(Math.round(unixUs)));
      return [stamp, frame];
    }),
  );

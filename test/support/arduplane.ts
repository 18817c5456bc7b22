import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { join } from 'node:path';
import { moved, offsetNedM } from '../../src/earth/wgs84.js';
import { DEGREE } from '../../src/math/vector.js';
import { loopbackSocket, oracleFrame, oracleMessages, TYPES } from './mavlink-oracle.js';

// ArduPlane's own simulator, flown by a ground station on loopback.

const HOME = { latitudeRad: -35.363261 * DEGREE, longitudeRad: 149.16523 * DEGREE, heightM: 584 };
const [GUIDED, TAKEOFF] = [15, 13];
const COMMANDS = { mode: 176, reposition: 192, arm: 400, interval: 511 };
const TARGET = { target_system: 1, target_component: 1 };
/** It flies without a radio, and its second filter only costs time. */
const QUIET = {
  THR_FAILSAFE: 0,
  EK2_ENABLE: 0,
  TERRAIN_ENABLE: 0,
  SIM_TERRAIN: 0,
  SERIAL1_PROTOCOL: 2,
  SERIAL1_BAUD: 921,
};

const placeOf = (lat, lon) => ({
  latitudeRad: (lat / 1e7) * DEGREE,
  longitudeRad: (lon / 1e7) * DEGREE,
  heightM: HOME.heightM,
});
export const apartM = (a, b) => Math.hypot(...offsetNedM(a, b).slice(0, 2));

/** The companion's port is SERIAL1. `files` are parameter files, loaded after the simulator's own for a plane. */
export async function startArduplane(
  binary,
  folder,
  { speedup, parameters = {}, files = [], companionPort },
) {
  mkdirSync(folder, { recursive: true });
  const own = join(folder, 'own.parm');
  writeFileSync(
    own,
    Object.entries({ ...QUIET, ...parameters })
      .map(([name, value]) => `${name} ${value}\n`)
      .join(''),
  );
  const socket = await loopbackSocket();
  const ports = [socket.address().port, companionPort];
  const serials = [0, 1, 2, 5, 6, 7, 8].flatMap((i) => [
    `--serial${i}`,
    ports[i] ? `udpclient:127.0.0.1:${ports[i]}` : 'none',
  ]);
  const defaults = ['@ROMFS/models/plane.parm', ...files, own].join();
  // Its radio would listen on every interface, so it is given a port that is taken.
  const words = [
    '--rc-in-port',
    ports[0],
    '--model',
    'plane',
    '--wipe',
    '--speedup',
    speedup,
    '--home',
    '-35.363261,149.16523,584,0',
    '--defaults',
    defaults,
    ...serials,
  ];
  const child = spawn(binary, words.map(String), { cwd: folder, stdio: 'ignore' });
  // It waits for no one, so on a busy machine it must not outrun the companion.
  setPriority(child.pid, 19);
  const ended = once(child, 'close');

  process.once('exit', () => child.kill('SIGKILL'));

  const stream = {};
  let [peer, belief, wake] = [];
  const send = (message) =>
    peer &&
    socket.send(
      oracleFrame({ ...TARGET, ...message }, { systemId: 255, componentId: 190 }),
      peer.port,
      peer.address,
    );
  const command = (name, ...values) =>
    send({
      name: 'COMMAND_LONG',
      command: COMMANDS[name],
      ...Object.fromEntries(values.map((value, i) => [`param${i + 1}`, value])),
    });
  const plane = {
    timeS: 0,
    isArmed: false,
    /** The truth and the autopilot's belief, five times a second. */
    rows: [],
    texts: [],
    values: {},
    send,
    mode: (mode) => command('mode', 1, mode),
    set: (name, value) => send({ name: 'PARAM_SET', param_id: name, param_value: value, param_type: 9 }),
    /** In the simulator's time. */
    async wait(seconds) {
      for (const untilS = plane.timeS + seconds; plane.timeS < untilS;)
        await Promise.race([
          new Promise((resolve) => (wake = resolve)),
          ended.then(() => Promise.reject(new Error('ArduPlane ended'))),
        ]);
    },
    async takeOff() {
      for (await plane.wait(20); !plane.isArmed; await plane.wait(2)) {
        if (plane.timeS > 150) throw new Error(`ArduPlane does not arm: ${plane.texts.slice(-4)}`);
        plane.mode(TAKEOFF);
        command('arm', 1);
      }
      await plane.wait(25);
    },
    /** Tells how far that is, by the autopilot's belief. */
    headFor([northM, eastM, upM = 120]) {
      const place = moved(HOME, [northM, eastM, 0]);
      const [x, y] = [place.latitudeRad, place.longitudeRad].map((angleRad) => (1e7 * angleRad) / DEGREE);
      if (plane.goal !== `${x} ${y} ${upM}` || plane.modeNow !== GUIDED)
        send({
          name: 'COMMAND_INT',
          command: COMMANDS.reposition,
          frame: 3,
          param1: -1,
          param2: 1,
          x,
          y,
          z: upM,
        });
      plane.goal = `${x} ${y} ${upM}`;
      return apartM(plane.rows.at(-1).believed, place);
    },
    async stop() {
      child.kill('SIGKILL');
      await ended;
      socket.close();
    },
  };
  socket.on('message', (bytes, from) => {
    peer = from;
    for (const message of oracleMessages(bytes, stream)) {
      const { name } = message;
      if (name === 'HEARTBEAT' && message.autopilot === 3) {
        [plane.isArmed, plane.modeNow] = [message.base_mode >= 128, message.custom_mode];
        if (plane.rows.length === 0 || !plane.gpsAheadS)
          for (const wanted of ['SIM_STATE', 'GLOBAL_POSITION_INT', 'SYSTEM_TIME'])
            command('interval', TYPES[wanted].MSG_ID, 200_000);
      } else if (name === 'STATUSTEXT') plane.texts.push(`${plane.timeS.toFixed(0)} s: ${message.text}`);
      else if (name === 'PARAM_VALUE') plane.values[message.param_id] = message.param_value;
      else if (name === 'GLOBAL_POSITION_INT')
        belief = { timeS: message.time_boot_ms / 1000, believed: placeOf(message.lat, message.lon) };
      // The truth has no stamp. It has the belief's interval, and so follows it in the same turn of the autopilot's loop.
      else if (name === 'SIM_STATE' && belief)
        plane.rows.push({ ...belief, truth: placeOf(message.lat_int, message.lon_int) });
      else if (name === 'SYSTEM_TIME') {
        plane.timeS = message.time_boot_ms / 1000;
        if (message.time_unix_usec)
          plane.gpsAheadS = message.time_unix_usec / 1e6 - 315_964_800 + 18 - plane.timeS;
        wake?.();
      }
    }
  });
  return plane;
}

/** Each call gives the wind a second later: gusts and slow changes about a mean, all Gauss-Markov. */
export function changingWind(plane, { meanMps, fromDeg, gustMps, slowMps }, normal) {
  const parts = [
    { sigmaMps: gustMps, timeS: 8, mps: [0, 0] },
    { sigmaMps: slowMps, timeS: 200, mps: [0, 0] },
  ];
  return () => {
    const from = [meanMps * Math.cos(fromDeg * DEGREE), meanMps * Math.sin(fromDeg * DEGREE)];
    for (const { sigmaMps, timeS, mps } of parts)
      for (const axis of [0, 1]) {
        const kept = Math.exp(-1 / timeS);
        from[axis] += mps[axis] = kept * mps[axis] + sigmaMps * Math.sqrt(1 - kept ** 2) * normal();
      }
    plane.set('SIM_WIND_SPD', Math.hypot(...from));
    plane.set('SIM_WIND_DIR', (Math.atan2(from[1], from[0]) / DEGREE + 360) % 360);
  };
}

import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { counted, listed } from '../../text/wording.js';
import type { BootLog, LoggedOutput } from '../autopilot/assemble.js';
import { Damage } from '../autopilot/messages.js';
import { Sampler } from '../autopilot/samples.js';
import { airspeedOf, baroOf, currentOf, fixesOf, imuOf, magOf, supplyOf } from '../autopilot/streams.js';
import { armingOf, WANTED_FIELDS, type Arming } from './arming.js';
import { decodeFrames } from './frames.js';
import { logStarts, readHeader, type Header } from './header.js';
import { joined, shiftsOf } from './joined.js';

const MOST_LISTED_SHIFTS = 6;

function findingsOf(
  file: string,
  armings: readonly Arming[],
  shiftsS: readonly number[],
  unread: number,
): Finding[] {
  const findings: Finding[] = [];
  const moved = shiftsS.flatMap((shiftS, i) => (shiftS > 0 ? [`${shiftS} s in log ${i + 1}`] : []));
  if (moved.length > 0) {
    const shifts =
      moved.length > MOST_LISTED_SHIFTS ? `amounts from ${moved[0]} to ${moved.at(-1)}` : listed(moved);
    const message = `${file} holds ${counted(armings.length, 'log')}, and its time starts again after a reboot. So that they follow one another, times are later by ${shifts}.`;
    findings.push({ severity: 'note', code: 'times-shifted', message });
  }
  if (unread > 0) {
    const message = `${file}: left out ${counted(unread, 'log')} with a damaged header or without IMU samples.`;
    findings.push({ severity: 'warning', code: 'damaged-log', message });
  }
  if (armings.some((arming) => arming.has('synthetic airspeed'))) {
    const message = `${file}: the airspeed only repeats the ground speed less the estimated wind, as a virtual pitot does, so it is not read.`;
    findings.push({ severity: 'note', code: 'synthetic-airspeed', message });
  }
  return findings;
}

/** Reads every log in an INAV blackbox file onto one clock. */
export function readInav(bytes: Uint8Array, source: string): BootLog {
  const [sampler, damage, starts] = [new Sampler(), new Damage(), logStarts(bytes)];
  const [armings, headers]: [Arming[], Header[]] = [[], []];
  starts.forEach((start, i) => {
    const end = starts[i + 1] ?? bytes.length;
    const header = readHeader(bytes, start, end, source);
    const arming =
      header && armingOf(sampler, header, decodeFrames(bytes, header, end, WANTED_FIELDS, damage));
    if (!header || !arming?.has('imu')) return;
    armings.push(arming);
    headers.push(header);
  });
  if (armings.length === 0)
    throw new InputError(
      'this blackbox file has no readable log with gyro and accelerometer samples',
      'Copy it again, and check with `blackbox` in the CLI that ACC is logged.',
      { file: source },
    );
  const shiftsS = shiftsOf(armings);
  const findings = findingsOf(source, armings, shiftsS, starts.length - armings.length);
  const streams = joined(armings, shiftsS);
  const stream = (name: string): readonly (Float64Array | undefined)[] => streams.get(name) ?? [];
  const channels = [...streams.keys()].filter((name) => /^(motor|servo)/.test(name));
  const outputs = channels.map((channel): LoggedOutput => {
    const [timeS, values] = stream(channel) as Float64Array[];
    // The log does not name the servos' roles.
    return channel.startsWith('motor')
      ? { channel, series: { timeS, values }, neutral: 1000, travel: 1000, role: { kind: 'motor' } }
      : { channel, series: { timeS, values }, neutral: 1500, travel: 500, role: { kind: 'unknown' } };
  });
  const [imu, gps, baro, mag, airspeed, volts, amperes] = [
    'imu',
    'fixes',
    'baro',
    'mag',
    'airspeed',
    'volts',
    'amperes',
  ].map(stream);
  return {
    source,
    format: 'blackbox',
    autopilot: {
      system: 'inav',
      version: /\d+\.\d+\.\d+/.exec(headers[0].values.get('Firmware revision') ?? '')?.[0],
      parameters: new Map(),
      clippedAtS: [],
    },
    imu: imuOf(sampler, imu[0], imu.slice(1, 4), imu.slice(4)),
    imuLagS: 0,
    fixes: fixesOf(sampler, {
      arrivalS: gps[0],
      gpsS: undefined,
      fixType: gps[0]?.map(() => 1),
      qualities: { 1: 'single' },
      latitudeDeg: gps[1],
      longitudeDeg: gps[2],
      heightM: gps[3],
      aboveGeoid: true,
      velocityNedMps: gps.slice(4, 7),
      velocityIsValid: undefined,
      horizontalAccuracyM: gps[7],
      verticalAccuracyM: gps[8],
    }),
    // The filters estimate all of it.
    gnssLatencyS: 0,
    baro: baroOf(sampler, baro[0], undefined, baro[1]),
    airspeed: airspeedOf(sampler, airspeed[0], airspeed[1], 'indicated'),
    mag: magOf(sampler, mag[0], mag.slice(1)),
    supplyV: supplyOf(volts[0], volts[1]),
    currentA: currentOf(amperes[0], amperes[1]),
    settings: {},
    outputs,
    demands: [],
    flaps: [],
    hover: [],
    switches: [],
    findings: [
      ...damage.findings(source, 'Disarm, and wait a few seconds, before cutting the power.'),
      ...sampler.findings(source),
      ...findings,
    ],
  };
}

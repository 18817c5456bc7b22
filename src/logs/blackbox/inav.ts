import { warning, type Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { counted, listed } from '../../text/wording.js';
import type { BootLog, LoggedOutput } from '../autopilot/assemble.js';
import { lagFindings } from '../autopilot/delays.js';
import { estimatedFixFindings } from '../autopilot/estimates.js';
import { Damage } from '../autopilot/messages.js';
import { Sampler } from '../autopilot/samples.js';
import { airspeedOf, baroOf, currentOf, fixesOf, imuOf, magOf, supplyOf } from '../autopilot/streams.js';
import type { ColumnMap } from '../common/column-map.js';
import { armingOf, estimatedFixCount, lagsIn, WANTED_FIELDS, type Arming } from './arming.js';
import { decodeFrames } from './frames.js';
import { logStarts, readHeader, versionIn, type Header } from './header.js';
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
  return findings;
}

/**
 * INAV logs its virtual pitot, which it makes of GNSS, exactly like a real one, and its formula changes from release
 * to release. So nothing in a log shows that a sensor made the airspeed, and only the user can say so.
 */
const isPitotVouchedFor = (columns?: ColumnMap): boolean =>
  columns?.airspeed?.indicated_airspeed_mps === 'AirSpeed';

const doubtedAirspeed = (file: string): Finding =>
  warning(
    'synthetic-airspeed',
    `${file}: the airspeed is not read, since the log does not tell a real pitot from INAV's virtual one, which is made of GNSS.`,
    'If pitot_hardware names a real sensor, say so with `airspeed: { indicated_airspeed_mps: AirSpeed }`, under the `columns:` of the flight or in a file for --columns.',
  );

/** Reads every log in an INAV blackbox file onto one clock. */
export function readInav(bytes: Uint8Array, source: string, columns?: ColumnMap): BootLog {
  const [sampler, damage, starts] = [new Sampler(), new Damage(), logStarts(bytes)];
  const [armings, headers]: [Arming[], Header[]] = [[], []];
  let estimatedFixes = 0;
  starts.forEach((start, i) => {
    const end = starts[i + 1] ?? bytes.length;
    const header = readHeader(bytes, start, end, source);
    if (!header) return;
    const frames = decodeFrames(bytes, header, end, WANTED_FIELDS, damage);
    const arming = armingOf(sampler, header, frames);
    if (!arming.has('imu')) return;
    estimatedFixes += estimatedFixCount(frames);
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
  const channels = [...streams.keys()].filter((name) => /^(motor|servo|esc_rpm)/.test(name));
  const outputs = channels.map((channel): LoggedOutput => {
    const [timeS, values] = stream(channel) as Float64Array[];
    if (channel === 'esc_rpm')
      return { channel, series: { timeS, values }, neutral: 0, travel: 1, role: { kind: 'propeller-speed' } };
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
  const loggedAirspeed = airspeedOf(sampler, airspeed[0], airspeed[1], 'indicated');
  const pitot = isPitotVouchedFor(columns) ? loggedAirspeed : undefined;
  const correctedS = headers.map(lagsIn).map((lagsS) => (pitot ? lagsS : { ...lagsS, pitot: 0 }));
  return {
    source,
    format: 'blackbox',
    autopilot: {
      system: 'inav',
      version: versionIn(headers[0]),
      parameters: new Map(),
      clippedAtS: [],
    },
    imu: imuOf(sampler, imu[0], imu.slice(1, 4), imu.slice(4)),
    // Each arming has settings of its own, and is corrected already.
    lagsS: {},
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
    airspeed: pitot,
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
      ...estimatedFixFindings(source, estimatedFixes, 'INAV had estimated by dead reckoning'),
      ...(loggedAirspeed && !pitot ? [doubtedAirspeed(source)] : []),
      ...lagFindings(source, ...correctedS),
    ],
  };
}

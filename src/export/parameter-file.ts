import { InputError } from '../errors/input-error.js';
import type { AutopilotRecord, PlatformRecord } from '../files/format/record.js';
import { DEGREE } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { autopilotSettings, type AutopilotSettings, type Setting } from './autopilot-settings.js';

/** `factor` converts from SI. Without `decimals`, the parameter is an integer. */
type Parameter = readonly [name: string, setting: Setting, factor: number, decimals?: number];
type Since = (major: number, minor: number) => boolean;

interface Dialect {
  readonly title: string;
  /** The newest version whose names are known. */
  readonly newest: string;
  readonly majors: readonly number[];
  parameters(settings: AutopilotSettings, since: Since): Parameter[];
  line(name: string, value: string, isInteger: boolean): string;
}

const axes = (prefix: string, settings: readonly Setting[]): Parameter[] =>
  settings.map((setting, axis) => [prefix + 'XYZ'[axis], setting, 1, 3]);

const MAVLINK_TYPES = { int32: 6, float: 9 };

const PX4: Dialect = {
  title: 'PX4',
  newest: '1.18',
  majors: [1, 2],
  parameters: (settings, since) => [
    ...axes('EKF2_IMU_POS_', settings.imuLeverArmM),
    ...axes(since(1, 18) ? 'SENS_GPS0_OFF' : 'EKF2_GPS_POS_', settings.gnssLeverArmM),
    since(1, 18)
      ? ['SENS_GPS0_DELAY', settings.gnssLatencyS, 1000]
      : ['EKF2_GPS_DELAY', settings.gnssLatencyS, 1000, 1],
    [since(1, 13) ? 'ASPD_SCALE_1' : 'ASPD_SCALE', settings.airspeedSetting, 1, 3],
    ['FW_AIRSPD_TRIM', settings.cruiseAirspeedMps, 1, 1],
    ['FW_PSP_OFF', settings.cruisePitchRad, 1 / DEGREE, 1],
    [since(1, 14) ? 'FW_THR_TRIM' : 'FW_THR_CRUISE', settings.cruiseThrottle, 1, 2],
  ],
  // QGroundControl's columns: vehicle, component, name, value, type.
  line: (name, value, isInteger) =>
    [1, 1, name, value, MAVLINK_TYPES[isInteger ? 'int32' : 'float']].join('\t'),
};

const ARDUPILOT: Dialect = {
  title: 'ArduPilot Plane',
  newest: '4.6',
  majors: [3, 4, 5],
  parameters: (settings, since) => [
    ...axes('INS_POS1_', settings.imuLeverArmM),
    ...axes(since(4, 6) ? 'GPS1_POS_' : 'GPS_POS1_', settings.gnssLeverArmM),
    [since(4, 6) ? 'GPS1_DELAY_MS' : 'GPS_DELAY_MS', settings.gnssLatencyS, 1000],
    ['ARSPD_RATIO', settings.airspeedSetting, 1, 4],
    since(4, 5)
      ? ['AIRSPEED_CRUISE', settings.cruiseAirspeedMps, 1, 1]
      : ['TRIM_ARSPD_CM', settings.cruiseAirspeedMps, 100],
    since(4, 5)
      ? ['PTCH_TRIM_DEG', settings.cruisePitchRad, 1 / DEGREE, 1]
      : ['TRIM_PITCH_CD', settings.cruisePitchRad, 100 / DEGREE],
    ['TRIM_THROTTLE', settings.cruiseThrottle, 100],
  ],
  line: (name, value) => `${name},${value}`,
};

interface ParameterFile {
  readonly text: string;
  /** Such as `PX4 1.14.3`. */
  readonly firmware: string;
  readonly written: readonly string[];
  /** Each names some parameters, and says why they are left out. */
  readonly leftOut: readonly string[];
}

/** Parameters for a ground station to load, named for the given firmware version, else the log's, else the newest. */
export function parameterFile(
  platform: Platform,
  record: PlatformRecord,
  system: AutopilotRecord['system'],
  givenVersion?: string,
): ParameterFile {
  const dialect = system === 'px4' ? PX4 : ARDUPILOT;
  const logged = record.provenance?.autopilot;
  const version = givenVersion ?? (logged?.system === system ? logged.version : undefined) ?? dialect.newest;
  const [, major, minor] = (/^v?(\d+)\.(\d+)[\w.+-]*$/i.exec(version) ?? []).map(Number);
  if (!dialect.majors.includes(major))
    throw new InputError(
      `${JSON.stringify(version)} is not a version of ${dialect.title}`,
      `Give --firmware one such as ${dialect.newest}.`,
    );
  const since: Since = (fromMajor, fromMinor) =>
    major === fromMajor ? minor >= fromMinor : major > fromMajor;

  const [lines, written]: string[][] = [[], []];
  const namesByReason = new Map<string, string[]>();
  for (const [name, setting, factor, decimals] of dialect.parameters(
    autopilotSettings(platform, record, system),
    since,
  )) {
    if ('withheld' in setting) {
      namesByReason.set(setting.withheld, [...(namesByReason.get(setting.withheld) ?? []), name]);
      continue;
    }
    const value = Number((setting.value * factor).toFixed(decimals)).toFixed(decimals);
    lines.push(`# ${setting.basis}`, dialect.line(name, value, decimals === undefined));
    written.push(name);
  }
  const leftOut = [...namesByReason].map(([reason, names]) => `${names.join(', ')}: ${reason}`);
  const firmware = `${dialect.title} ${version}`;
  // A line break in the name would start a parameter, and some ground stations read only ASCII.
  const name = platform.name.replace(/[^ -~]/g, '?');
  const heading = [
    `# ${name}: parameters for ${firmware}, from vdmcal.`,
    '# Compare each with its present value before you fly with it.',
  ];
  return {
    text: `${[...heading, ...lines, ...leftOut.map((line) => `# Left out ${line}`)].join('\n')}\n`,
    firmware,
    written,
    leftOut,
  };
}

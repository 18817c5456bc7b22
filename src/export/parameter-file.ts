import { InputError } from '../errors/input-error.js';
import type { AutopilotRecord, PlatformRecord } from '../files/format/record.js';
import { significant } from '../math/rounding.js';
import { DEGREE } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { listed } from '../text/wording.js';
import {
  autopilotSettings,
  type AutopilotSettings,
  type Setting,
  type System,
} from './autopilot-settings.js';
import { feedParameters, requireFreeSlot } from './feed-parameters.js';
import { spellingsOf, type Spelling } from './parameter-names.js';

interface Dialect {
  readonly title: string;
  /** The newest release whose names are known. */
  readonly newest: string;
  readonly majors: readonly number[];
  line(name: string, value: string, isInteger: boolean): string;
}

const MAVLINK_TYPES = { int32: 6, float: 9 };

const DIALECTS: Readonly<Record<System, Dialect>> = {
  px4: {
    title: 'PX4',
    newest: '1.18',
    majors: [1, 2],
    // QGroundControl's columns: vehicle, component, name, value, type.
    line: (name, value, isInteger) =>
      [1, 1, name, value, MAVLINK_TYPES[isInteger ? 'int32' : 'float']].join('\t'),
  },
  ardupilot: {
    title: 'ArduPilot Plane',
    newest: '4.6',
    majors: [3, 4, 5],
    line: (name, value) => `${name},${value}`,
  },
};

type Key = keyof AutopilotSettings;
const apartBy =
  (limit: number) =>
  (value: number, own: number): boolean =>
    Math.abs(value - own) > limit;
const timesApart =
  (limit: number) =>
  (value: number, own: number): boolean =>
    own > 0 && Math.max(value / own, own / value) > limit;

/** Whether a value is so far from the one flown, in SI, that either may be a mistake. A delay of zero is the driver's own. */
const farRules = (system: System): Partial<Record<Key, (value: number, own: number) => boolean>> => ({
  gnssLatencyS: (value, own) => own > 0 && apartBy(0.1)(value, own),
  airspeedSetting: timesApart(system === 'px4' ? 1.2 : 1.2 ** 2),
  cruiseAirspeedMps: timesApart(1.25),
  cruisePitchRad: apartBy(5 * DEGREE),
  cruiseThrottle: apartBy(0.2),
});

/** For a delay that PX4 uses only where a fix has no time yet. */
function unlessStamped(setting: Setting, timedBy: AutopilotRecord['gnssTimedBy']): Setting {
  if ('withheld' in setting || timedBy === 'delay') return setting;
  if (timedBy)
    return {
      withheld: `${timedBy === 'pps' ? 'PPS' : "the receiver's driver"} gives each fix its time, so PX4 ignores this delay`,
    };
  return {
    ...setting,
    caveat:
      'PX4 ignores it if the driver or PPS times the fixes, which only a new run of the calibration can tell',
  };
}

/** In the parameter's own unit. One with a caveat is commented out. */
interface ParameterValue {
  readonly name: string;
  readonly flown?: number;
  readonly value: number;
  readonly basis: string;
  readonly caveat?: string;
}

export interface ParameterFile {
  readonly values: readonly ParameterValue[];
  readonly text: string;
  /** Such as `PX4 1.14.3`. */
  readonly firmware: string;
  readonly written: readonly string[];
  /** Each names some parameters, and says why they are left out or commented out. */
  readonly leftOut: readonly string[];
  /** A sentence that names the parameters that need one. */
  readonly reboot?: string;
}

/** Parameters for a ground station to load, named for the given firmware version, else as in the log, else for the newest. */
export function parameterFile(
  platform: Platform,
  record: PlatformRecord,
  system: System,
  givenVersion?: string,
  feeds = false,
): ParameterFile {
  const dialect = DIALECTS[system];
  const logged = record.provenance?.autopilot?.system === system ? record.provenance.autopilot : undefined;
  const version = givenVersion ?? logged?.version ?? dialect.newest;
  const [, major, minor] = (/^v?(\d+)\.(\d+)[\w.+-]*$/i.exec(version) ?? []).map(Number);
  if (!dialect.majors.includes(major))
    throw new InputError(
      `${JSON.stringify(version)} is not a version of ${dialect.title}`,
      `Give --firmware one such as ${dialect.newest}.`,
    );
  const isCurrent = ({ since }: Pick<Spelling, 'since'>): boolean =>
    major === since[0] ? minor >= since[1] : major > since[0];
  if (feeds) requireFreeSlot(system, logged?.instances);
  const flownValues = logged?.flownValues ?? {};

  const [lines, written, atBoot]: string[][] = [[], [], []];
  const values: ParameterValue[] = [];
  const namesByReason = new Map<string, string[]>();
  const leaveOut = (name: string, reason: string): unknown =>
    namesByReason.set(reason, [...(namesByReason.get(reason) ?? []), name]);
  function write(key: Key, spellings: readonly Spelling[], axis: string, given: Setting): void {
    const flown = spellings.findLast(({ name }) =>
      [axis, ...(axis && 'XYZ')].some((each) => name + each in flownValues),
    );
    const {
      name: stem,
      factor,
      decimals,
      needsReboot,
      overwrittenUnlessOff,
      yieldsToStamp,
    } = (givenVersion ? undefined : flown) ?? (spellings.findLast(isCurrent) as Spelling);
    const name = stem + axis;
    const setting = yieldsToStamp ? unlessStamped(given, logged?.gnssTimedBy) : given;
    if ('withheld' in setting) return void leaveOut(name, setting.withheld);
    const own = flown ? flownValues[flown.name + axis] / flown.factor : NaN;
    const isFar = farRules(system)[key]?.(setting.value, own);
    const caveat = setting.caveat ?? (isFar ? 'it is far from the value that was flown' : undefined);
    const value = Number((setting.value * factor).toFixed(decimals));
    const line = dialect.line(name, value.toFixed(decimals), decimals === undefined);
    const before = Number.isNaN(own) ? undefined : significant(own * factor, 5);
    values.push({ name, flown: before, value, basis: setting.basis, caveat });
    const was = (value?: number): string =>
      value === undefined || Number.isNaN(value)
        ? 'is not in the log'
        : `was ${significant(value, 5)} in the log`;
    const off = caveat ? '# ' : '';
    lines.push(
      `# ${name} ${was(own * factor)}. New: ${setting.basis}.${needsReboot ? ' It needs a reboot.' : ''}`,
      ...(caveat ? [`# Check before you use it: ${caveat}.`] : []),
      off + line,
    );
    if (overwrittenUnlessOff) {
      const basis = `unless it is 0, the autopilot overwrites ${name}`;
      values.push({
        name: overwrittenUnlessOff,
        flown: flownValues[overwrittenUnlessOff],
        value: 0,
        basis,
        caveat,
      });
      lines.push(
        `# ${overwrittenUnlessOff} ${was(flownValues[overwrittenUnlessOff])}. Unless it is 0, the autopilot overwrites ${name}.`,
        off + dialect.line(overwrittenUnlessOff, '0', true),
      );
    }
    const names = overwrittenUnlessOff ? [name, overwrittenUnlessOff] : [name];
    if (caveat) return names.forEach((each) => leaveOut(each, `${caveat}, so it is commented out`));
    written.push(...names);
    if (needsReboot) atBoot.push(name);
  }

  const settings = autopilotSettings(platform, record, system);
  for (const [key, spellings] of Object.entries(spellingsOf(system, logged?.instances)) as [
    Key,
    Spelling[],
  ][]) {
    const setting = settings[key];
    if ('length' in setting) setting.forEach((each, axis) => write(key, spellings, 'XYZ'[axis], each));
    else write(key, spellings, '', setting);
  }
  const isSince = (...since: [number, number]): boolean => isCurrent({ since });
  for (const { name, value, why, needsReboot, isFloat } of feeds ? feedParameters(system, isSince) : []) {
    lines.push(
      ...(why ? [`# For \`vdmcal live --feed\`: ${why}.`] : []),
      dialect.line(name, String(value), !isFloat),
    );
    values.push({ name, value, basis: 'for the feed' });
    written.push(name);
    if (needsReboot) atBoot.push(name);
  }
  const leftOut = [...namesByReason].map(([reason, names]) => `${names.join(', ')}: ${reason}`);
  const firmware = `${dialect.title} ${version}`;
  // A line break in the name would start a parameter, and some ground stations read only ASCII.
  const name = platform.name.replace(/[^ -~]/g, '?');
  const reboot =
    atBoot.length > 0
      ? `Reboot the autopilot after loading, for ${listed(atBoot)} to take effect.`
      : undefined;
  const heading = [
    `# ${name}: parameters for ${firmware}, from vdmcal.`,
    '# Compare each with its present value before you fly with it.',
    ...(reboot ? [`# ${reboot}`] : []),
  ];
  return {
    text: `${[...heading, ...lines, ...leftOut.map((line) => `# Left out ${line}`)].join('\n')}\n`,
    firmware,
    values,
    written,
    leftOut,
    reboot,
  };
}

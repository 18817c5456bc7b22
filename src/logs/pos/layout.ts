import type { Geodetic } from '../../earth/wgs84.js';
import { InputError } from '../../errors/input-error.js';
import { DEGREE, norm } from '../../math/vector.js';
import { geodeticOf } from './coordinates.js';

export interface PosLayout {
  /** Absent where the file has no header to say so. */
  readonly timeSystem?: 'gpst' | 'utc' | 'jst';
  readonly form: 'degrees' | 'dms' | 'ecef' | 'baseline';
  readonly aboveGeoid: boolean;
  readonly base?: Geodetic;
}

/** The fields of a line, whatever separates them. A line without any point may have decimal commas. */
export function fieldsOf(line: string): string[] {
  const decimalCommas = !line.includes('.') && /[\s;"]/.test(line.trim());
  return (decimalCommas ? line.replace(/(\d),(\d)/g, '$1.$2') : line)
    .replaceAll('−', '-')
    .replace(/(\d)T(\d\d:)/, '$1 $2')
    .split(/[\s,;"|]+/)
    .filter(Boolean);
}

/** The sign is read from the text, because -0 degrees has one too. */
const dmsDegrees = ([degrees, minutes, seconds]: readonly string[]): number =>
  (degrees.startsWith('-') ? -1 : 1) *
  (Math.abs(Number(degrees)) + Number(minutes) / 60 + Number(seconds) / 3600);

export const POSITION_FIELDS = { degrees: 3, dms: 7, ecef: 3, baseline: 3 };

export function positionIn(form: 'degrees' | 'dms' | 'ecef', fields: readonly string[]): Geodetic {
  const [first, second, third] = fields.map(Number);
  if (form === 'ecef') return geodeticOf([first, second, third]);
  if (form === 'degrees')
    return { latitudeRad: first * DEGREE, longitudeRad: second * DEGREE, heightM: third };
  return {
    latitudeRad: dmsDegrees(fields) * DEGREE,
    longitudeRad: dmsDegrees(fields.slice(3)) * DEGREE,
    heightM: Number(fields[6]),
  };
}

function evidentForm(fields: readonly string[]): 'degrees' | 'dms' | 'ecef' {
  if (norm([Number(fields[0]), Number(fields[1]), Number(fields[2])]) > 6e6) return 'ecef';
  return fields.length >= 7 && [0, 1, 3, 4].every((at) => /^-?\d+$/.test(fields[at])) ? 'dms' : 'degrees';
}

/** From the lines above the first solution, and that solution's fields after its time. */
export function posLayout(headerLines: readonly string[], first: readonly string[], file: string): PosLayout {
  const header = headerLines.map((line) => line.toLowerCase());
  const mentions = (pattern: RegExp): boolean => header.some((line) => pattern.test(line));
  if (mentions(/height=tokyo/)) {
    throw new InputError('the positions are on the Tokyo datum', 'Process again with the WGS84 datum.', {
      file,
    });
  }
  const columns = header.findLast((line) => /latitude|x.ecef|e.baseline/.test(line)) ?? '';
  const timeSystem = /\b(gpst|utc|jst)\b/.exec(columns)?.[1] as PosLayout['timeSystem'];
  const aboveGeoid = mentions(/height=wgs84\/geodetic/);
  if (!/e.baseline/.test(columns)) return { timeSystem, aboveGeoid, form: evidentForm(first) };

  const reference = header.find((line) => /ref pos\W*:/.test(line));
  const fields = fieldsOf(reference?.slice(reference.indexOf(':') + 1) ?? '');
  if (fields.length < 3) {
    throw new InputError(
      'the file holds baselines, but no "ref pos" line gives the base',
      'Process again with latitude, longitude and height as the output format.',
      { file },
    );
  }
  return { timeSystem, aboveGeoid: false, form: 'baseline', base: positionIn(evidentForm(fields), fields) };
}

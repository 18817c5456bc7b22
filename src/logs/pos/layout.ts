import type { Geodetic } from '../../earth/wgs84.js';
import { InputError } from '../../errors/input-error.js';
import { DEGREE, norm } from '../../math/vector.js';
import { quoted } from '../common/text.js';
import { geodeticOf } from './coordinates.js';

export interface PosLayout {
  /** Absent where the file has no header to say so. */
  readonly timeSystem?: 'gpst' | 'utc' | 'jst';
  readonly form: 'degrees' | 'dms' | 'ecef' | 'baseline';
  readonly aboveGeoid: boolean;
  readonly base?: Geodetic;
  /** How many fields after the position the header names as RTKLIB does. Without a header, all are taken so. */
  readonly namedFields: number;
  /** Whether the header goes on with columns that RTKLIB does not write. Their cells may hold anything, or nothing. */
  readonly hasExtras: boolean;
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

/** RTKLIB's columns after the position, for each order of axes. */
const columnsAfter = ([a, b, c]: string): string[] => [
  ...['q', 'ns', `sd${a}`, `sd${b}`, `sd${c}`, 'sd..', 'sd..', 'sd..', 'age', 'ratio'],
  ...[`v${a}`, `v${b}`, `v${c}`],
];

/** Another program's columns mean something else in the same places, so none is taken without its name. */
function namedFieldsIn(
  columns: string,
  line: number,
  file: string,
): Pick<PosLayout, 'namedFields' | 'hasExtras'> {
  const names = columns
    .replace(/\([^)]*\)/g, ' ')
    .split(/[\s,;"|%#]+/)
    .filter(Boolean);
  const forms = [
    ['latitude longitude height', 'neu'],
    ['x.ecef y.ecef z.ecef', 'xyz'],
    ['e.baseline n.baseline u.baseline', 'enu'],
  ];
  const matched = forms.map(([position, axes]) => {
    const wanted = ['(gpst|utc|jst)', ...position.split(' '), ...columnsAfter(axes)];
    const first = wanted.findIndex((pattern, at) => !new RegExp(`^${pattern}$`).test(names[at] ?? ''));
    // A header that stops short contradicts nothing. One that ends where RTKLIB's does says that there is no velocity.
    if (first >= names.length && names.at(-1) !== 'ratio') return Infinity;
    return (first < 0 ? wanted.length : first) - 4;
  });
  const namedFields = Math.max(...matched);
  if (namedFields > 0)
    return { namedFields, hasExtras: names.slice(4 + namedFields).some((name) => !name.startsWith('sdv')) };
  throw new InputError(
    `the columns ${quoted(names.join(' '))} are not those of an RTKLIB solution`,
    "Export in RTKLIB's layout, with the header `%  GPST latitude(deg) longitude(deg) height(m) Q ns sdn(m) sde(m) sdu(m)`. Q is 1 for a fixed solution.",
    { file, line },
  );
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
  // RTKLIB's other lines have a colon or an equals sign.
  const columnsAt = header.findLastIndex(
    (line) => /\b(lat|lon|north|east|x.ecef|e.baseline)/.test(line) && !/[:=]/.test(line),
  );
  const columns = header[columnsAt] ?? '';
  const named =
    columnsAt < 0 ? { namedFields: Infinity, hasExtras: false } : namedFieldsIn(columns, columnsAt + 1, file);
  const timeSystem = /\b(gpst|utc|jst)\b/.exec(columns)?.[1] as PosLayout['timeSystem'];
  const aboveGeoid = mentions(/height=wgs84\/geodetic/);
  if (!/e.baseline/.test(columns)) return { timeSystem, aboveGeoid, ...named, form: evidentForm(first) };

  const reference = header.find((line) => /ref pos\W*:/.test(line));
  const fields = fieldsOf(reference?.slice(reference.indexOf(':') + 1) ?? '');
  if (fields.length < 3) {
    throw new InputError(
      'the file holds baselines, but no "ref pos" line gives the base',
      'Process again with latitude, longitude and height as the output format.',
      { file },
    );
  }
  return {
    timeSystem,
    aboveGeoid: false,
    ...named,
    form: 'baseline',
    base: positionIn(evidentForm(fields), fields),
  };
}

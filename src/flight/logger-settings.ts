import type { Finding } from '../errors/finding.js';
import { apply, inverted, minus, norm, plus, product, type Vec3 } from '../math/vector.js';
import { listed } from '../text/wording.js';
import type { CompassCorrection, Log, LoggerSettings, Stream } from './flight.js';
import { asColumns, rowOf } from './series.js';

/** Settings are filed to six digits. */
const differ = (a: number, b: number): boolean => Math.abs(a - b) > 1e-4 * Math.max(1, Math.abs(a));
const figures = ({ matrix, offsetUt }: CompassCorrection): number[] => [...matrix.flat(), ...offsetUt];

/** Without whatever else a record of them holds. */
export const loggerSettingsOf = ({
  system,
  gnssLatencyS,
  airspeedSetting,
  compass,
}: LoggerSettings): LoggerSettings => ({ system, gnssLatencyS, airspeedSetting, compass });

/** From the readings of an autopilot to those that it would give with other settings. */
export interface Conversion {
  readonly airspeedMps?: (speedMps: number) => number;
  readonly fieldUt?: (fieldUt: Vec3) => Vec3;
  /** What is to be added to the stamps of the fixes. */
  readonly gnssShiftS: number;
  /** In words, for each stream that changes. */
  readonly changes: { readonly [Name in 'airspeed' | 'gnss' | 'mag']?: string };
}

/** Once a user has loaded exported parameters, the autopilot applies corrections that the platform holds too. They must not count twice. */
export function conversionOf(own: Partial<LoggerSettings> = {}, wanted?: LoggerSettings): Conversion {
  if (!wanted || (own.system ?? wanted.system) !== wanted.system) return { gnssShiftS: 0, changes: {} };
  const [ratio, toRatio] = [own.airspeedSetting || NaN, wanted.airspeedSetting || NaN];
  const [latencyS, toLatencyS] = [own.gnssLatencyS ?? NaN, wanted.gnssLatencyS ?? NaN];
  const [from, to] = [own.compass, wanted.compass];
  const changes: Partial<Record<keyof Conversion['changes'], string>> = {};
  let [airspeedMps, fieldUt, gnssShiftS]: [Conversion['airspeedMps'], Conversion['fieldUt'], number] = [
    undefined,
    undefined,
    0,
  ];
  if (differ(ratio, toRatio)) {
    airspeedMps = (speedMps) => Math.sqrt(toRatio / ratio) * speedMps;
    changes.airspeed = `an airspeed ratio of ${ratio.toFixed(3)} for ${toRatio.toFixed(3)}`;
  }
  if (differ(latencyS, toLatencyS)) {
    gnssShiftS = latencyS - toLatencyS;
    changes.gnss = `a GNSS delay of ${(1000 * latencyS).toFixed(0)} ms for ${(1000 * toLatencyS).toFixed(0)} ms`;
  }
  if (from && to && figures(from).some((value, i) => differ(value, figures(to)[i]))) {
    const change = product(to.matrix, inverted(from.matrix));
    fieldUt = (readUt) => plus(apply(change, minus(readUt, from.offsetUt)), to.offsetUt);
    changes.mag = `another compass calibration, with offsets ${norm(minus(from.offsetUt, to.offsetUt)).toFixed(1)} µT apart`;
  }
  return { airspeedMps, fieldUt, gnssShiftS, changes };
}

export function conversionFindings(log: Log, { changes }: Conversion): Finding[] {
  const texts = Object.entries(changes).flatMap(([name, text]) => (log[name as keyof Log] ? [text] : []));
  if (texts.length === 0) return [];
  const message = `${log.source} was flown with other settings than the calibration: ${listed(texts)}. Its readings were converted.`;
  return [{ severity: 'note', code: 'settings-converted', message }];
}

/** The log as its autopilot would have written it with other settings. */
export function withLoggerSettings<L extends Log>(
  given: L,
  wanted: LoggerSettings | undefined,
): { readonly log: L; readonly gnssShiftS: number; readonly findings: readonly Finding[] } {
  const conversion = conversionOf(given.settings, wanted);
  const findings = conversionFindings(given, conversion);
  const { airspeedMps, fieldUt, gnssShiftS } = conversion;
  const { airspeed, mag } = given;
  let [log, settings] = [given, given.settings as LoggerSettings];
  if (airspeed && airspeedMps) {
    log = { ...log, airspeed: { ...airspeed, speedMps: airspeed.speedMps.map(airspeedMps) } };
    settings = { ...settings, airspeedSetting: wanted?.airspeedSetting };
  }
  if (gnssShiftS) {
    const shifted = <S extends Stream>(fixes?: S): S | undefined =>
      fixes && { ...fixes, timeS: fixes.timeS.map((atS) => atS + gnssShiftS) };
    log = { ...log, gnss: shifted(log.gnss), ppk: shifted(log.ppk) };
    settings = { ...settings, gnssLatencyS: wanted?.gnssLatencyS };
  }
  if (mag && fieldUt) {
    const rows = Array.from(mag.timeS, (_, row) => fieldUt(rowOf(mag.fieldUt, row)));
    log = { ...log, mag: { ...mag, fieldUt: asColumns(rows) } };
    settings = { ...settings, compass: wanted?.compass };
  }
  return { log: log === given ? given : { ...log, settings }, gnssShiftS, findings };
}

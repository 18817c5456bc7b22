import type { Finding } from '../errors/finding.js';
import { apply, inverted, minus, norm, plus, product } from '../math/vector.js';
import { listed } from '../text/wording.js';
import type { CompassCorrection, Log, LoggerSettings, MagStream, Stream } from './flight.js';
import { asColumns, rowOf } from './series.js';

/** Settings are filed to six digits. */
const differ = (a: number, b: number): boolean => Math.abs(a - b) > 1e-4 * Math.max(1, Math.abs(a));
const figures = ({ matrix, offsetUt }: CompassCorrection): number[] => [...matrix.flat(), ...offsetUt];

function recorrected(mag: MagStream, from: CompassCorrection, to: CompassCorrection): MagStream {
  const change = product(to.matrix, inverted(from.matrix));
  const rows = Array.from(mag.timeS, (_, row) =>
    plus(apply(change, minus(rowOf(mag.fieldUt, row), from.offsetUt)), to.offsetUt),
  );
  return { ...mag, fieldUt: asColumns(rows) };
}

/** Without whatever else a record of them holds. */
export const loggerSettingsOf = ({
  system,
  gnssLatencyS,
  airspeedSetting,
  compass,
}: LoggerSettings): LoggerSettings => ({ system, gnssLatencyS, airspeedSetting, compass });

export interface Converted<L extends Log> {
  readonly log: L;
  /** What was added to the stamps of the fixes. */
  readonly gnssShiftS: number;
  readonly findings: readonly Finding[];
}

/**
 * The log as its autopilot would have written it with other settings. Once a user has loaded exported parameters,
 * the autopilot applies corrections that the platform holds too, and they must not count twice.
 */
export function withLoggerSettings<L extends Log>(
  given: L,
  wanted: LoggerSettings | undefined,
): Converted<L> {
  const own = given.settings;
  if (!own || own.system !== wanted?.system) return { log: given, gnssShiftS: 0, findings: [] };
  let [log, settings, gnssShiftS] = [given, own, 0];
  const changes: string[] = [];
  if (
    log.airspeed &&
    own.airspeedSetting &&
    wanted.airspeedSetting &&
    differ(own.airspeedSetting, wanted.airspeedSetting)
  ) {
    const factor = Math.sqrt(wanted.airspeedSetting / own.airspeedSetting);
    log = {
      ...log,
      airspeed: { ...log.airspeed, speedMps: log.airspeed.speedMps.map((each) => factor * each) },
    };
    settings = { ...settings, airspeedSetting: wanted.airspeedSetting };
    changes.push(
      `an airspeed ratio of ${own.airspeedSetting.toFixed(3)} for ${wanted.airspeedSetting.toFixed(3)}`,
    );
  }
  if (
    own.gnssLatencyS !== undefined &&
    wanted.gnssLatencyS !== undefined &&
    differ(own.gnssLatencyS, wanted.gnssLatencyS)
  ) {
    gnssShiftS = own.gnssLatencyS - wanted.gnssLatencyS;
    const shifted = <S extends Stream>(fixes?: S): S | undefined =>
      fixes && { ...fixes, timeS: fixes.timeS.map((atS) => atS + gnssShiftS) };
    log = { ...log, gnss: shifted(log.gnss), ppk: shifted(log.ppk) };
    settings = { ...settings, gnssLatencyS: wanted.gnssLatencyS };
    changes.push(
      `a GNSS delay of ${(1000 * own.gnssLatencyS).toFixed(0)} ms for ${(1000 * wanted.gnssLatencyS).toFixed(0)} ms`,
    );
  }
  const [from, to] = [own.compass, wanted.compass];
  if (log.mag && from && to && figures(from).some((value, i) => differ(value, figures(to)[i]))) {
    log = { ...log, mag: recorrected(log.mag, from, to) };
    settings = { ...settings, compass: to };
    changes.push(
      `another compass calibration, with offsets ${norm(minus(from.offsetUt, to.offsetUt)).toFixed(1)} µT apart`,
    );
  }
  if (changes.length === 0) return { log, gnssShiftS, findings: [] };
  const message = `${log.source} was flown with other settings than the calibration: ${listed(changes)}. Its readings were converted.`;
  return {
    log: { ...log, settings },
    gnssShiftS,
    findings: [{ severity: 'note', code: 'settings-converted', message }],
  };
}

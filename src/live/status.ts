import { offsetNedM, type Geodetic } from '../earth/wgs84.js';
import { DEGREE } from '../math/vector.js';
import type { Solution } from '../navigation/common/solution.js';
import { decimal, listed, metres } from '../text/wording.js';

export interface SensorHealth {
  readonly name: string;
  readonly state: 'sound' | 'silent' | 'set aside' | 'not used';
}

/** All that is shown of a moment. */
export interface Status {
  /** On the track's clock. */
  readonly timeS: number;
  readonly solution?: Solution;
  /** Where the autopilot believes it is or, in a log without that, where the receiver puts it. */
  readonly reference?: { readonly name: 'autopilot' | 'GNSS'; readonly position: Geodetic };
  readonly sensors: readonly SensorHealth[];
  readonly feed?: string;
}

export const horizontalSigmaM = ({
  positionSigmaNedM: [north, east],
}: Pick<Solution, 'positionSigmaNedM'>): number => Math.hypot(north, east);

/** Labels with their values, for a line or a panel. */
export function factsOf({ solution, reference, feed }: Status): [label: string, value: string][] {
  const fed: [string, string][] = feed ? [['feed', feed]] : [];
  if (!solution) return [['filter', 'waiting for GNSS'], ...fed];
  const { position, windNedMps: wind, health, filter } = solution;
  const isAligning = health?.state === 'aligning';
  const facts: Record<string, string | false | undefined> = {
    filter: isAligning ? 'aligning' : filter.toUpperCase(),
    position: `${decimal(position.latitudeRad / DEGREE, 6)}, ${decimal(position.longitudeRad / DEGREE, 6)}`,
    σ: metres(horizontalSigmaM(solution)),
    wind:
      wind &&
      `${decimal(Math.hypot(wind[0], wind[1]), 1)} m/s from ${decimal(180 + Math.atan2(wind[1], wind[0]) / DEGREE, 0)}°`,
    'no GNSS for': !isAligning && health && health.withoutGnssS > 2 && `${decimal(health.withoutGnssS, 0)} s`,
    [`off ${reference?.name}`]:
      reference && !isAligning && metres(Math.hypot(...offsetNedM(position, reference.position).slice(0, 2))),
  };
  return [...Object.entries(facts).filter((fact): fact is [string, string] => !!fact[1]), ...fed];
}

export function statusLine(status: Status): string {
  const ailing = (['silent', 'set aside'] as const).flatMap((state) => {
    const names = status.sensors.filter((sensor) => sensor.state === state).map(({ name }) => name);
    return names.length > 0 ? [`${state}: ${listed(names)}`] : [];
  });
  return [`${decimal(status.timeS, 1)} s`, ...factsOf(status).map((fact) => fact.join(' ')), ...ailing].join(
    '; ',
  );
}

import type { Geodetic } from '../earth/wgs84.js';
import type { Finding } from '../errors/finding.js';
import type { Vec3 } from '../math/vector.js';
import { counted, listed } from '../text/wording.js';
import { SUPPLY_CHANNEL } from './flight.js';
import { WILD } from './thresholds.js';

/** The least departure that is wild: `size`, `perS` for each second since the last sample, and `share` of the level. */
interface Floor {
  readonly size: number;
  readonly perS?: number;
  readonly share?: number;
}

export interface StreamKind {
  readonly label: string;
  /** One for each number of a sample. */
  readonly floors: readonly Floor[];
  /** Whether a value holds until the next, so that a suspect which nothing follows is a step. */
  readonly holds?: boolean;
  /** How long a suspect waits for the next sample. */
  readonly waitS: number;
}

const thrice = (floor: Floor): Floor[] => [floor, floor, floor];
const { floors, waitS } = WILD;
/** No fix waits for the next, which may lie in an outage. */
const FIXES = { floors: [...thrice(floors.positionM), ...thrice(floors.velocityMps)], waitS: 0 };

export const STREAM_KINDS = {
  imu: { label: 'the IMU', floors: [...thrice(floors.forceMps2), ...thrice(floors.rateRadps)], waitS },
  gnss: { label: 'GNSS', ...FIXES },
  ppk: { label: 'PPK', ...FIXES },
  baro: { label: 'the barometer', floors: [floors.altitudeM], waitS },
  airspeed: { label: 'the pitot', floors: [floors.airspeedMps], waitS },
  mag: { label: 'the compass', floors: thrice(floors.fieldUt), waitS },
  airTemperatureK: { label: 'the thermometer', floors: [floors.temperatureK], waitS },
} satisfies Record<string, StreamKind>;

export const channelKind = (channel: string): StreamKind => ({
  label: `channel ${channel}`,
  floors: [floors.channel],
  holds: channel !== SUPPLY_CHANNEL,
  waitS,
});

const EARTH_RADIUS_M = 6.371e6;

/** In axes without a seam or a pole. Three zeros are no velocity, and a NaN is never wild. */
export function fixNumbers(fix: Geodetic & { readonly velocityNedMps?: Vec3 }): number[] {
  const { latitudeRad, longitudeRad, heightM, velocityNedMps } = fix;
  const radiusM = EARTH_RADIUS_M + heightM;
  const fromAxisM = radiusM * Math.cos(latitudeRad);
  return [
    fromAxisM * Math.cos(longitudeRad),
    fromAxisM * Math.sin(longitudeRad),
    radiusM * Math.sin(latitudeRad),
    ...(velocityNedMps?.some(Boolean) ? velocityNedMps : [NaN, NaN, NaN]),
  ];
}

/**
 * Finds the single wild samples of one stream, as bad cards and buses write them. A sample that is far from the last
 * is a suspect. It is wild if it is as far beyond the next one too, so a step stays.
 */
export class WildScreen {
  dropped = 0;
  /** Until when the suspect waits for `settle`. Undefined while there is none. */
  deadlineS: number | undefined;
  private readonly last: Float64Array;
  private readonly suspect: Float64Array;
  private readonly gates: Float64Array;
  /** The mean size of the latest changes, so that the gates widen with vibration, and in any unit. */
  private readonly changes: Float64Array;
  private lastS = 0;
  private suspectS = 0;
  private seen = 0;

  constructor(readonly kind: StreamKind) {
    [this.last, this.suspect, this.gates, this.changes] = [0, 1, 2, 3].map(
      () => new Float64Array(kind.floors.length),
    );
    this.last.fill(NaN);
  }

  /** Whether the sample is a suspect. If so, it must be settled before the next is taken. */
  suspects(timeS: number, numbers: ArrayLike<number>): boolean {
    const { last, gates, changes, kind } = this;
    const weight = 1 / Math.max(1, Math.min(this.seen++, WILD.samples));
    let isSuspect = false;
    for (let i = 0; i < last.length; i++) {
      const { size, perS = 0, share = 0 } = kind.floors[i];
      const change = Math.abs(numbers[i] - last[i]);
      const floor = size + perS * Math.abs(timeS - this.lastS) + share * Math.abs(last[i]);
      gates[i] = floor + WILD.changes * changes[i];
      if (change > gates[i]) isSuspect = true;
      if (change >= 0) changes[i] += weight * (Math.min(change, gates[i]) - changes[i]);
    }
    const into = isSuspect ? this.suspect : last;
    for (let i = 0; i < into.length; i++) into[i] = numbers[i];
    if (isSuspect) [this.suspectS, this.deadlineS] = [timeS, timeS + kind.waitS];
    else this.lastS = timeS;
    return isSuspect;
  }

  /** Whether the suspect is wild. `next` is the stream's next sample, if that came by the deadline. */
  settle(next?: ArrayLike<number>): boolean {
    const { last, suspect, gates } = this;
    const isBeyond = (value: number, i: number, other: number): boolean =>
      Math.max(value - Math.max(last[i], other), Math.min(last[i], other) - value) > gates[i];
    const isWild = next ? suspect.some((value, i) => isBeyond(value, i, next[i])) : !this.kind.holds;
    this.deadlineS = undefined;
    if (isWild) this.dropped++;
    else {
      last.set(suspect);
      this.lastS = this.suspectS;
    }
    // It may have been a step after all, which must not cost more than this sample.
    if (isWild && !next) last.fill(NaN);
    return isWild;
  }
}

export function wildFindings(screens: readonly WildScreen[]): Finding[] {
  const spoilt = screens.filter(({ dropped }) => dropped > 0);
  if (spoilt.length === 0) return [];
  const total = spoilt.reduce((sum, { dropped }) => sum + dropped, 0);
  const parts = spoilt.map(({ dropped, kind }) => `${dropped} of ${kind.label}`);
  const message = `Dropped ${counted(total, 'single wild sample')}: ${listed(parts)}.`;
  const cure = "Check the log's card, and the wiring of those sensors.";
  return [
    total < WILD.warningCount
      ? { severity: 'note', code: 'wild-samples', message }
      : { severity: 'warning', code: 'wild-samples', message, cure },
  ];
}

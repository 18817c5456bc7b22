import { gpsSecondsOf } from '../../earth/gps-time.js';
import { GAP_S, MOVING_MPS } from '../../flight/thresholds.js';
import { DEGREE } from '../../math/vector.js';
import type { GnssSample } from '../../navigation/sensors/gnss.js';
import { isSeparation } from '../autopilot/streams.js';
import { COPY_S, gpsAheadIn, IN_STEP_S } from './boot-clock.js';
import type { Dialect } from './dialect.js';
import type { Message } from './messages.js';

export type FixMessage = Message<'GPS_RAW_INT' | 'GPS2_RAW'>;

/** By GPS_FIX_TYPE, from a 3D fix to RTK. The higher ones are a base station's, or a receiver's own dead reckoning. */
export const FIX_TYPES = { 3: 'single', 4: 'differential', 5: 'float', 6: 'fixed' } as const;
const UNKNOWN = 65535;
/** MAVLink has no vertical velocity. The heights give one this late, which serves to screen fixes and hardly moves a filter. */
const CLIMB = { lagS: 0.5, sigmaMps: 5 };
/** So many fixes in a row that were fed before are no coincidence. */
const ECHOES = { remembered: 100, inARow: 5 };
/** Of fixes stamped in UTC: so many settle their clock, which a crystal leaves at no more than this rate. */
const UTC = { settlingFixes: 10, drift: 1e-4, strayS: 1, strays: 3 };

/** Knows a position that was fed to an autopilot when it comes back as a fix. */
export class Echoes {
  private readonly fed = new Set<string>();
  private readonly runs = new Map<string, { place: string; count: number }>();

  /** At rest, a sound solution and a fix may well agree to the centimetre. */
  note({ lat, lon, vn, ve, fix_type }: Message<'GPS_INPUT'>): void {
    if (fix_type in FIX_TYPES && Math.hypot(vn, ve) > MOVING_MPS) this.fed.add(`${lat} ${lon}`);
    if (this.fed.size > ECHOES.remembered) this.fed.delete(this.fed.values().next().value as string);
  }

  has({ lat, lon }: FixMessage): boolean {
    return this.fed.has(`${lat} ${lon}`);
  }

  /** Whether this receiver has now reported several fed positions, and no other, as its fixes. */
  persist(receiver: string, fix: FixMessage): boolean {
    const [place, last] = [`${fix.lat} ${fix.lon}`, this.runs.get(receiver)];
    if (place === last?.place) return false;
    const count = this.has(fix) ? (last?.count ?? 0) + 1 : 0;
    this.runs.set(receiver, { place, count });
    return count >= ECHOES.inARow;
  }
}

/** A receiver's messages as samples on the boot clock. */
export class FixReader {
  /** How far GPS time is ahead of the boot clock. Once it is known, it stays. */
  gpsAheadS: number | undefined;
  /** From the heights in the messages to the ellipsoid. Undefined where the receiver does not tell. */
  separationM: number | undefined;
  /** Whether the last message had a 3D fix. */
  hasFix = false;
  private last: { stampUs: number; timeS: number; altitudeM: number; downMps: number } | undefined;
  private utc = { aheadS: NaN, atS: NaN, fixes: 0, strays: 0 };

  constructor(private readonly dialect: Dialect) {}

  /** An autopilot sets its clock to a fix's time as that arrives. Before the first, a ground station may have set it. */
  takeTime(message: Message<'SYSTEM_TIME'>): void {
    const aheadS = gpsAheadIn(message);
    if (this.last && this.utc.fixes === 0 && !Number.isNaN(aheadS))
      this.gpsAheadS ??= aheadS + this.dialect.receiver.latencyS;
  }

  /** The height is above sea level for as long as `separationM` is undefined. */
  read(message: FixMessage, nowS: number): GnssSample | undefined {
    const { time_usec, lat, lon, alt, alt_ellipsoid, vel, cog, h_acc, v_acc } = message;
    const { last } = this;
    this.hasFix = message.fix_type in FIX_TYPES;
    // A fix is repeated when it is asked for faster than it comes.
    if (!this.hasFix || time_usec === last?.stampUs) return undefined;
    const arrivalS = this.arrivalS(time_usec, nowS);
    if (arrivalS === undefined || Math.abs(arrivalS - nowS) > IN_STEP_S) return undefined;
    const [timeS, altitudeM] = [arrivalS - this.dialect.receiver.latencyS, alt / 1e3];
    const stepS = timeS - (last?.timeS ?? -Infinity);
    if (stepS <= 0 && stepS >= -COPY_S) return undefined;
    const downMps =
      last && stepS > 0 && stepS < GAP_S
        ? (CLIMB.lagS * last.downMps + last.altitudeM - altitudeM) / (CLIMB.lagS + stepS)
        : 0;
    this.last = { stampUs: time_usec, timeS, altitudeM, downMps };

    // A step between two datums would be taken for a climb, so the first fix decides.
    const statedM = (alt_ellipsoid - alt) / 1e3;
    if (this.dialect.heightIsEllipsoidal) this.separationM = 0;
    else if (alt_ellipsoid !== 0 && isSeparation(statedM) && (!last || this.separationM !== undefined))
      this.separationM = statedM;
    const [speedMps, courseRad] = [vel / 100, (cog / 100) * DEGREE];
    const sigmaM = (accuracyMm: number): number | undefined =>
      accuracyMm > 0 && accuracyMm < 1e7 ? accuracyMm / 1e3 : undefined;
    return {
      kind: 'gnss',
      timeS,
      latitudeRad: (lat / 1e7) * DEGREE,
      longitudeRad: (lon / 1e7) * DEGREE,
      heightM: altitudeM + (this.separationM ?? 0),
      velocityNedMps:
        vel === UNKNOWN || cog === UNKNOWN
          ? undefined
          : [speedMps * Math.cos(courseRad), speedMps * Math.sin(courseRad), downMps],
      sigmaClimbMps: CLIMB.sigmaMps,
      sigmaHorizontalM: sigmaM(h_acc * Math.SQRT1_2),
      sigmaVerticalM: sigmaM(v_acc),
    };
  }

  /** PX4 stamps a fix in UTC. The promptest fixes then tie that to the boot clock, as they do in its own logs. */
  private arrivalS(stampUs: number, nowS: number): number | undefined {
    const gpsS = gpsSecondsOf(stampUs / 1e6);
    if (Number.isNaN(gpsS)) return stampUs / 1e6;
    const [{ utc }, aheadS] = [this, gpsS - nowS];
    if (Number.isNaN(aheadS)) return undefined;
    const heldS = utc.aheadS - UTC.drift * (nowS - utc.atS);
    const isStray = Math.abs(aheadS - heldS) > UTC.strayS;
    utc.strays = isStray ? utc.strays + 1 : 0;
    if (isStray && utc.strays < UTC.strays) return undefined;
    [utc.aheadS, utc.atS] = [!isStray && heldS > aheadS ? heldS : aheadS, nowS];
    if (++utc.fixes <= UTC.settlingFixes) this.gpsAheadS = utc.aheadS + this.dialect.receiver.latencyS;
    return gpsS - utc.aheadS;
  }
}

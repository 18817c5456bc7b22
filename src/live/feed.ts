import { WEEK_S } from '../earth/gps-time.js';
import type { Undulation } from '../earth/geoid.js';
import { warning } from '../errors/finding.js';
import { FEED } from '../export/feed-parameters.js';
import type { Outgoing } from '../logs/mavlink/messages.js';
import type { Telemetry } from '../logs/mavlink/telemetry.js';
import type { Vehicle } from '../logs/mavlink/vehicle.js';
import { DEGREE } from '../math/vector.js';
import { FeedGate, FRESH_FIX_S, type Motion } from './feed-gate.js';
import { LeadingVelocity } from './leading-velocity.js';
import { horizontalSigmaM } from './status.js';
import type { Tracker } from './tracker.js';

const PERIOD_S = 0.1;
/** The fewest with which ArduPlane arms, so that no rule of its own prefers the feed to a real receiver. */
const SATELLITES = 6;
const [NO_FIX, FIX_3D] = [1, 3];
const ESTIMATOR_SOURCE = 6;
/** The largest that ArduPlane's hundredths hold. */
const UNKNOWN = { dilution: 99, accuracy: 655 };
/** Latitudes are moved by up to 3 cm, in turn, so that a real receiver's fixes never agree with them for long. */
const MARKS = 7;
/** A feed that stops or starts is told once it has stayed so for this long. */
const TOLD_AFTER_S = 0.5;

/** Silence would keep ArduPlane's last fix alive for 4 s. PX4 needs no such word. */
export const withdrawal = ({ system }: Vehicle): Outgoing[] =>
  system === 'px4'
    ? []
    : [
        {
          name: 'GPS_INPUT',
          gps_id: FEED.receiver,
          fix_type: NO_FIX,
          hdop: UNKNOWN.dilution,
          vdop: UNKNOWN.dilution,
          speed_accuracy: UNKNOWN.accuracy,
          horiz_accuracy: UNKNOWN.accuracy,
          vert_accuracy: UNKNOWN.accuracy,
        },
      ];

/** Hands a tracker's solution to the autopilot, ten times for each second of its stamps. */
export class Feed {
  private readonly gate: FeedGate;
  private readonly leading = new LeadingVelocity();
  private dueS = -Infinity;
  private sent = 0;
  private state = { text: '', sinceS: 0, told: '' };

  constructor(
    private readonly vehicle: Vehicle,
    private readonly telemetry: Telemetry,
    private readonly tracker: Tracker,
    private readonly undulationM: Undulation,
    private readonly send: (message: Outgoing) => void,
  ) {
    this.gate = new FeedGate(tracker);
  }

  /** `objection` is the link's reason against a feed. Of a moment that `isPast`, nothing is sent at all. */
  advance(nowS: number, objection: string | undefined, isPast: boolean): void {
    if (!(nowS >= this.dueS)) return;
    this.dueS = nowS - this.dueS < PERIOD_S ? this.dueS + PERIOD_S : nowS + PERIOD_S;
    const { fixes } = this.telemetry;
    const judged = this.gate.judge(nowS, fixes.hasFix);
    if (isPast) return;
    const isPx4 = this.vehicle.system === 'px4';
    const lacksTime = !isPx4 && fixes.gpsAheadS === undefined && typeof judged !== 'string';
    const verdict = objection ?? (lacksTime ? 'SYSTEM_TIME has not given the GPS time' : judged);
    if (typeof verdict === 'string') {
      withdrawal(this.vehicle).forEach(this.send);
      return this.report(`withheld: ${verdict}`, nowS);
    }
    // PX4 would blend the feed with its receiver.
    if (isPx4 && fixes.hasFix && this.tracker.silentS('gnss') < FRESH_FIX_S)
      return this.report('ready for an outage', nowS);
    this.send(this.messageOf(this.leading.applied(verdict, nowS, !fixes.hasFix), nowS));
    this.report('on', nowS);
  }

  private report(text: string, nowS: number): void {
    if (text !== this.state.text) this.state = { ...this.state, text, sinceS: nowS };
    this.tracker.feed = text;
    if (text === this.state.told || nowS - this.state.sinceS < TOLD_AFTER_S) return;
    this.state.told = text;
    const message = `the feed is ${text}.`;
    this.tracker.tell(
      text.startsWith('withheld')
        ? warning('feed-withheld', message, 'The autopilot is on its own.')
        : { severity: 'note', code: 'feed', message },
      this.state.sinceS,
    );
  }

  private messageOf(motion: Motion, nowS: number): Outgoing {
    const { position, velocityNedMps, positionSigmaNedM, velocitySigmaNedMps } = motion;
    const { latitudeRad, longitudeRad, heightM } = position;
    const { fixes, dialect } = this.telemetry;
    const place = {
      lat: Math.round((1e7 * latitudeRad) / DEGREE) + (this.sent++ % MARKS) - (MARKS >> 1),
      lon: Math.round((1e7 * longitudeRad) / DEGREE),
      // Above the sea level of the receiver, so that the autopilot sees no step between the two.
      alt: heightM - (fixes.separationM ?? this.undulationM(latitudeRad, longitudeRad)),
    };
    const [horizontalM, verticalM] = [horizontalSigmaM(motion), positionSigmaNedM[2]];
    if (this.vehicle.system === 'px4') {
      const target = { target_system: this.vehicle.systemId, target_component: this.vehicle.componentId };
      const source = { id: FEED.sourceId, source: ESTIMATOR_SOURCE };
      return {
        name: 'GLOBAL_POSITION_SENSOR',
        ...target,
        ...source,
        time_usec: 1e6 * nowS,
        ...place,
        alt_ellipsoid: heightM,
        eph: horizontalM,
        epv: verticalM,
      };
    }
    // By the autopilot's own clock, which it would put forward to any later time that it is fed.
    const gpsMs = Math.floor(1000 * (nowS + fixes.gpsAheadS! - dialect.receiver.latencyS));
    const [vn, ve, vd] = velocityNedMps;
    return {
      name: 'GPS_INPUT',
      gps_id: FEED.receiver,
      fix_type: FIX_3D,
      satellites_visible: SATELLITES,
      time_usec: 1e6 * nowS,
      time_week: Math.floor(gpsMs / (1000 * WEEK_S)),
      time_week_ms: gpsMs % (1000 * WEEK_S),
      ...place,
      ...{ vn, ve, vd, hdop: 1, vdop: 1 },
      speed_accuracy: Math.hypot(velocitySigmaNedMps[0], velocitySigmaNedMps[1]),
      horiz_accuracy: horizontalM,
      vert_accuracy: verticalM,
    };
  }
}

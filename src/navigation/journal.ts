import { sum } from 'd3-array';
import { warning, type Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import { durationS, lengthS, merged, spansText, spansWithout } from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import { counted } from '../text/wording.js';
import type { FixNote } from './input/epochs.js';
import type { NavigationEvent, Source } from './common/events.js';
import { LONGEST_REJECTION_S } from './common/thresholds.js';
import type { InputEvent } from './input/sample-input.js';

export type NavigatorEvent = NavigationEvent | InputEvent;

/** Of each subject. Older ones are forgotten, so that memory stays constant. */
const MOST_ENTRIES = 1000;

type Subject = `${'set-aside' | 'reset'} ${Source}` | FixNote | 'diverged' | 'silence' | 'clock';
type Report = readonly [
  subject: Subject,
  code: string,
  text: (when: string, count: number) => string,
  cure?: string,
];

const setAside = (label: string) => (when: string) =>
  `${label} disagreed with the other sources, and was not used from ${when}.`;
/** Such a sensor stays in use while it disagrees, since it may be the filter that has strayed. */
const doubted = (label: string) => (when: string) =>
  `${label} disagreed with the other sources from ${when}. Only readings that were far off were left out.`;
const afresh = (what: string) => (when: string) => `${what} estimated afresh at ${when}.`;
const rows = (what: string) => (when: string, count: number) =>
  `${counted(count, 'GNSS row')} ${what}: ${when}.`;
const IMU_AXES = (['accelerometer', 'gyro'] as const).flatMap((triad) =>
  (['x', 'y', 'z'] as const).map((axis) => `${triad} ${axis}` as const),
);
const BARO_CURE = 'Check its static port.';
const COMPASS_CURE = 'If a payload or a cable has moved, calibrate again.';

/** Those of one code make one finding. */
const REPORTS: readonly Report[] = [
  ['repeated', 'gnss-repeated', rows('only repeated the last position, and counted as no fix')],
  [
    'withoutVelocity',
    'gnss-without-velocity',
    rows('gave zeros for the velocity, which counted as no velocity'),
  ],
  ['set-aside gnss', 'gnss-outliers', setAside('GNSS')],
  ['reset gnss', 'gnss-reset', (when) => `The filter went over to the receiver's position at ${when}.`],
  ['set-aside mag', 'compass-disturbed', doubted('The compass'), COMPASS_CURE],
  ['reset mag', 'compass-disturbed', afresh("The compass's field and offsets were"), COMPASS_CURE],
  ['set-aside airspeed', 'pitot-set-aside', setAside('The pitot'), 'Look for water, ice or a loose tube.'],
  ['reset airspeed', 'pitot-set-aside', afresh("The pitot's error was")],
  ['set-aside baro', 'baro-set-aside', doubted('The barometer'), BARO_CURE],
  ['reset baro', 'baro-set-aside', afresh("The barometer's bias was"), BARO_CURE],
  ...IMU_AXES.flatMap((axis): Report[] => [
    [
      `set-aside ${axis}`,
      'imu-set-aside',
      setAside(`The IMU's ${axis}`),
      'Look for vibration, or a loose mount.',
    ],
    [`reset ${axis}`, 'imu-bias-step', afresh(`The bias of the IMU's ${axis} stepped, and was`)],
  ]),
  [
    'set-aside model',
    'vdm-fell-back',
    (when) => `The model did not fit, so the filter did without it from ${when}.`,
  ],
  [
    'diverged',
    'filter-realigned',
    (when) => `The filter diverged at ${when}, and had to align again.`,
    'Check that the platform is of this aircraft, and the units of the samples.',
  ],
  ['silence', 'navigator-restarted', (when) => `The navigator started afresh after a silence, at ${when}.`],
  [
    'clock',
    'navigator-restarted',
    (when) => `The clock went back to ${when}, so the navigator started afresh.`,
  ],
];

/** What happened when in a run of a navigator, and the findings that say so. */
export class Journal {
  /** An entry ends at infinity while its source is set aside. */
  private readonly entries = new Map<Subject, { readonly fromS: number; toS: number; count: number }[]>();

  readonly onEvent = (event: NavigatorEvent): void => {
    const { kind, timeS } = event;
    if (kind === 'set-aside' && !this.isSetAside(event.source))
      this.add(`${kind} ${event.source}`, timeS, Infinity);
    else if (kind === 'taken-back') this.close(`set-aside ${event.source}`, timeS);
    else if (kind === 'reset') this.note(`${kind} ${event.source}`, timeS);
    else if (kind === 'restarted') this.note(event.cause, timeS);
    else if (kind === 'diverged') {
      this.closeAll(timeS);
      this.note(kind, timeS);
    }
  };

  /** Instants that follow each other closely make one entry. */
  readonly note = (subject: Subject, timeS: number): void => {
    const last = this.entries.get(subject)?.at(-1);
    if (last && timeS >= last.toS && timeS <= last.toS + GAP_S)
      [last.toS, last.count] = [timeS, last.count + 1];
    else this.add(subject, timeS, timeS);
  };

  /** A filter that starts afresh trusts every source again. */
  closeAll(timeS: number): void {
    for (const subject of this.entries.keys()) this.close(subject, timeS);
  }

  trustsImu(): boolean {
    return !IMU_AXES.some((axis) => this.isSetAside(axis));
  }

  /** `nowS` ends what is still going on. */
  findings(windowS: Span, nowS: number): Finding[] {
    const findings = new Map<string, Finding>();
    for (const [subject, code, text, cure] of REPORTS) {
      const entries = (this.entries.get(subject) ?? []).filter(
        ({ fromS, toS }) => toS >= windowS[0] && fromS <= windowS[1],
      );
      if (entries.length === 0) continue;
      const spans = merged(
        entries.map(({ fromS, toS }): Span => [
          Math.max(fromS, windowS[0]),
          Math.min(toS === Infinity ? nowS : toS, windowS[1]),
        ]),
      );
      const before = findings.get(code);
      const isSlight = before?.severity !== 'warning' && this.isPassing(subject, spans);
      const message =
        (before ? `${before.message} ` : '') +
        text(
          spansText(spans),
          sum(entries, ({ count }) => count),
        );
      findings.set(code, {
        ...before,
        severity: isSlight ? 'note' : 'warning',
        code,
        message,
        ...(cure && !isSlight && { cure }),
      });
    }
    return [...findings.values()];
  }

  /** An outage that was asked for is no gap. */
  gapFindings(windowS: Span, nowS: number, outageS?: Span): Finding[] {
    const heard = (this.entries.get('heard') ?? []).map(({ fromS, toS }): Span => [fromS, toS]);
    if (heard.length === 0) return [];
    const knownS: Span = [Math.max(windowS[0], heard[0][0]), Math.min(windowS[1], nowS)];
    const gaps = spansWithout([knownS], outageS ? [...heard, outageS] : heard).filter(
      (span) => lengthS(span) > GAP_S,
    );
    if (gaps.length === 0) return [];
    const message = `There was no GNSS for ${durationS(gaps).toFixed(0)} s: ${spansText(gaps)}.`;
    return [warning('gnss-gaps', message, 'The track there is dead reckoning, and its σ says how good.')];
  }

  /** Sound sensors disagree for moments, under load or at launch. A fault lasts or comes back, and so adds up. */
  private isPassing(subject: Subject, spans: readonly Span[]): boolean {
    if (!subject.startsWith('set-aside')) return subject === 'silence';
    // On the ground or in a stall, where the model does not fit, a sound pitot reads nothing of use.
    const excused = (subject === 'set-aside airspeed' && this.entries.get('set-aside model')) || [];
    const excusedS = excused.map(({ fromS, toS }): Span => [fromS, toS]);
    return durationS(spansWithout(spans, excusedS)) < LONGEST_REJECTION_S;
  }

  private isSetAside(source: Source): boolean {
    return this.entries.get(`set-aside ${source}`)?.at(-1)?.toS === Infinity;
  }

  private add(subject: Subject, fromS: number, toS: number): void {
    const entries = this.entries.get(subject) ?? [];
    if (entries.push({ fromS, toS, count: 1 }) > MOST_ENTRIES) entries.shift();
    this.entries.set(subject, entries);
  }

  private close(subject: Subject, timeS: number): void {
    const last = this.entries.get(subject)?.at(-1);
    if (last?.toS === Infinity) last.toS = timeS;
  }
}

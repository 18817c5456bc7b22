import { gravestFirst, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { airborneSpans } from '../flight/airborne.js';
import type { Flight, Log, Span } from '../flight/flight.js';
import type { Loading } from '../flight/loading.js';
import { withLoggerSettings } from '../flight/logger-settings.js';
import { screened } from '../flight/screened-log.js';
import { rowsIn, spanOf } from '../flight/series.js';
import { lengthS } from '../flight/spans.js';
import { requireFlight } from '../logs/require-flight.js';
import { DEFAULT_OUTAGE, type Requirement } from '../model/calibration.js';
import type { Platform } from '../model/platform.js';
import { withLoading } from '../model/with-loading.js';
import { Journal } from '../navigation/journal.js';
import { compassMismatches } from '../replay/log-findings.js';
import { requireChannels } from '../replay/navigate.js';
import { airFinding, airOfFlight } from '../steps/2-reference/air-density.js';
import { usableWindow } from '../steps/2-reference/window.js';
import { weighOutages } from '../steps/4-outage/evidence.js';
import { courseOnFixes, flownOutages } from '../steps/4-outage/flown-outages.js';
import { sweepPlan } from '../steps/4-outage/outage-span.js';
import { sweepCourse } from '../steps/4-outage/sweep.js';
import { LEAST_POOLED } from '../steps/4-outage/thresholds.js';
import type { FlownOutage } from '../steps/results.js';
import { compare } from './compare.js';
import type { Check, CheckedFlight } from './results.js';
import { MISFIT_SHARE, SHORTEST_FLIGHT_S } from './thresholds.js';
import { Waymarks } from './waymarks.js';
import { causesOf, comparisonFindings } from './words.js';

export interface CheckOptions {
  readonly requirement?: Requirement;
  /** The flights' mass, balance and inertia, where they are known to differ from the platform's. That is then no change. */
  readonly loading?: Loading;
  /** The air's, at the height flown. It tells mass from density. */
  readonly temperatureK?: number;
  /** Of the logs, in their order. Absent: their sources. */
  readonly names?: readonly string[];
  /** Whether the calibration saw this time of a log. An outage there is no fair test. */
  readonly wasCalibratedOn?: (log: number, spanS: Span) => boolean;
}

interface Part extends Pick<CheckedFlight, 'name' | 'log' | 'windowS'> {
  readonly flight: Flight;
  /** Whether another flight comes before it in its log. */
  readonly follows: boolean;
}

/** Each time that the aircraft flew. */
function partsOf(platform: Platform, flight: Flight, name: string, log: number): Part[] {
  requireChannels(platform, flight);
  const spans = airborneSpans(flight, platform.actuators).filter(
    (spanS) => lengthS(spanS) >= SHORTEST_FLIGHT_S,
  );
  if (spans.length === 0)
    throw new InputError(
      `the log holds no flight of ${SHORTEST_FLIGHT_S} s or more`,
      '`vdmcal inspect` shows when the aircraft flew.',
      { file: flight.source },
    );
  return spans.map((spanS, i) => ({
    name: spans.length > 1 ? `${name}, flight ${i + 1}` : name,
    ...{ log, flight, follows: i > 0 },
    windowS: usableWindow(platform, { name, role: 'evaluation', flight, windowS: spanS }),
  }));
}

function checkFlight(
  platform: Platform,
  { name, log, flight, windowS, follows }: Part,
  { requirement, temperatureK, wasCalibratedOn }: CheckOptions,
): { checked: CheckedFlight; outages: FlownOutage[]; findings: Finding[] } {
  // Outages that overlap cost as much as others and prove little more, so these just cover the flight.
  const plan = sweepPlan(requirement?.outageS);
  const mostStarts = Math.max(
    LEAST_POOLED,
    Math.ceil(lengthS(windowS) / (requirement?.outageS ?? plan.longestS)),
  );
  const longestS = requirement ? Math.ceil(requirement.outageS) : plan.longestS;
  const course = courseOnFixes(platform, flight, windowS, { ...plan, mostStarts, longestS }, follows);
  const { epochs, platform: flown } = course.replay;
  const [way, journal] = [new Waymarks(epochs, windowS), new Journal()];
  const vdm = sweepCourse(course, 'vdm', way.visit, journal.onEvent);
  const outages = flownOutages(course, { vdm, deadReckoning: sweepCourse(course, 'dead-reckoning') }, flight);

  const track = { heightM: flight.gnss.heightM.subarray(...rowsIn(flight.gnss, windowS)) };
  const air = airOfFlight({ flight, temperatureK }, { track, windowS, baro: way.baro });
  const day = { air, isIndicated: flight.airspeed?.kind === 'indicated' };
  const comparison = way.marks.length > 0 ? compare(flown, day, epochs, way.marks) : undefined;
  const misfits = way.misfitShare > MISFIT_SHARE || !!comparison?.isForeign;
  if (!comparison && !misfits)
    throw new InputError(
      'too little of the flight has GNSS, the IMU, the commands and a known heading to hold it against the platform',
      'Check a longer flight that has turns. `vdmcal inspect` shows the gaps in a log.',
      { file: flight.source },
    );
  const changed = misfits || (comparison?.changes.length ?? 0) > 0;
  const checked = { name, log, windowS, logSpanS: spanOf(flight.imu), air, changed, comparison };
  return {
    checked,
    outages: outages.map((outage) => ({
      flight: name,
      ...outage,
      usedToCalibrate:
        !outage.real && !!wasCalibratedOn?.(log, [outage.startS, outage.startS + outage.durationS]),
    })),
    findings: [
      ...journal.findings(windowS, windowS[1]),
      ...comparisonFindings(checked),
      { ...airFinding({ name, air }), cure: undefined },
    ].map((finding) => ({ ...finding, flight: name })),
  };
}

/** Judges a platform on new flights: whether the aircraft has changed, and how it navigates without GNSS. */
export function check(platform: Platform, logs: readonly Log[], options: CheckOptions = {}): Check {
  if (logs.length === 0) throw new InputError('there is no log to check', 'Give at least one.');
  const loaded = withLoading(platform, options.loading);
  const findings: Finding[] = [];
  const parts = logs.flatMap((given, log) => {
    const name = options.names?.[log] ?? given.source;
    const sound = screened(requireFlight(given));
    const { log: flight, findings: converted } = withLoggerSettings(sound, platform.loggedWith);
    for (const finding of [...sound.wildSamples, ...converted, ...compassMismatches(platform, flight)])
      findings.push({ ...finding, flight: name });
    return partsOf(loaded, flight, name, log);
  });
  const results = parts.map((part) => checkFlight(loaded, part, options));
  const [flights, outages] = [results.map(({ checked }) => checked), results.flatMap((each) => each.outages)];
  const { requirement } = options;
  return {
    changed: flights.some(({ changed }) => changed),
    causes: causesOf(flights),
    flights,
    outages,
    evidence: weighOutages(outages, requirement?.outageS ?? DEFAULT_OUTAGE.durationS, requirement),
    findings: [...findings, ...results.flatMap((each) => each.findings)].sort(gravestFirst),
  };
}

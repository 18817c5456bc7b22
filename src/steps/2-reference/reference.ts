import { mean } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, GnssStream, WindowedFlight } from '../../flight/flight.js';
import { rowsIn, spanOf } from '../../flight/series.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import type { Gnss, Platform } from '../../model/platform.js';
import { withReceiver } from '../../navigation/effective.js';
import { findingOf, isFatal, screenFlights } from '../../screening/screen.js';
import type { Progress } from '../../text/progress.js';
import type { FlightReference, LeverArmResult, ReferenceResult } from '../results.js';
import { boundSettingFindings, type Bounded } from '../tunable.js';
import { checkAntenna, separateAntennas } from './antennas.js';
import { calibrateCompass } from './compass.js';
import { InsRun } from './ins-run.js';
import { checkReference } from './reference-check.js';
import {
  fitSensorNoise,
  inertialTunables,
  receiverTunables,
  withMeasuredWhiteNoise,
} from './sensor-noise.js';
import { smoothedReference } from './smoothed-reference.js';
import { usableWindow } from './window.js';

type Receiver = Omit<Gnss, 'leverArmBodyM' | 'leverArmSigmaM'>;

/** Where the fit of a PPK solution's noise starts: Table 4.3 of the thesis, or the file's own σ if larger. */
const PPK_RECEIVER: Receiver = {
  delayS: 0,
  velocityLagS: 0,
  sigmaHorizontalM: 0.03,
  sigmaVerticalM: 0.05,
  sigmaVelocityHorizontalMps: 0.04,
  sigmaVelocityVerticalMps: 0.05,
};

/** The PPK fixes, if they cover the window. */
function ppkOf({ flight, windowS }: WindowedFlight): GnssStream | undefined {
  if (!flight.ppk) return undefined;
  const [first, end] = rowsIn(flight.ppk, windowS);
  const [firstS, lastS] = [flight.ppk.timeS[first], flight.ppk.timeS[end - 1]];
  return end - first > (windowS[1] - windowS[0]) / 2 && firstS < windowS[0] + 10 && lastS > windowS[1] - 10
    ? flight.ppk
    : undefined;
}

const insRun = (platform: Platform, input: WindowedFlight, fixes: GnssStream): InsRun =>
  new InsRun(platform, input, soundFixes(fixes, input.windowS).fixes, input.windowS);

function receiverOf({ sensors }: Platform): Receiver {
  const keys = Object.keys(PPK_RECEIVER) as (keyof Receiver)[];
  return Object.fromEntries(keys.map((key) => [key, sensors.gnss[key]])) as Receiver;
}

/** Fits one source's noise and timing, and the IMU's and barometer's too if `inertial`. */
function calibrateSource(
  platform: Platform,
  flights: readonly WindowedFlight[],
  source: 'ppk' | 'gnss',
  inertial: boolean,
): [Platform, InsRun[], Bounded[]] {
  const runs = flights.map((input) => insRun(platform, input, input.flight[source] as GnssStream));
  const tunables = [
    ...receiverTunables(
      platform,
      runs.map(({ fixes }) => fixes),
      source,
    ),
    ...(inertial
      ? inertialTunables(
          platform,
          flights.some(({ flight }) => flight.baro),
        )
      : []),
  ];
  const { platform: fitted, bounded } = fitSensorNoise(platform, tunables, runs);
  const timings = runs.map((run) => run.estimatedTiming());
  const [delayS, velocityLagS] = (['delayS', 'velocityLagS'] as const).map((key) =>
    mean(timings, (timing) => timing[key]),
  );
  return [withReceiver(fitted, { delayS, velocityLagS }), runs, bounded];
}

/** Step 2: each flight's smoothed INS/GNSS solution. Only calibration flights change the platform. */
export function solveReferences(
  leverArms: LeverArmResult,
  inputs: readonly FlightInput[],
  progress: Progress = () => {},
): ReferenceResult {
  const flights = inputs.map((input): WindowedFlight => ({
    ...input,
    windowS: usableWindow(leverArms.platform, input),
  }));
  const calibrating = flights.filter(({ role }) => role === 'calibration');
  if (calibrating.length === 0)
    throw new InputError('no flight is for calibration', 'Give at least one flight "role: calibration".', {
      at: 'flights',
    });
  progress(0, 'checking the logs');
  const screened = screenFlights(leverArms.platform, flights);
  const onBoard = receiverOf(screened.platform);

  // PPK tells the IMU's noise best. The on-board receiver is then judged against that IMU.
  const runs = new Map<WindowedFlight, InsRun>();
  let [platform, ppkReceiver] = [withMeasuredWhiteNoise(screened.platform, calibrating), PPK_RECEIVER];
  const bounded: Bounded[] = [];
  const withPpk = calibrating.filter(ppkOf);
  if (withPpk.length > 0) {
    progress(0.1, 'fitting sensor noise against PPK');
    const [fitted, ppkRuns, ppkBounded] = calibrateSource(
      withReceiver(platform, PPK_RECEIVER),
      withPpk,
      'ppk',
      true,
    );
    bounded.push(...ppkBounded);
    withPpk.forEach((input, i) => runs.set(input, ppkRuns[i]));
    [platform, ppkReceiver] = [withReceiver(fitted, onBoard), receiverOf(fitted)];
  }
  progress(0.4, "fitting the on-board receiver's noise and delay");
  const [fitted, onBoardRuns, onBoardBounded] = calibrateSource(
    platform,
    calibrating,
    'gnss',
    withPpk.length === 0,
  );
  const antennas = separateAntennas([...runs.values()], onBoardRuns);
  calibrating.forEach((input, i) => runs.has(input) || runs.set(input, onBoardRuns[i]));
  platform = withReceiver(fitted, antennas?.onBoard ?? {});
  const gnssDelaySigmaS = mean(onBoardRuns, ({ filter }) => filter.sigma('gnss delay')) as number;

  const solved = new Map<WindowedFlight, FlightReference>();
  const findings: Finding[] = antennas ? [antennas.finding] : [];
  const solve = (input: WindowedFlight): void => {
    const { name, role, windowS, flight } = input;
    progress(0.65 + (0.35 * solved.size) / flights.length, `smoothing flight "${name}"`);
    const screening = screened.screenings[flights.indexOf(input)];
    if (screening.faults.some(isFatal)) {
      findings.push(...screening.faults.map((fault) => findingOf(input, fault)));
      return;
    }
    try {
      const ppk = ppkOf(input);
      const ownAntenna = ppk && antennas?.ppk;
      const settings = ppk ? withReceiver(platform, { ...ppkReceiver, ...ownAntenna }) : platform;
      const run = runs.get(input) ?? insRun(settings, input, ppk ?? flight.gnss);
      const { sensors, ...smoothed } = smoothedReference(settings, run, ppk ? 'ppk' : 'on-board');
      const { delayS, velocityLagS } = role === 'calibration' ? onBoard : platform.sensors.gnss;
      const reference = {
        name,
        role,
        windowS,
        logSpanS: spanOf(flight.imu),
        ...smoothed,
        ...(ownAntenna && { ownAntenna: true }),
      };
      const checked = checkReference(
        withReceiver(platform, { delayS, velocityLagS }),
        input,
        reference,
        screening,
      );
      solved.set(input, checked.reference);
      findings.push(...checked.findings);
      if (role === 'calibration')
        platform = withReceiver(
          { ...platform, sensors },
          ownAntenna ? platform.sensors.gnss : receiverOf(platform),
        );
    } catch (error) {
      if (role === 'calibration' || !(error instanceof InputError)) throw error;
      const message = `There is no reference track, because ${error.problem}.`;
      findings.push(findingOf(input, { severity: 'fatal', code: 'no-reference', message, cure: error.cure }));
    }
  };
  calibrating.forEach(solve);
  const compass = calibrateCompass(
    platform,
    [...solved].map(([{ flight }, reference]) => ({ flight, reference })),
  );
  platform = compass.platform;
  findings.push(...compass.findings);
  flights.filter(({ role }) => role !== 'calibration').forEach(solve);

  findings.push(...boundSettingFindings([...bounded, ...onBoardBounded]));
  findings.push(...checkAntenna(leverArms.platform.sensors.gnss, platform.sensors.gnss));
  return {
    platform,
    gnssDelaySigmaS,
    flights: flights.flatMap((input) => solved.get(input) ?? []),
    compass: compass.compass,
    findings,
  };
}

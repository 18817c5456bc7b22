import { mean } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { GnssStream, Span } from '../flight/flight.js';
import { rowsIn, spanOf } from '../flight/series.js';
import { minus, norm } from '../math/vector.js';
import type { Gnss, Platform } from '../model/platform.js';
import type { FlightInput, Progress } from './calibration.js';
import { screenFlights } from './diagnose/screen.js';
import { InsRun, withReceiver } from './ins/ins-run.js';
import {
  fitSensorNoise,
  inertialTunables,
  receiverTunables,
  withMeasuredWhiteNoise,
} from './ins/sensor-noise.js';
import { smoothedReference } from './ins/smoothed-reference.js';
import type { FlightReference, LeverArmResult, ReferenceResult } from './results.js';
import { usableWindow } from './window.js';

type Receiver = Omit<Gnss, 'leverArmBodyM' | 'leverArmSigmaM'>;
type Windowed = FlightInput & { readonly windowS: Span };

/** Where the fit of a PPK solution's noise starts: Table 4.3 of the thesis, or the file's own σ if larger. */
const PPK_RECEIVER: Receiver = {
  delayS: 0,
  velocityLagS: 0,
  sigmaHorizontalM: 0.03,
  sigmaVerticalM: 0.05,
  sigmaVelocityHorizontalMps: 0.04,
  sigmaVelocityVerticalMps: 0.05,
};
/** With more of its fixes rejected than these shares, a solution is doubtful, and then worthless. */
const REJECTED_SHARES = { warning: 0.02, failure: 0.25 };

/** The PPK fixes, if they cover the window. */
function ppkOf({ flight, windowS }: Windowed): GnssStream | undefined {
  if (!flight.ppk) return undefined;
  const [first, end] = rowsIn(flight.ppk, windowS);
  const [firstS, lastS] = [flight.ppk.timeS[first], flight.ppk.timeS[end - 1]];
  return end - first > (windowS[1] - windowS[0]) / 2 && firstS < windowS[0] + 10 && lastS > windowS[1] - 10
    ? flight.ppk
    : undefined;
}

function receiverOf({ sensors }: Platform): Receiver {
  const keys = Object.keys(PPK_RECEIVER) as (keyof Receiver)[];
  return Object.fromEntries(keys.map((key) => [key, sensors.gnss[key]])) as Receiver;
}

/** Fits one source's noise and timing, and the IMU's and barometer's too if `inertial`. */
function calibrateSource(
  platform: Platform,
  flights: readonly Windowed[],
  source: 'ppk' | 'gnss',
  inertial: boolean,
): [Platform, InsRun[]] {
  const runs = flights.map(
    (input) => new InsRun(platform, input, input.flight[source] as GnssStream, input.windowS),
  );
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
  const fitted = fitSensorNoise(platform, tunables, runs);
  const timings = runs.map((run) => run.estimatedTiming());
  const [delayS, velocityLagS] = (['delayS', 'velocityLagS'] as const).map((key) =>
    mean(timings, (timing) => timing[key]),
  );
  return [withReceiver(fitted, { delayS, velocityLagS }), runs];
}

function checkFlight(input: Windowed, { gnss }: FlightReference): Finding[] {
  const findings: Finding[] = [];
  const flight = input.name;
  if (input.flight.ppk && gnss.source !== 'ppk') {
    const message = 'The PPK solution does not cover the flight, so the on-board fixes are the reference.';
    findings.push({
      severity: 'warning',
      code: 'ppk-unused',
      flight,
      message,
      cure: 'Check that it is of this flight, or choose a window inside it.',
    });
  }
  const share = gnss.rejectedS.length / Math.max(1, gnss.fixes);
  if (share > 0) {
    findings.push({
      severity:
        share > REJECTED_SHARES.failure ? 'failure' : share > REJECTED_SHARES.warning ? 'warning' : 'note',
      code: 'gnss-outliers',
      flight,
      message: `${gnss.rejectedS.length} of ${gnss.fixes} GNSS fixes disagreed with the IMU and were left out, the first at ${gnss.rejectedS[0].toFixed(1)} s.`,
      cure:
        share > REJECTED_SHARES.warning
          ? "Check the antenna's view of the sky, the IMU's axes and the clocks."
          : undefined,
    });
  }
  return findings;
}

function checkAntenna(given: Gnss, found: Gnss): Finding[] {
  const movedM = minus(found.leverArmBodyM, given.leverArmBodyM);
  if (!movedM.some((move, axis) => Math.abs(move) > Math.max(0.05, 3 * found.leverArmSigmaM[axis])))
    return [];
  return [
    {
      severity: norm(movedM) > 3 * norm(given.leverArmSigmaM) ? 'warning' : 'note',
      code: 'antenna-moved',
      message: `The flight puts the antenna ${(100 * norm(movedM)).toFixed(0)} cm from where it was measured, at [${found.leverArmBodyM.map((m) => m.toFixed(2)).join(', ')}] m. That value is used.`,
    },
  ];
}

/** Step 2: each flight's smoothed INS/GNSS solution. Only calibration flights change the platform. */
export function solveReferences(
  leverArms: LeverArmResult,
  inputs: readonly FlightInput[],
  progress: Progress = () => {},
): ReferenceResult {
  const flights = inputs.map((input): Windowed => ({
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
  const runs = new Map<Windowed, InsRun>();
  let [platform, ppkReceiver] = [withMeasuredWhiteNoise(screened.platform, calibrating), PPK_RECEIVER];
  const withPpk = calibrating.filter(ppkOf);
  if (withPpk.length > 0) {
    progress(0.1, 'fitting sensor noise against PPK');
    const [fitted, ppkRuns] = calibrateSource(withReceiver(platform, PPK_RECEIVER), withPpk, 'ppk', true);
    withPpk.forEach((input, i) => runs.set(input, ppkRuns[i]));
    [platform, ppkReceiver] = [withReceiver(fitted, onBoard), receiverOf(fitted)];
  }
  progress(0.4, "fitting the on-board receiver's noise and delay");
  const [fitted, onBoardRuns] = calibrateSource(platform, calibrating, 'gnss', withPpk.length === 0);
  calibrating.forEach((input, i) => runs.has(input) || runs.set(input, onBoardRuns[i]));
  platform = fitted;
  const gnssDelaySigmaS = mean(onBoardRuns, ({ filter }) => filter.sigma('gnss delay')) as number;

  const solved = new Map<Windowed, FlightReference>();
  for (const input of [...calibrating, ...flights.filter(({ role }) => role !== 'calibration')]) {
    const { name, role, windowS, flight } = input;
    progress(0.65 + (0.35 * solved.size) / flights.length, `smoothing flight "${name}"`);
    const ppk = ppkOf(input);
    const settings = ppk ? withReceiver(platform, ppkReceiver) : platform;
    const run = runs.get(input) ?? new InsRun(settings, input, ppk ?? flight.gnss, windowS);
    const { sensors, ...reference } = smoothedReference(settings, run, ppk ? 'ppk' : 'on-board');
    solved.set(input, { name, role, windowS, logSpanS: spanOf(flight.imu), ...reference });
    if (role === 'calibration') platform = withReceiver({ ...platform, sensors }, receiverOf(platform));
  }

  const references = flights.map((input) => solved.get(input) as FlightReference);
  const findings = [
    ...screened.findings,
    ...flights.flatMap((input, i) => checkFlight(input, references[i])),
    ...checkAntenna(leverArms.platform.sensors.gnss, platform.sensors.gnss),
  ];
  return { platform, gnssDelaySigmaS, flights: references, findings };
}

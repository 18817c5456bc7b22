import { mean } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, GnssStream, WindowedFlight } from '../../flight/flight.js';
import { screened } from '../../flight/screened-log.js';
import type { Platform } from '../../model/platform.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import { screenFlights } from '../../screening/screen.js';
import { ONE_THREAD, resultsOf, type Pool } from '../../tasks/pool.js';
import type { Progress } from '../../text/progress.js';
import type { FlightReference, LeverArmResult, ReferenceResult } from '../results.js';
import { boundSettingFindings, type Bounded } from '../tunable.js';
import { checkAntenna, separateAntennas } from './antennas.js';
import { calibrateCompass } from './compass.js';
import {
  EvaluationFlights,
  insRun,
  ppkOf,
  solveFlight,
  type Receiver,
  type ScreenedFlight,
} from './flight-reference.js';
import type { InsRun } from './ins-run.js';
import {
  fitSensorNoise,
  inertialTunables,
  receiverTunables,
  withMeasuredWhiteNoise,
} from './sensor-noise.js';
import { PPK_RECEIVER } from './thresholds.js';
import { usableWindow } from './window.js';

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
  pool: Pool,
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
  const { platform: fitted, bounded } = fitSensorNoise(platform, tunables, runs, pool);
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
  pool: Pool = ONE_THREAD,
): ReferenceResult {
  const windowed = inputs.map((given): WindowedFlight => {
    const input = { ...given, flight: screened(given.flight) };
    return { ...input, windowS: usableWindow(leverArms.platform, input) };
  });
  if (!inputs.some(({ role }) => role === 'calibration'))
    throw new InputError('no flight is for calibration', 'Give at least one flight "role: calibration".', {
      at: 'flights',
    });
  progress(0, 'checking the logs');
  const checked = screenFlights(leverArms.platform, windowed);
  const flights = windowed.map((input, i): ScreenedFlight => ({
    ...input,
    screening: checked.screenings[i],
  }));
  const calibrating = flights.filter(({ role }) => role === 'calibration');
  const evaluating = flights.filter(({ role }) => role !== 'calibration');
  const onBoard = receiverOf(checked.platform);

  // PPK tells the IMU's noise best. The on-board receiver is then judged against that IMU.
  const runs = new Map<WindowedFlight, InsRun>();
  let platform = withMeasuredWhiteNoise(checked.platform, calibrating);
  let ppkReceiver: Receiver = PPK_RECEIVER;
  const bounded: Bounded[] = [];
  const withPpk = calibrating.filter(ppkOf);
  if (withPpk.length > 0) {
    progress(0.1, 'fitting sensor noise against PPK');
    const [fitted, ppkRuns, ppkBounded] = calibrateSource(
      withReceiver(platform, PPK_RECEIVER),
      withPpk,
      'ppk',
      true,
      pool,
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
    pool,
  );
  const antennas = separateAntennas([...runs.values()], onBoardRuns);
  calibrating.forEach((input, i) => runs.has(input) || runs.set(input, onBoardRuns[i]));
  platform = withReceiver(fitted, antennas?.onBoard ?? {});
  const gnssDelaySigmaS = mean(onBoardRuns, ({ filter }) => filter.sigma('gnss delay')) as number;

  const solved = new Map<WindowedFlight, FlightReference>();
  const findings: Finding[] = [
    ...flights.flatMap(({ name, flight }) =>
      screened(flight).wildSamples.map((finding) => ({ ...finding, flight: name })),
    ),
    ...(antennas ? [antennas.finding] : []),
  ];
  const others = { ppkReceiver, ppkAntenna: antennas?.ppk };
  const announce = (index: number): void =>
    progress(
      0.65 + (0.35 * index) / flights.length,
      `smoothing flight "${[...calibrating, ...evaluating][index].name}"`,
    );
  // In turn, since each flight refines the lever arms that the last one has left.
  calibrating.forEach((input, index) => {
    announce(index);
    const { reference, sensors, ...found } = solveFlight(
      { platform, ...others },
      input,
      onBoard,
      runs.get(input),
    );
    solved.set(input, reference);
    findings.push(...found.findings);
    platform = withReceiver(
      { ...platform, sensors },
      reference.ownAntenna ? platform.sensors.gnss : receiverOf(platform),
    );
  });
  const compass = calibrateCompass(
    platform,
    [...solved].map(([{ flight }, reference]) => ({ flight, reference })),
  );
  platform = compass.platform;
  findings.push(...compass.findings);

  const team = pool.team(EvaluationFlights, { platform, ...others, flights: evaluating });
  team.onTask = (share) => announce(calibrating.length + Math.round(share * evaluating.length));
  resultsOf(evaluating.map((_, index) => team.ask('solve', index))).forEach(
    ({ reference, ...found }, index) => {
      if (reference) solved.set(evaluating[index], reference);
      findings.push(...found.findings);
    },
  );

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

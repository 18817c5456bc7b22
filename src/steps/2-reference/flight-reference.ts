import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { GnssStream, WindowedFlight } from '../../flight/flight.js';
import { rowsIn, spanOf } from '../../flight/series.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import type { Gnss, Platform, Sensors } from '../../model/platform.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import { findingOf, isFatal, type Screening } from '../../screening/screen.js';
import type { FlightReference } from '../results.js';
import type { Antenna } from './antennas.js';
import { InsRun } from './ins-run.js';
import { checkReference } from './reference-check.js';
import { smoothedReference } from './smoothed-reference.js';

export type Receiver = Omit<Gnss, 'leverArmBodyM' | 'leverArmSigmaM'>;

export interface ScreenedFlight extends WindowedFlight {
  readonly screening: Screening;
}

/** What the calibration flights have shown of the sensors. */
export interface FittedSensors {
  readonly platform: Platform;
  readonly ppkReceiver: Receiver;
  /** Only where the PPK solution is of another antenna than the on-board fixes. */
  readonly ppkAntenna?: Antenna;
}

/** The PPK fixes, if they cover the window. */
export function ppkOf({ flight, windowS }: WindowedFlight): GnssStream | undefined {
  if (!flight.ppk) return undefined;
  const [first, end] = rowsIn(flight.ppk, windowS);
  const [firstS, lastS] = [flight.ppk.timeS[first], flight.ppk.timeS[end - 1]];
  return end - first > (windowS[1] - windowS[0]) / 2 && firstS < windowS[0] + 10 && lastS > windowS[1] - 10
    ? flight.ppk
    : undefined;
}

export const insRun = (platform: Platform, input: WindowedFlight, fixes: GnssStream): InsRun =>
  new InsRun(platform, input, soundFixes(fixes, input.windowS).fixes, input.windowS);

/** Smooths one flight and checks its log, against the on-board receiver's `timing`. A `run` saves making one. */
export function solveFlight(
  { platform, ppkReceiver, ppkAntenna }: FittedSensors,
  input: ScreenedFlight,
  { delayS, velocityLagS }: InsRun['timing'],
  run?: InsRun,
): { reference: FlightReference; findings: Finding[]; sensors: Sensors } {
  const { name, role, windowS, flight, screening } = input;
  const ppk = ppkOf(input);
  const ownAntenna = ppk && ppkAntenna;
  const settings = ppk ? withReceiver(platform, { ...ppkReceiver, ...ownAntenna }) : platform;
  const { sensors, ...smoothed } = smoothedReference(
    settings,
    run ?? insRun(settings, input, ppk ?? flight.gnss),
    ppk ? 'ppk' : 'on-board',
  );
  const reference = {
    name,
    role,
    windowS,
    ...(input.loading && { loading: input.loading }),
    logSpanS: spanOf(flight.imu),
    ...smoothed,
    ...(ownAntenna && { ownAntenna: true }),
  };
  return {
    ...checkReference(withReceiver(platform, { delayS, velocityLagS }), input, reference, screening),
    sensors,
  };
}

/** Flights that only test the model change nothing for each other, so threads can share them. */
export class EvaluationFlights {
  constructor(private readonly setting: FittedSensors & { readonly flights: readonly ScreenedFlight[] }) {}

  /** One whose log is unfit has no reference, and its findings say why. */
  solve(index: number): { reference?: FlightReference; findings: Finding[] } {
    const { setting } = this;
    const input = setting.flights[index];
    const { faults } = input.screening;
    if (faults.some(isFatal)) return { findings: faults.map((fault) => findingOf(input, fault)) };
    try {
      const { reference, findings } = solveFlight(setting, input, setting.platform.sensors.gnss);
      return { reference, findings };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `There is no reference track, because ${error.problem}.`;
      return {
        findings: [findingOf(input, { severity: 'fatal', code: 'no-reference', message, cure: error.cure })],
      };
    }
  }
}

import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { WindowedFlight } from '../flight/flight.js';
import { soundFixes } from '../flight/sound-fixes.js';
import type { Platform, Sensors } from '../model/platform.js';
import { baroFault, pitotFault, gnssMotionOf } from './air-data-check.js';
import { checkCommands } from './command-check.js';
import type { Fault, Suspicion } from './fault.js';
import { imuSignals } from './imu-readings.js';
import { checkMotion } from './motion-check.js';
import { cellTimesS } from './signals.js';
import { SHORTEST_SCREENED_S } from './thresholds.js';

export interface Screening {
  readonly faults: readonly Fault[];
  readonly suspicions: readonly Suspicion[];
}

export const isFatal = ({ severity }: Fault): boolean => severity === 'fatal';
export const withNote = (fault: Fault, note: string): Fault => ({
  ...fault,
  message: `${fault.message} ${note}`,
});

/** The fault of a flight that only tests the model is the log's, and fails nothing. */
export function findingOf({ name, role }: WindowedFlight, fault: Fault): Finding {
  const { severity, code, message, cure } = fault;
  if (severity !== 'fatal' && (severity !== 'failure' || role === 'calibration'))
    return { severity, code, message, cure, flight: name };
  const outcome = severity === 'fatal' ? 'is left out' : 'is no fair test of the model';
  return { severity: 'warning', code, message: `${message} The flight ${outcome}.`, cure, flight: name };
}

function screenFlight(
  platform: Platform,
  { role, flight: logged, windowS }: WindowedFlight,
  mayRemount: boolean,
): Screening & { sensors: Sensors; showedMounting: boolean } {
  const [gnss, ppk] = [logged.gnss, logged.ppk].map((fixes) => fixes && soundFixes(fixes, windowS).complete);
  const flight = { ...logged, gnss: gnss ?? logged.gnss, ppk };
  const cellsS = cellTimesS(windowS);
  const imu = imuSignals(flight.imu, windowS, cellsS);
  const motion = checkMotion(platform.sensors, flight, windowS, imu);
  const boresightRad = motion.boresightRad ?? platform.sensors.imu.boresightRad;
  let sensors = mayRemount
    ? { ...platform.sensors, imu: { ...platform.sensors.imu, boresightRad } }
    : platform.sensors;
  const faults = motion.faults.map((fault): Fault => {
    if (fault.code !== 'imu-mounting') return fault;
    if (mayRemount) return withNote(fault, 'The platform now says so.');
    const cure = 'One platform has one mounting: turn this log into the axes of the others, or leave it out.';
    return { ...withNote(fault, 'That is not how the platform has it.'), severity: 'failure', cure };
  });
  const showedMounting = motion.boresightRad !== undefined;
  if (faults.some(isFatal)) return { sensors, faults, suspicions: [], showedMounting };

  const commands = checkCommands(platform, flight, imu, boresightRad);
  faults.push(...commands.faults);
  const gnssMotion = gnssMotionOf(motion.receiver, windowS, cellsS);
  const airFaults = {
    baro: sensors.baro.use && flight.baro && baroFault(flight.baro, gnssMotion),
    airspeed: sensors.airspeed.use && flight.airspeed && pitotFault(flight.airspeed, gnssMotion),
  };
  for (const sensor of ['baro', 'airspeed'] as const) {
    const found = airFaults[sensor];
    if (!found) continue;
    const { tolerable, ...fault } = found;
    if (tolerable) faults.push(fault);
    else if (role === 'evaluation') faults.push({ ...fault, severity: 'failure' });
    else {
      sensors = { ...sensors, [sensor]: { ...sensors[sensor], use: false } };
      faults.push(withNote(fault, 'The sensor is left out.'));
    }
  }
  return { sensors, faults, suspicions: [...motion.suspicions, ...commands.suspicions], showedMounting };
}

/**
 * Looks for faults in the raw streams, before any filter runs. Calibration flights may correct the IMU's mounting and
 * switch off an air sensor; evaluation flights change nothing. Throws an InputError where going on is pointless.
 */
export function screenFlights(
  given: Platform,
  flights: readonly WindowedFlight[],
): { platform: Platform; screenings: readonly Screening[] } {
  let platform = given;
  let mountingSettled = false;
  const screenings = flights.map((): Screening => ({ faults: [], suspicions: [] }));
  const calibrationFirst = flights.toSorted(
    (a, b) => Number(a.role === 'evaluation') - Number(b.role === 'evaluation'),
  );
  for (const input of calibrationFirst) {
    if (input.windowS[1] - input.windowS[0] < SHORTEST_SCREENED_S) continue;
    const calibrates = input.role === 'calibration';
    const { sensors, showedMounting, ...screening } = screenFlight(
      platform,
      input,
      calibrates && !mountingSettled,
    );
    const fatal = screening.faults.filter(isFatal);
    if (calibrates && fatal.length > 0)
      throw new InputError(
        fatal.map(({ message }) => message).join(' '),
        [...new Set(fatal.map(({ cure }) => cure))].join(' '),
        { file: input.flight.source, at: `flight ${input.name}` },
      );
    screenings[flights.indexOf(input)] = screening;
    platform = { ...platform, sensors };
    if (showedMounting) mountingSettled = true;
  }
  return { platform, screenings };
}

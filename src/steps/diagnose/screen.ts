import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { Span } from '../../flight/flight.js';
import type { Platform, Sensors } from '../../model/platform.js';
import type { FlightInput } from '../calibration.js';
import type { StepResult } from '../results.js';
import { baroFault, pitotFault, witnessOf } from './air-data-check.js';
import { commandFaults } from './command-check.js';
import type { Fault } from './fault.js';

import { imuSignals } from './imu-readings.js';
import { checkMotion } from './motion-check.js';
import { cellTimesS } from './signals.js';

type WindowedFlight = FlightInput & { readonly windowS: Span };

interface Screening {
  readonly sensors: Sensors;
  readonly faults: readonly Fault[];
  readonly showedMounting: boolean;
}

/** Too little to tell a fault from chance. The steps themselves say whether they can use such a flight. */
const SHORTEST_S = 20;

const isFatal = ({ severity }: Fault): boolean => severity === 'fatal';
const withNote = (fault: Fault, note: string): Fault => ({ ...fault, message: `${fault.message} ${note}` });

function screenFlight(
  platform: Platform,
  { role, flight, windowS }: WindowedFlight,
  mayRemount: boolean,
): Screening {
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
  if (faults.some(isFatal)) return { sensors, faults, showedMounting };

  faults.push(...commandFaults(platform, flight, imu, boresightRad));
  const witness = witnessOf(motion.receiver, windowS, cellsS);
  const airFaults = {
    baro: sensors.baro.use && flight.baro && baroFault(flight.baro, witness),
    airspeed: sensors.airspeed.use && flight.airspeed && pitotFault(flight.airspeed, witness),
  };
  for (const sensor of ['baro', 'airspeed'] as const) {
    const found = airFaults[sensor];
    if (!found) continue;
    const { tolerable, ...fault } = found;
    const leftOut = !tolerable && role === 'calibration';
    if (leftOut) sensors = { ...sensors, [sensor]: { ...sensors[sensor], use: false } };
    if (tolerable) faults.push(fault);
    else
      faults.push(
        withNote(fault, leftOut ? 'The sensor is left out.' : "This flight's outage errors suffer from it."),
      );
  }
  return { sensors, faults, showedMounting };
}

/**
 * Looks for faults in the raw streams, before any filter runs. Calibration flights may correct the IMU's mounting and
 * switch off an air sensor; evaluation flights change nothing. Throws an InputError where going on is pointless.
 */
export function screenFlights(given: Platform, flights: readonly WindowedFlight[]): StepResult {
  let platform = given;
  let mountingSettled = false;
  const findings: Finding[] = [];
  const calibrationFirst = flights.toSorted(
    (a, b) => Number(a.role === 'evaluation') - Number(b.role === 'evaluation'),
  );
  for (const input of calibrationFirst) {
    if (input.windowS[1] - input.windowS[0] < SHORTEST_S) continue;
    const { sensors, faults, showedMounting } = screenFlight(
      platform,
      input,
      input.role === 'calibration' && !mountingSettled,
    );
    const fatal = faults.filter(isFatal);
    if (fatal.length > 0)
      throw new InputError(
        fatal.map(({ message }) => message).join(' '),
        [...new Set(fatal.map(({ cure }) => cure))].join(' '),
        { file: input.flight.source, at: `flight ${input.name}` },
      );
    for (const { severity, ...fault } of faults)
      if (severity !== 'fatal') findings.push({ severity, ...fault, flight: input.name });
    platform = { ...platform, sensors };
    if (showedMounting) mountingSettled = true;
  }
  return { platform, findings };
}

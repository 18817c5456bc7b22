import type { Finding } from '../errors/finding.js';
import type { Modelled } from '../flight/airborne.js';
import type { FlightInput } from '../flight/flight.js';
import { assessLog } from '../logs/fitness.js';

/** What is amiss with one flight's log. A flight that only tests the result needs no manoeuvres. */
export const logFindingsOf = ({ name, role, flight, windowS }: FlightInput, actuators: Modelled): Finding[] =>
  assessLog(flight, windowS, actuators)
    .filter(({ code }) => role === 'calibration' || code !== 'weak-excitation')
    .map((finding) => ({ ...finding, flight: name }));

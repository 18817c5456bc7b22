import type { Finding } from '../errors/finding.js';
import type { FlightInput } from '../flight/flight.js';
import { assessLog } from '../logs/fitness.js';

/** What is amiss with one flight's log. A flight that only tests the result needs no manoeuvres. */
export const logFindingsOf = ({ name, role, flight, windowS }: FlightInput): Finding[] =>
  assessLog(flight, windowS)
    .filter(({ code }) => role === 'calibration' || code !== 'weak-excitation')
    .map((finding) => ({ ...finding, flight: name }));

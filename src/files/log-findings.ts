import type { Finding } from '../errors/finding.js';
import type { Modelled } from '../flight/airborne.js';
import type { FlightInput } from '../flight/flight.js';
import { SHORTEST_GAP_S } from '../flight/real-gaps.js';
import { assessLog } from '../logs/fitness.js';

/** GNSS may have been switched off on purpose. */
const asOutages = ({ cure }: Finding): Pick<Finding, 'cure'> => ({
  cure: `Gaps of ${SHORTEST_GAP_S} s or more test the navigator as real outages. If they were not meant: ${cure}`,
});

/** What is amiss with one flight's log. A flight that only tests the result needs no manoeuvres. */
export const logFindingsOf = ({ name, role, flight, windowS }: FlightInput, actuators: Modelled): Finding[] =>
  assessLog(flight, windowS, actuators)
    .filter(({ code }) => role === 'calibration' || code !== 'weak-excitation')
    .map((finding) => ({
      ...finding,
      ...(finding.code === 'gnss-gaps' && asOutages(finding)),
      flight: name,
    }));

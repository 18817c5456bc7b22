import { GPS_EPOCH_UNIX_S, leapSecondsAt, WEEK_S } from '../earth/gps-time.js';
import type { FlightInput } from '../flight/flight.js';
import type { Recording } from '../logs/common/recording.js';
import type { FlightRecord } from '../review/result.js';

const SYSTEMS = { px4: 'PX4', ardupilot: 'ArduPilot', inav: 'INAV' };

/** When a flight began and what flew it, as far as its log says. `startS` is in the log's time. */
export function flightRecord(
  { name, flight }: Pick<FlightInput, 'name' | 'flight'>,
  startS: number,
): FlightRecord {
  const { gpsWeek = NaN, autopilot } = flight as Partial<Recording>;
  const gpsUnixS = GPS_EPOCH_UNIX_S + gpsWeek * WEEK_S + startS;
  const start = new Date(1000 * Math.round(gpsUnixS - leapSecondsAt(gpsUnixS)));
  return {
    name,
    startUtc: Number.isNaN(start.getTime()) ? undefined : start.toISOString().replace('.000', ''),
    firmware: autopilot && `${SYSTEMS[autopilot.system]} ${autopilot.version ?? ''}`.trim(),
  };
}

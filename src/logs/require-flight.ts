import { InputError } from '../errors/input-error.js';
import type { Flight, Log, Stream } from '../flight/flight.js';
import { spanOf, spanText } from '../flight/series.js';

/** The log, if it has an IMU, GNSS and commands on one clock. */
export function requireFlight<L extends Log>(log: L): L & Flight {
  const { source: file, imu, gnss, commands } = log;
  const cure = (table: string): string =>
    `A CSV flight needs ${table}. For an autopilot's log, \`vdmcal inspect\` names the logging to turn on.`;
  if (!imu || imu.timeS.length < 2)
    throw new InputError('there are no IMU samples', cure('imu.csv'), { file });
  if (!gnss) throw new InputError('there are no GNSS fixes', cure('gnss.csv'), { file });
  if (commands.size === 0)
    throw new InputError('there are no actuator commands', cure('commands.csv'), { file });

  const [startS, endS] = spanOf(imu);
  const refuse = (name: string, stream: Stream): never => {
    throw new InputError(
      `the ${name} (${spanText(spanOf(stream))}) and the IMU (${spanText([startS, endS])}) do not overlap`,
      'Put all streams on one clock, in seconds.',
      { file },
    );
  };
  const overlaps = (stream: Stream): boolean => spanOf(stream)[0] <= endS && spanOf(stream)[1] >= startS;
  const channels = [...commands.values()];
  if (!overlaps(gnss)) refuse('GNSS fixes', gnss);
  if (!channels.some(overlaps)) refuse('commands', channels[0]);
  if (log.baro && !overlaps(log.baro)) refuse("barometer's readings", log.baro);
  if (log.airspeed && !overlaps(log.airspeed)) refuse('airspeed readings', log.airspeed);
  return { ...log, imu, gnss };
}

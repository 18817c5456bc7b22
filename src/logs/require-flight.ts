import { InputError } from '../errors/input-error.js';
import type { Flight, Log } from '../flight/flight.js';
import { clockMismatch } from './common/clocks.js';
import { loggingCure } from './cures.js';
import { isTooSlowALink } from './fitness.js';

/** The log, if it has an IMU, GNSS and commands on one clock. */
export function requireFlight<L extends Log>(log: L): L & Flight {
  const { source: file, imu, gnss, commands } = log;
  const cure = (table: string): string =>
    `A CSV flight needs ${table}. For an autopilot's log, \`vdmcal inspect\` names the logging to turn on.`;
  if (!imu || imu.timeS.length < 2)
    throw new InputError('there are no IMU samples', cure('imu.csv'), { file });
  if (isTooSlowALink(log))
    throw new InputError(
      'the IMU is far too slow in this telemetry log (.tlog)',
      loggingCure(log, 'imu', true),
      { file },
    );
  if (!gnss) throw new InputError('there are no GNSS fixes', cure('gnss.csv'), { file });
  if (commands.size === 0)
    throw new InputError('there are no actuator commands', cure('commands.csv'), { file });
  const mismatch = clockMismatch(log);
  if (mismatch) throw mismatch;
  return { ...log, imu, gnss };
}

import type { Columns3, ImuStream, Log, Stream } from '../../src/flight/flight.js';
import { picked } from '../../src/flight/series.js';

const [IMU_HZ, COMMAND_HZ] = [10, 3];

/** The first row of each period, with no filter before it, as a slow logger writes. */
function rowsAt({ timeS }: Stream, rateHz: number): Uint32Array {
  const period = (row: number): number => Math.floor((timeS[row] - timeS[0]) * rateHz + 0.05);
  return Uint32Array.from(timeS.keys()).filter((row) => row === 0 || period(row) > period(row - 1));
}

/** The log with its IMU at 10 Hz and its commands at 3 Hz. */
export function thinned(log: Log): Log {
  const imu = log.imu as ImuStream;
  const rows = rowsAt(imu, IMU_HZ);
  const thin = ([x, y, z]: Columns3): Columns3 => [picked(x, rows), picked(y, rows), picked(z, rows)];
  const commands = [...log.commands].map(([channel, series]) => {
    const kept = rowsAt(series, COMMAND_HZ);
    return [channel, { timeS: picked(series.timeS, kept), values: picked(series.values, kept) }] as const;
  });
  return {
    ...log,
    commands: new Map(commands),
    imu: {
      timeS: picked(imu.timeS, rows),
      specificForceMps2: thin(imu.specificForceMps2),
      angularRateRadps: thin(imu.angularRateRadps),
    },
  };
}

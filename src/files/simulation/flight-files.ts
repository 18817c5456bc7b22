import { InputError } from '../../errors/input-error.js';
import { pressurePa } from '../../earth/atmosphere.js';
import type { Flight, GnssStream, Stream } from '../../flight/flight.js';
import { DEGREE } from '../../math/vector.js';
import { csvTable, vectorColumns, type Column } from '../csv-table.js';

/** Any week would do: a simulated flight has no date. */
const GPS_WEEK = 2300;

const table = ({ timeS }: Stream, columns: readonly Column[]): Iterable<string> =>
  csvTable([['time_s', timeS, 4], ...columns]);

const optional = (header: string, values?: Float64Array): Column[] => (values ? [[header, values, 3]] : []);

/** RTKLIB's layout with GPS week and seconds. */
function* posFile(ppk: GnssStream): Generator<string> {
  yield '% simulated by vdmcal\n';
  yield '% (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float,3:sbas,4:dgps,5:single,6:ppp,ns=# of satellites)\n';
  yield '%  GPST latitude(deg) longitude(deg) height(m) Q ns sdn(m) sde(m) sdu(m) sdne(m) sdeu(m) sdun(m) age(s) ratio';
  yield ppk.velocityNedMps ? ' vn(m/s) ve(m/s) vu(m/s) sdvn sdve sdvu sdvne sdveu sdvun\n' : '\n';
  const lines = Array.from(ppk.timeS, (timeS, row) => {
    const place = [ppk.latitudeRad, ppk.longitudeRad].map((angles) => (angles[row] / DEGREE).toFixed(9));
    const sigmas = [ppk.sigmaHorizontalM, ppk.sigmaHorizontalM, ppk.sigmaVerticalM].map(
      (values) => values?.[row] ?? 0,
    );
    const velocity = ppk.velocityNedMps?.map((values, axis) =>
      ((axis === 2 ? -1 : 1) * values[row]).toFixed(5),
    );
    const fix = [
      GPS_WEEK,
      timeS.toFixed(3),
      ...place,
      ppk.heightM[row].toFixed(4),
      1,
      12,
      ...sigmas,
      0,
      0,
      0,
      0,
      99.9,
    ];
    return `${[...fix, ...(velocity ? [...velocity, 0, 0, 0, 0, 0, 0] : [])].join(' ')}\n`;
  });
  yield lines.join('');
}

function commandsTable({ commands }: Flight): Iterable<string> {
  const [{ timeS }] = commands.values();
  return table(
    { timeS },
    [...commands].map(([name, { values }]): Column => {
      // A spreadsheet would run such a heading as a formula.
      if (/^[=+\-@\s]|^time_s$/.test(name))
        throw new InputError(
          `the channel "${name}" cannot head a CSV column`,
          'Rename it in the platform file.',
        );
      return [name, values, values.every(Number.isInteger) ? 0 : 6];
    }),
  );
}

/** A simulated flight as the files of a CSV flight folder; undefined for a stream that it lacks. */
export function flightFiles(flight: Flight): Record<string, Iterable<string> | undefined> {
  const { imu, gnss, ppk, baro, airspeed, mag } = flight;
  return {
    'imu.csv': table(imu, [
      ...vectorColumns('accel', 'xyz', 'mps2', 5, imu.specificForceMps2),
      ...vectorColumns('gyro', 'xyz', 'radps', 6, imu.angularRateRadps),
    ]),
    'gnss.csv': table(gnss, [
      ['lat_deg', gnss.latitudeRad, 9, DEGREE],
      ['lon_deg', gnss.longitudeRad, 9, DEGREE],
      ['height_m', gnss.heightM, 3],
      ...vectorColumns('vel', 'ned', 'mps', 3, gnss.velocityNedMps),
      ...optional('sigma_horizontal_m', gnss.sigmaHorizontalM),
      ...optional('sigma_vertical_m', gnss.sigmaVerticalM),
    ]),
    'commands.csv': commandsTable(flight),
    'baro.csv':
      baro &&
      table(baro, [
        baro.fromPressure
          ? ['pressure_pa', baro.altitudeM.map(pressurePa), 2]
          : ['altitude_m', baro.altitudeM, 3],
      ]),
    'airspeed.csv': airspeed && table(airspeed, [[`${airspeed.kind}_airspeed_mps`, airspeed.speedMps, 3]]),
    'mag.csv': mag && table(mag, vectorColumns('mag', 'xyz', 'ut', 3, mag.fieldUt)),
    'ppk.pos': ppk && posFile(ppk),
  };
}

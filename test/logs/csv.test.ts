import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors/input-error.js';
import { columnMapSchema } from '../../src/logs/common/column-map.js';
import { readCsvFlight } from '../../src/logs/csv/flight.js';
import { plainNumber } from '../../src/logs/csv/numbers.js';
import { finished, readRecording } from '../../src/logs/read.js';
import { codesOf } from './support/text-logs.js';

const HEADER = 'time_s,accel_x_mps2,accel_y_mps2,accel_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps';
const ROWS = Array.from({ length: 40 }, (_, row) =>
  [210000 + row / 100, row / 7, -0.2, -9.8, 0.01, -0.02, row / 90].map((value) => value.toFixed(4)).join(','),
);
const joined = (lines) => `${lines.join('\n')}\n`;
const CLEAN = joined([HEADER, ...ROWS]);

const read = (stream, content, map) =>
  readCsvFlight('flight', { [stream]: { path: `${stream}.csv`, bytes: Buffer.from(content) } }, map);
const imuOf = (content, map) => read('imu', content, map).imu;

describe('a table as people save it', () => {
  it('reads the clean file', () => {
    const { timeS, specificForceMps2, angularRateRadps } = imuOf(CLEAN);
    expect([timeS.length, timeS[1], specificForceMps2[0][7], angularRateRadps[2][9]]).toEqual([
      40, 210000.01, 1, 0.1,
    ]);
  });

  it.each(
    Object.entries({
      'a byte-order mark': `\ufeff${CLEAN}`,
      'a title in a Windows code page': Buffer.from(
        `Vol d'\xe9t\xe9 \x96 time_s, in seconds\n\n${CLEAN}`,
        'latin1',
      ),
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      'tabs and decimal commas': CLEAN.replaceAll(',', '\t').replaceAll('.', ','),
      'quoted decimal commas': CLEAN.replace(/-?\d+\.\d+/g, (cell) => `"${cell.replace('.', ',')}"`),
      'thousands separators': CLEAN.replace(/210000\.\d+/g, (cell) => `"210,${cell.slice(3)}"`),
      'columns aligned with spaces': CLEAN.replaceAll(',', '   '),
      'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'no last line end': CLEAN.trimEnd(),
      'blank rows and trailing commas': CLEAN.replaceAll('\n', ',\r\n,,,\r\n\r\n'),
      'headers with case, spaces and units': joined([
        'Time (s), Accel X (m/s²),ACCEL_Y_MPS2,accel z mps2,Gyro X [rad/s],gyro-y-radps,GyroZRadps',
        ...ROWS,
      ]),
      'a commented header and a row of units': joined([
        `# ${HEADER}`,
        's,m/s2,m/s2,m/s2,rad/s,rad/s,rad/s',
        ...ROWS,
      ]),
      'a repeated header and a closing remark': joined([
        HEADER,
        ...ROWS.slice(0, 9),
        HEADER,
        ...ROWS.slice(9),
        'End of export',
      ]),
      'a column of text': joined([`mode,${HEADER}`, ...ROWS.map((row) => `"AUTO, armed",${row}`)]),
      'rows backwards': joined([HEADER, ...ROWS.toReversed()]),
      'repeated rows': joined([HEADER, ...ROWS, ...ROWS]),
      'zeros after a power loss': CLEAN + '\0'.repeat(300),
    }),
  )('gives the same result with %s', (_, content) => {
    expect(imuOf(content)).toEqual(imuOf(CLEAN));
  });

  it('never takes a cut last row for a whole one', () => {
    for (let lost = 2; lost <= ROWS.at(-1).length; lost++) {
      const log = read('imu', CLEAN.slice(0, -lost));
      expect([log.imu.timeS.length, codesOf(log)]).toEqual([39, ['cut-off']]);
    }
  });

  it('warns of rows that it leaves out', () => {
    const log = read(
      'imu',
      joined([HEADER, ...ROWS.with(4, ROWS[4].replace('-9.8000', 'NaN')), ROWS[8].replace('-0.2', '0.3')]),
    );
    expect(log.imu.timeS).toHaveLength(39);
    expect(log.findings.map(({ message }) => message).join()).toMatch(
      /imu.csv:42: .*other values.*imu.csv:6: .*missing value/,
    );
  });

  it.each([
    [CLEAN.replace('gyro_y_radps', 'gy'), /imu.csv:1: there is no column "gyro_y_radps"/],
    [CLEAN.replace('time_s', 'stamp'), /no column "time_s" in the header "stamp/],
    [joined(ROWS), /no header/],
    [CLEAN.replace('accel_y_mps2', 'accel_x_mps2'), /two columns are named/],
    [CLEAN.replace('-9.8000', '9.8 m/s2'), /imu.csv:2: accel_z_mps2: "9.8 m\/s2" is not a number/],
    [CLEAN.replace('210000.0300', '#REF!'), /imu.csv:5: time_s: "#REF!" is not a number/],
    [CLEAN.replace(/,[\d.]+$/gm, ','), /"gyro_z_radps" is empty/],
    [CLEAN.replaceAll('.', ','), /imu.csv:2: .*more cells.*\n.*decimal commas/],
    [CLEAN.replace(/^210000\.\d+/gm, '210000'), /earlier row's time.*\n.*more digits/],
    [' \n', /empty/],
  ])('names the cause of refusal %#', (content, message) => {
    expect(() => imuOf(content)).toThrow(message);
  });

  it('does not guess what 1,500 means', () => {
    expect(() => read('commands', 'time_s\tthrottle\n1\t1,500\n2\t1,510\n')).toThrow(/decimals or thousands/);
  });

  it('does not sort two recordings into each other', () => {
    const run = (offset) => Array.from({ length: 200 }, (_, row) => `${row + offset},${row}`);
    expect(() => read('commands', joined(['time_s,throttle', ...run(0), ...run(0.5)]))).toThrow(
      /the time starts again/,
    );
  });

  it('counts on past the end of the GPS week', () => {
    const { timeS } = read('commands', 'time_s,Left Elevon\n604799,1\n0,2\n1,3\n').commands.get(
      'left_elevon',
    );
    expect([...timeS]).toEqual([604799, 604800, 604801]);
  });

  it('reads numbers exactly as JavaScript does', () => {
    const decimal = fc
      .tuple(fc.integer({ min: -999999, max: 999999 }), fc.stringMatching(/^\d{1,9}$/))
      .map((parts) => parts.join('.'));
    fc.assert(
      fc.property(decimal, (text) => plainNumber(Buffer.from(text), 0, text.length, 46) === Number(text)),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('gives finite values in order of time, or refuses, whatever is typed into the file', () => {
    const edit = fc.tuple(
      fc.nat(CLEAN.length),
      fc.nat(30),
      fc.string({ unit: fc.constantFrom(...',;.\n"-e9 #\t\0é'), maxLength: 4 }),
    );
    const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const text = edits.reduce(
        (old, [at, lost, typed]) => old.slice(0, at) + typed + old.slice(at + lost),
        CLEAN,
      );
      let imu;
      try {
        imu = imuOf(text);
      } catch (error) {
        return error instanceof InputError;
      }
      const columns = imu ? [imu.timeS, ...imu.specificForceMps2, ...imu.angularRateRadps] : [];
      return (
        columns.every((column) => column.every(Number.isFinite)) &&
        !imu?.timeS.some((atS, row) => atS <= imu.timeS[row - 1])
      );
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  it('asks for UTF-8 where another encoding hides the header, and takes no µs for seconds', () => {
    expect(() => imuOf(Buffer.from(`\ufeff${CLEAN}`, 'utf16le'))).toThrow(/UTF-8/);
    expect(() => imuOf(Buffer.from(CLEAN.replace('time_s', 'Time (µs)'), 'latin1'))).toThrow(/UTF-8/);
  });
});

describe('other names, units and axes', () => {
  it('takes a unit from the header', () => {
    const imu = imuOf(
      'time_ms,accel_x_g,accel_y_g,accel_z_g,gyro_x_dps,gyro_y_dps,gyro_z_dps\n1500,0,0,-1,180,0,0\n',
    );
    expect([imu.timeS[0], imu.specificForceMps2[2][0], imu.angularRateRadps[0][0]]).toEqual([
      1.5,
      -9.80665,
      Math.PI,
    ]);
  });

  it('follows a column map', () => {
    const map = columnMapSchema.parse({
      time_s: { column: 'T', unit: 'us' },
      imu: {
        ...{ accel_x_mps2: 'ay', accel_y_mps2: 'ax', accel_z_mps2: { column: 'az', unit: 'g', scale: -1 } },
        ...{ gyro_x_radps: 'gy', gyro_y_radps: 'gx', gyro_z_radps: { column: 'gz', scale: -1 } },
      },
    });
    const imu = imuOf('t,ax,ay,az,gx,gy,gz\n2000000,1,2,1,4,5,6\n', map);
    expect([imu.timeS, ...imu.specificForceMps2, ...imu.angularRateRadps].map(([first]) => first)).toEqual([
      2, 2, 1, -9.80665, 5, 4, -6,
    ]);
    expect(() => imuOf('t,ax,ay,az,gx,gy\n1,1,2,1,4,5\n', map)).toThrow(/no column "gz"/);
    expect(columnMapSchema.safeParse({ baro: { pressure_pa: { column: 'p', unit: 'g' } } }).success).toBe(
      false,
    );
  });

  it.each([
    ['empty', (row, cells) => (row % 10 === 0 ? cells : ',,')],
    ['repeated', (_, cells) => cells],
  ])('takes all streams from one table whose slow cells are %s', (_, fill) => {
    const rows = ROWS.map(
      (text, row) => `${text},${fill(row, `46.${1 + Math.floor(row / 10)},7,500`)},${1500 + row},AUTO`,
    );
    const log = readRecording(
      Buffer.from(joined([`${HEADER},lat_deg,lon_deg,height_m,Throttle,mode`, ...rows])),
      'wide.csv',
    );
    expect(log.imu).toEqual(imuOf(CLEAN));
    expect([...log.gnss.timeS]).toEqual([210000, 210000.1, 210000.2, 210000.3]);
    expect([[...log.commands.keys()], log.baro, log.findings]).toEqual([['throttle'], undefined, []]);
  });

  it('moves heights above sea level to the ellipsoid', async () => {
    // EGM96 lies 17.16 m above the ellipsoid where the equator meets the prime meridian.
    const { gnss } = await finished(read('gnss', 'time_s,lat_deg,lon_deg,height_msl_m\n1,0.00001,0,100\n'));
    expect(gnss.heightM[0]).toBeCloseTo(117.16, 1);
  });

  it('refuses impossible values and times beyond the limit', async () => {
    expect(() => read('baro', 'time_s,pressure_pa\n1,1013.2\n')).toThrow(
      /baro.csv:2: pressure_pa has an impossible value/,
    );
    expect(() => read('gnss', 'time_s,lat_deg,lon_deg,height_m\n1,460000000,7,1\n')).toThrow(
      /lat_deg has an impossible/,
    );
    await expect(finished(read('commands', 'time_s,a\n0,1\n390000,2\n'))).rejects.toThrow(
      /limit of 8 hours\n.*not seconds/,
    );
  });
});

it('reads a temperature beside the airspeed, without losing rows that lack one', () => {
  const log = read(
    'airspeed',
    joined(['time_s,true_airspeed_mps,temperature_c', '0,15,20', '1,16,', '2,17,21']),
  );
  expect([log.airspeed.timeS.length, [...log.airTemperatureK.values]]).toEqual([3, [293.15, 294.15]]);
});

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readColumnMap } from '../../src/files/column-map-file.js';
import { readImu, readLog } from '../../src/files/read-log.js';
import { loggingCure } from '../../src/logs/cures.js';
import { readRecording } from '../../src/logs/read.js';
import { checkAtRest } from '../../src/noise/at-rest.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const read = (text, name = 'file', options = {}) => readRecording(Buffer.from(text, 'latin1'), name, options);
const table = (header, row, count = 30) =>
  [header, ...Array.from({ length: count }, (_, i) => row(i))].join('\n') + '\n';

describe('what is not read is named', () => {
  it.each([
    ['\0\x06\x16\x2b\x11\x22\x33\x44\xfd\x09\0\0', /\.tlog/],
    ['PK\x03\x04\x14\0', /\.zip/],
    ['ULogEnc\x01', /encrypted/],
    ['loopIteration, time (us), axisP[0]\n0, 100, 1\n', /decoded blackbox/],
    ['timestamp,TimeUS,I,GyrX\n1,2,0,3\n', /mavlogdump/],
    ['timestamp,gyro_rad[0],gyro_rad[1]\n1,2,3\n', /ulog2csv/],
  ])('%j', (content, named) => expect(() => read(content)).toThrow(named));

  it('a folder from ulog2csv', async () => {
    const folder = newFolder();
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'log_1_sensor_combined_0.csv'), 'timestamp\n1\n');
    await expect(readLog(folder)).rejects.toThrow(/ulog2csv/);
  });

  it("another program's positions, whose columns are never taken by their place", () => {
    const rows = (rest) => (i) => `2310 ${210000 + i}.000 46.5 6.5 500.0 ${rest}`;
    expect(() =>
      read(
        table('Week GPSTime Latitude Longitude H-Ell Q VEast VNorth VUp Heading', rows('1 1 2 3 120.5')),
        'a.pos',
      ),
    ).toThrow(/not those of an RTKLIB/);
    const own =
      '%  GPST latitude(deg) longitude(deg) height(m) Q ns sdn(m) sde(m) sdu(m) sdne(m) sdeu(m) sdun(m) age(s) ratio';
    const { gnss } = read(
      table(`${own} roll(deg) pitch(deg) yaw(deg)`, rows('1 9 0.02 0.02 0.04 0 0 0 0 9 1 2 120')),
      'a.pos',
    );
    expect([gnss.sigmaVerticalM[0], gnss.velocityNedMps]).toEqual([0.04, undefined]);
  });
});

describe('a table', () => {
  it('with an instance column gives one sensor, by a column map from a file', async () => {
    const folder = newFolder();
    mkdirSync(folder, { recursive: true });
    const [path, mapPath] = [join(folder, 'IMU.csv'), join(folder, 'map.yaml')];
    writeFileSync(
      path,
      table('TimeUS,I,A,G', (i) => `${1e4 * (i >> 1)},${i % 2},${5 + (i % 2)},0`),
    );
    const names = [...'xyz'].map((axis) => `accel_${axis}_mps2: A, gyro_${axis}_radps: G`);
    writeFileSync(mapPath, `time_s: { column: TimeUS, unit: us }\nimu: { ${names.join(', ')} }\n`);
    expect([...(await readImu(path, await readColumnMap(mapPath))).specificForceMps2[0]]).toEqual(
      Array(15).fill(5),
    );
  });

  it("with EuRoC's header is read", () => {
    const header = [
      '#timestamp [ns]',
      ...[...'xyz'].map((axis) => `w_RS_S_${axis} [rad s^-1]`),
      ...[...'xyz'].map((axis) => `a_RS_S_${axis} [m s^-2]`),
    ];
    const { imu } = read(table(header.join(), (i) => `${5e6 * i},1,2,3,4,5,6`));
    expect([imu.timeS[2], imu.angularRateRadps[0][0], imu.specificForceMps2[2][0]]).toEqual([0.01, 1, 6]);
  });

  it('at rest must show gravity and a sane rate', () => {
    const header = 'time_s,accel_x_mps2,accel_y_mps2,accel_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps';
    const checked = (stepS, down, rate = 0) =>
      checkAtRest(read(table(header, (i) => `${stepS * i},0,0,${-down},${rate},0,0`)).imu, 'a').map(
        ({ code }) => code,
      );
    expect([checked(0.01, 9.7), checked(0.01, 0), checked(0.01, 9.8, 0.6)]).toEqual([
      [],
      ['no-gravity'],
      ['gyro-units'],
    ]);
    expect(() => checked(0.01, 1)).toThrow(/in g/);
    expect(() => checked(10, 9.8)).toThrow(/milliseconds/);
  });
});

it.each([
  ['px4', '1.15.4', { SDLOG_PROFILE: 129 }, /SDLOG_PROFILE to 155/],
  ['px4', '1.15.4', { SDLOG_PROFILE: 27 }, /^Arm.*logger_topics/],
  ['px4', '1.14.3', { SDLOG_PROFILE: 27 }, /^No profile of PX4 1.14/],
  [
    'ardupilot',
    '4.5.7',
    { LOG_BITMASK: 4, LOG_FILE_RATEMAX: 0 },
    /parameters, turn on bit 13 \(RC\) of LOG_BITMASK\.$/,
  ],
  [
    'ardupilot',
    '4.5.7',
    { LOG_BITMASK: 65535, LOG_BACKEND_TYPE: 4, LOG_FILE_RATEMAX: 10, LOG_BLK_RATEMAX: 10 },
    /parameters, set LOG_BLK_RATEMAX to 0\.$/,
  ],
])(
  'the cure for slow commands on %s %s with %j asks for nothing that is set',
  (system, version, parameters, cure) => {
    expect(
      loggingCure(
        { autopilot: { system, version, parameters: new Map(Object.entries(parameters)) } },
        'commands',
      ),
    ).toMatch(cure);
  },
);

it.each([
  [{ LOG_BITMASK: 4, LOG_FILE_RATEMAX: 10 }, /^In the parameters, set LOG_FILE_RATEMAX to 0\.$/],
  [{}, /^Check that LOG_FILE_RATEMAX and LOG_BLK_RATEMAX are 0\./],
])('a stream that ArduPilot logs slowly with %j needs no bit turned on', (parameters, cure) => {
  const autopilot = { system: 'ardupilot', parameters: new Map(Object.entries(parameters)) };
  expect(loggingCure({ autopilot }, 'commands', true)).toMatch(cure);
});

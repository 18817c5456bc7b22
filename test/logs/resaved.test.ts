import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readCsvFlight } from '../../src/logs/csv/flight.js';
import { inspectLog } from '../../src/logs/inspection.js';
import { readRecording } from '../../src/logs/read.js';
import { requireFlight } from '../../src/logs/require-flight.js';
import { circlingFlight } from './support/autopilot-logs.js';
import { DataflashWriter } from './support/dataflash-writer.js';
import { codesOf, posText } from './support/text-logs.js';

describe('CSV streams', () => {
  const TABLES = {
    imu: ['accel_x_g,accel_y_g,accel_z_g,gyro_x_dps,gyro_y_dps,gyro_z_dps', '0,0,-1,0,0,0'],
    gnss: ['lat_deg,lon_deg,height_m', '46,7,600'],
    commands: ['throttle', '0.5'],
    baro: ['altitude_m', '570'],
    airspeed: ['true_airspeed_mps', '20'],
    mag: ['mag_x_ut,mag_y_ut,mag_z_ut', '20,0,40'],
  };
  /** Each stream runs for 100 s, in seconds of the GPS week. */
  function flightOf(startOf) {
    const files = Object.entries(TABLES).map(([name, [header, cells]]) => {
      const rows = range(100).map((row) => `${(startOf(name) + row) % 604800},${cells}\n`);
      return [name, { path: name, bytes: Buffer.from(`time_s,${header}\n${rows.join('')}`) }];
    });
    return readCsvFlight('flight', Object.fromEntries(files));
  }

  it.each(Object.keys(TABLES))(
    'with %s on another clock are unfit, for the reason that refuses them',
    (odd) => {
      const log = flightOf((name) => (name === odd ? 50 : 300000));
      const [{ message, cure }] = log.findings;
      expect(message).toMatch(/50\.0 to 149\.0 s.* do not overlap/);
      expect(() => requireFlight(log)).toThrow(`${message.slice(0, -1)}\n${cure}`);
      const inspection = inspectLog(log);
      expect([inspection.usable, inspection.warnings[0]]).toEqual([false, `${message} ${cure}`]);
      expect(inspection.flights_s).toEqual([]);
      expect(codesOf(inspection)).not.toContain('no-flight');
    },
  );

  it.each(['imu', 'gnss'])("are joined where %s begins only after the week's end", (late) => {
    const log = requireFlight(flightOf((name) => (name === late ? 604805 : 604790)));
    expect([log[late].timeS[0], log.baro.timeS[15], codesOf(log)]).toEqual([604805, 604805, ['week-end']]);
  });
});

describe('a .pos file that a script saved again', () => {
  const clean = posText(circlingFlight({ durationS: 4 }).gnss);
  const [header, ...rows] = clean.trimEnd().split('\r\n');
  const read = (text) => readRecording(Buffer.from(text), 'solution.txt');
  const exponential = (row) => row.replace(/\S+/g, (cell) => Number(cell).toExponential(18));

  it.each([
    ['# before the header', `# ${header} east north up`, (row) => `${row} 1 2 3`],
    ['# in place of %', `#${header.slice(1)} speed(m/s)`, (row) => `${row} 20`],
    ['extra columns without names', `# ${header}`, (row) => `${row} 1 2 3`],
    [
      'words and empty cells',
      `# ${header} phase`,
      (row, at) => `${row} ${['', 'climb', 'level turn'][at % 3]}`,
    ],
    ['exponents', `# ${header} speed`, (row) => exponential(`${row} 20`)],
  ])('with %s is read like the original', (_, firstLine, changed) => {
    expect(read([firstLine, ...rows.map(changed), ''].join('\n'))).toEqual(read(clean));
  });
});

it("PX4's sdlog2 is not taken for DataFlash", () => {
  const writer = new DataflashWriter()
    .format('IMU', 'ffffff', 'AccX,AccY,AccZ,GyroX,GyroY,GyroZ')
    .format('TIME', 'Q', 'StartTime')
    .add('TIME', 1e6)
    .add('IMU', 0, 0, -9.8, 0, 0, 0);
  expect(() => readRecording(writer.bytes(), 'log001.bin')).toThrow(/PX4's old logger, sdlog2/);
});

import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { filesOfLog, readImu, readLog } from '../../src/files/read-log.js';
import { airborneSpans } from '../../src/flight/airborne.js';
import { inspectLog } from '../../src/logs/inspection.js';
import { scratchFolders } from '../support/scratch-folder.js';
import { describeWithData, sharedData } from '../support/shared-data.js';

const newFolder = scratchFolders();
const IMU =
  'time_s,accel_x_g,accel_y_g,accel_z_g,gyro_x_dps,gyro_y_dps,gyro_z_dps\n0,0,0,-1,0,0,0\n1,0,0,-1,0,0,0\n';

describe('finding a log', () => {
  it('takes tables in any letter case, gzipped, or under mapped names', async () => {
    const folder = newFolder({
      'IMU.CSV.gz': gzipSync(IMU),
      'servos.csv': 'time_s,ch3\n0,1500\n',
      'notes.txt': 'windy',
    });
    const columns = { commands: { file: 'servos.csv', channels: { throttle: 'ch3' } } };
    const log = await readLog(folder, { columns });
    expect([log.imu.timeS.length, log.commands.get('throttle').values[0]]).toEqual([2, 1500]);
    expect(await filesOfLog(folder, columns)).toEqual(
      ['IMU.CSV.gz', 'servos.csv'].map((name) => join(folder, name)),
    );
    expect(await readImu(join(folder, 'IMU.CSV.gz'))).toEqual(log.imu);
  });

  it('names what is wrong with a path', async () => {
    const folder = newFolder({
      'photo.bin': Buffer.from([0xff, 0xd8, 0, 0, 0, 16, 1, 2, 3]),
      'empty.ulg': '',
      'bad.gz': Buffer.from([0x1f, 0x8b, 9, 9, 9]),
    });
    await expect(readLog(join(folder, 'absent'))).rejects.toThrow(/no such file/);
    await expect(readLog(folder)).rejects.toThrow(/holds no imu.csv.*\n.*"empty.ulg"/);
    await expect(readLog(join(folder, 'photo.bin'))).rejects.toThrow(/not a log that vdmcal can read/);
    await expect(readLog(join(folder, 'empty.ulg'))).rejects.toThrow(/empty/);
    await expect(readLog(join(folder, 'bad.gz'))).rejects.toThrow(/archive is damaged/);
  });

  it('refuses a log beyond the limit without reading it', async () => {
    const path = join(newFolder({ 'huge.ulg': '' }), 'huge.ulg');
    truncateSync(path, 2 ** 30 + 1);
    await expect(readLog(path)).rejects.toThrow(/limit of 1 GiB/);
  });
});

describeWithData('public files', () => {
  it('read as pyulog, pymavlink and RTKLIB read them', async () => {
    for (const [file, expected] of Object.entries(
      JSON.parse(readFileSync(sharedData('formats/expected.json'), 'utf8')),
    )) {
      const { imu, gnss } = inspectLog(await readLog(sharedData('formats', file))).streams;
      const rounded = (values, digits) => values.map((value) => Number(value.toFixed(digits)));
      const found = {
        imu_samples: imu?.samples ?? 0,
        gnss_fixes: gnss?.samples ?? 0,
        first_accel_mps2:
          imu && rounded([imu.first.accel_x_mps2, imu.first.accel_y_mps2, imu.first.accel_z_mps2], 4),
        first_fix_deg: gnss && rounded([gnss.first.lat_deg, gnss.first.lon_deg], 7),
        first_fix_time_s: gnss?.first.time_s,
      };
      expect(found, file).toMatchObject(expected);
    }
  });

  it('show a real flight between its take-off and its landing', async () => {
    const [[startS, endS], ...more] = airborneSpans(await readLog(sharedData('real/thor75/flight')));
    expect([startS > 200 && startS < 235, endS > 533 && endS < 580, more]).toEqual([true, true, []]);
  });

  it.each([
    ['trainer', 'ardupilot/evaluation.bin'],
    ['wing', 'px4/evaluation.ulg'],
  ])('put the %s log on the same times and heights as its CSV form', async (name, file) => {
    const [log, csv] = await Promise.all(
      [file, 'evaluation'].map((path) => readLog(sharedData('simulated', name, path))),
    );
    for (const at of [0, -1]) {
      expect(Math.abs(log.imu.timeS.at(at) - csv.imu.timeS.at(at))).toBeLessThan(0.015);
      expect(log.gnss.timeS.at(at)).toBe(csv.gnss.timeS.at(at));
      expect(log.gnss.heightM.at(at)).toBeCloseTo(csv.gnss.heightM.at(at), 1);
    }
  });
});

import { max } from 'd3-array';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCalibration } from '../../../src/files/calibration-file.js';
import { loadFlights } from '../../../src/files/flights.js';
import { readPlatform } from '../../../src/files/platform-file.js';
import { writeSimulatedFolder } from '../../../src/files/simulation/simulated-folder.js';
import { readWaypoints } from '../../../src/files/simulation/waypoint-file.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';
import { randomPlatform } from '../../support/random-airframe.js';
import { scratchFolders } from '../../support/scratch-folder.js';

const scratch = scratchFolders();
const platform = randomPlatform(2);
const simulation = simulateFlight(platform, { durationS: 40 });
const readBack = async (folder) =>
  (await loadFlights(await readCalibration(join(folder, 'calibration.yaml'))))[0].flight;
const largestDifference = (a, b) =>
  a.length === b.length ? max(a, (value, row) => Math.abs(value - b[row])) : Infinity;

test('a rehearsal reads back as the flight that was simulated', async () => {
  const folder = scratch();
  await writeSimulatedFolder(folder, platform, simulation);
  const [read, { flight }] = [await readBack(folder), simulation];
  expect(largestDifference(read.imu.angularRateRadps[1], flight.imu.angularRateRadps[1])).toBeLessThan(1e-6);
  expect(largestDifference(read.gnss.longitudeRad, flight.gnss.longitudeRad)).toBeLessThan(1e-10);
  expect(largestDifference(read.ppk.velocityNedMps[2], flight.ppk.velocityNedMps[2])).toBeLessThan(1e-4);
  expect(largestDifference(read.ppk.timeS, flight.ppk.timeS)).toBeLessThan(1e-6);
  expect(
    largestDifference(read.commands.get('left_elevon').values, flight.commands.get('left_elevon').values),
  ).toBe(0);
  expect((await readPlatform(join(folder, 'truth/platform.yaml'))).name).toBe(platform.name);
  expect(readFileSync(join(folder, 'truth/track.csv'), 'utf8')).toMatch(/^time_s,lat_deg.*wind_d_mps\n/);

  await writeSimulatedFolder(folder, platform, { ...simulation, flight: { ...flight, baro: undefined } });
  expect((await readBack(folder)).baro).toBeUndefined();
});

test('a rehearsal states its loading beside the airframe as it is', async () => {
  const loading = {
    massKg: 1.25 * Number(platform.airframe.massKg.toFixed(1)),
    centreOfMassShiftM: [-0.01, 0, 0],
  };
  const folder = scratch();
  await writeSimulatedFolder(folder, platform, simulateFlight(platform, { durationS: 10, loading }));
  const { flights, calibration } = await readCalibration(join(folder, 'calibration.yaml'));
  expect(flights[0].loading).toEqual({ ...loading, massKg: expect.closeTo(loading.massKg, 4) });
  expect(calibration.airframe.massKg).toBeCloseTo(platform.airframe.massKg, 4);
});

test("a user's own calibration file is not overwritten", async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'calibration.yaml'), 'mine');
  await expect(writeSimulatedFolder(folder, platform, simulation)).rejects.toThrow(/--force/);
  expect(readFileSync(join(folder, 'calibration.yaml'), 'utf8')).toBe('mine');
});

function waypointsIn(text) {
  const file = join(scratch(), 'route.csv');
  writeFileSync(file, text);
  return readWaypoints(file);
}

test('waypoints are read with and without a speed, also as a spreadsheet saves them', async () => {
  const expected = [
    { northM: 300.5, eastM: 0, upM: 80 },
    { northM: 0, eastM: -200, upM: 90, airspeedMps: 18 },
  ];
  expect(await waypointsIn('north_m,east_m,up_m,airspeed_mps\n300.5,0,80,\n0,-200,90,18\n')).toEqual(
    expected,
  );
  expect(await waypointsIn('\ufeffNorth_m;east_m;up_m;airspeed_mps\r\n300,5;0;80;\r\n0;-200;90;18')).toEqual(
    expected,
  );
});

test.each([
  ['north_m,east_m\n1,2\n3,4\n', /route.csv:2: up_m: must be a number/],
  ['north_m,east_m,up_m\n1,2,3\n4,far,6\n', /route.csv:3: east_m/],
  ['north_m,east_m,up_m,speed\n1,2,3,4\n', /unknown column "speed"/],
  ['north_m,east_m,up_m\n1,2,3\n1,2,50\n', /two different places/],
])('a bad route is refused (%#)', async (text, message) => {
  await expect(waypointsIn(text)).rejects.toThrow(message);
});

test('a folder without checksums, as the first release wrote it, is replaced', async () => {
  const folder = scratch();
  await writeSimulatedFolder(folder, platform, simulation);
  for (const path of ['calibration.yaml', 'truth/platform.yaml'].map((name) => join(folder, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replace(/^# (Checksum|[0-9a-f]{64}).*\n/gm, ''));
  expect(await writeSimulatedFolder(folder, platform, simulation)).toHaveLength(2);
  expect(await writeSimulatedFolder(folder, platform, simulation)).toEqual([]);
});

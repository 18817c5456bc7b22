import { expect, test } from 'vitest';
import { sharedColumns, withoutFolders } from '../../src/files/private-paths.js';

test('findings at any depth name files by their last part, and nothing else changes', () => {
  const paths = ['../home/me/day', '../home/me/day/imu.csv', 'C:\\Users\\me\\$&.pos'];
  const timeS = Float64Array.of(1);
  const data = {
    name: paths[0],
    timeS,
    flights: [{ findings: [{ message: paths.join(', '), cure: paths[1] }] }],
  };
  expect(withoutFolders(data, paths)).toEqual({
    name: paths[0],
    timeS,
    flights: [{ findings: [{ message: 'day, imu.csv, $&.pos', cure: 'imu.csv' }] }],
  });
});

test("a column map keeps only the paths that stay inside the flight's folder", () => {
  const inside = { time_s: 't', imu: { file: 'raw/imu.csv' } };
  expect(sharedColumns({ ...inside, gnss: { file: '../../me/gps.csv' } })).toEqual({
    ...inside,
    gnss: { file: 'gps.csv' },
  });
});

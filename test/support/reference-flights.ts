import { existsSync, readFileSync } from 'node:fs';
import { csvParse } from 'd3-dsv';
import { readCalibration } from '../../src/files/calibration-file.js';
import { loadFlights } from '../../src/files/flights.js';
import { DEGREE } from '../../src/math/vector.js';
import { sharedData } from './shared-data.js';

function readTruthTrack(path) {
  const rows = csvParse(readFileSync(path, 'utf8'));
  const column = (name, unit = 1) => Float64Array.from(rows, (row) => row[name] * unit);
  return {
    timeS: column('time_s'),
    latitudeRad: column('lat_deg', DEGREE),
    longitudeRad: column('lon_deg', DEGREE),
    heightM: column('height_m'),
    eulerRad: ['roll', 'pitch', 'yaw'].map((angle) => column(`${angle}_deg`, DEGREE)),
  };
}

/** One case of the reference data, such as `simulated/topo`, with its truth where it has one. */
export async function referenceCase(folder) {
  const file = await readCalibration(sharedData(folder, 'calibration.yaml'));
  const made = { calibration: file.calibration, flights: await loadFlights(file) };
  if (!existsSync(sharedData(folder, 'truth'))) return made;
  return {
    ...made,
    truth: JSON.parse(readFileSync(sharedData(folder, 'truth', 'truth.json'), 'utf8')),
    tracks: made.flights.map(({ name }) => readTruthTrack(sharedData(folder, 'truth', `${name}.csv`))),
  };
}

// `npx tsx bench/compass.ts CALIBRATION.yaml...`: the sweep's medians of all three filters, with and without the compass.
import { readCalibration } from '../src/files/calibration-file.js';
import { loadFlights } from '../src/files/flights.js';
import { ThreadPool } from '../src/pipeline/threads/thread-pool.js';
import { resolveLeverArms } from '../src/steps/1-lever-arms/lever-arms.js';
import { solveReferences } from '../src/steps/2-reference/reference.js';
import { estimateParameters } from '../src/steps/3-parameters/parameters.js';
import { evaluateOutages } from '../src/steps/4-outage/outage.js';

const pool = new ThreadPool();
for (const path of process.argv.slice(2)) {
  const file = await readCalibration(path);
  const flights = await loadFlights(file);
  const references = solveReferences(resolveLeverArms(file.calibration), flights);
  const { platform } = estimateParameters(file.calibration, references, flights, undefined, pool);
  for (const mag of [platform.sensors.mag, undefined]) {
    const changed = { ...platform, sensors: { ...platform.sensors, mag } };
    const outages = evaluateOutages(changed, file.calibration.outage, references, flights, undefined, pool);
    for (const { name, sweep } of outages.flights.filter(({ role }) => role === 'evaluation'))
      for (const { durationS, outages, vdm, deadReckoning, ins } of sweep) {
        const medians = [vdm, deadReckoning, ins].map(({ medianM }) => medianM.toFixed(0)).join(', ');
        console.log(
          `${path} ${name}, ${mag ? 'with' : 'without'} compass, ${outages} × ${durationS} s: VDM, DR, INS ${medians} m`,
        );
      }
  }
}
await pool.close();

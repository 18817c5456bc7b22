import type { Columns3 } from '../flight/flight.js';
import { seededRandom } from '../math/random.js';
import { triple } from '../math/vector.js';
import type { ProcessNoise } from '../model/platform.js';
import { drydenTransverse, gaussMarkov, lagged, randomWalk, type Process } from './processes.js';
import { STREAMS, type Scenario } from './scenario.js';

/** What acts on the aircraft by chance, at every step of a flight. */
export interface Air {
  readonly windNedMps: Columns3;
  /** Accelerations that the aerodynamic model does not explain. */
  readonly forceBodyMps2: Columns3;
  readonly momentBodyRadps2: Columns3;
}

export function drawAir(noise: ProcessNoise, scenario: Scenario, rows: number, stepS: number): Air {
  const column = (next: Process): Float64Array => {
    const values = new Float64Array(rows);
    for (let row = 0; row < rows; row++) values[row] = next();
    return values;
  };
  const windRandom = seededRandom(scenario.seed, STREAMS.wind);
  const gust = (axis: number): Process => {
    const sigmaMps = axis < 2 ? noise.gustHorizontalMps : noise.gustVerticalMps;
    // Near the ground, vertical eddies are the smaller ones.
    if (scenario.gustSpectrum === 'dryden')
      return drydenTransverse(windRandom, sigmaMps, noise.gustTimeS / (axis < 2 ? 1 : 2), stepS);
    return lagged(gaussMarkov(windRandom, sigmaMps, noise.gustTimeS, stepS), noise.gustRollOffS, stepS);
  };
  const random = seededRandom(scenario.seed, STREAMS.disturbance);
  return {
    windNedMps: triple((axis) => {
      const density = axis < 2 ? noise.windDriftHorizontal : noise.windDriftVertical;
      const [drift, gusts] = [randomWalk(windRandom, density, stepS), gust(axis)];
      return column(() => scenario.windNedMps[axis] + scenario.turbulence * (drift() + gusts()));
    }),
    forceBodyMps2: triple((axis) =>
      column(gaussMarkov(random, noise.forceBodyMps2[axis], noise.forceTimeS, stepS)),
    ),
    momentBodyRadps2: triple((axis) => {
      const slow = gaussMarkov(random, noise.momentBodyRadps2[axis], noise.momentTimeS, stepS);
      const white = gaussMarkov(random, noise.momentWhiteDensity[axis] / Math.sqrt(stepS), 0, stepS);
      return column(() => slow() + white());
    }),
  };
}

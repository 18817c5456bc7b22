import type { Columns3 } from '../flight/flight.js';
import { columns3 } from '../flight/series.js';
import { seededRandom } from '../math/random.js';
import { clamp, triple } from '../math/vector.js';
import { SLOW_GUST_TIME_S } from '../model/defaults.js';
import { errorTimeS, type ProcessNoise } from '../model/platform.js';
import { drydenTransverse, gaussMarkov, lagged, randomWalk, type Process } from './processes.js';
import { STREAMS, type Scenario } from './scenario.js';

/** What acts on the aircraft by chance, at every step of a flight. */
export interface Air {
  readonly windNedMps: Columns3;
  /** How fast the gusts change, without what is too short to tell the wing from the tail. */
  readonly gustChangeNedMps2: Columns3;
  /** Accelerations that the aerodynamic model does not explain. */
  readonly forceBodyMps2: Columns3;
  readonly momentBodyRadps2: Columns3;
}

function meanWindMps({ windNedMps, windChange }: Scenario, axis: number, elapsedS: number): number {
  if (!windChange) return windNedMps[axis];
  const [startS, endS] = windChange.spanS;
  return windNedMps[axis] + windChange.byNedMps[axis] * clamp((elapsedS - startS) / (endS - startS), 0, 1);
}

export function drawAir(noise: ProcessNoise, scenario: Scenario, rows: number, stepS: number): Air {
  const column = (valueAt: (row: number) => number): Float64Array => {
    const values = new Float64Array(rows);
    for (let row = 0; row < rows; row++) values[row] = valueAt(row);
    return values;
  };
  const windRandom = seededRandom(scenario.seed, STREAMS.wind);
  const fastRandom = seededRandom(scenario.seed, STREAMS.fastGusts);
  const fastGust = (axis: number): Process =>
    gaussMarkov(
      fastRandom,
      (axis < 2 ? noise.fastGustHorizontalMps : noise.fastGustVerticalMps) ?? 0,
      noise.gustRollOffS,
      stepS,
    );
  const slowRandom = seededRandom(scenario.seed, STREAMS.slowGusts);
  const slowGust = (axis: number): Process =>
    gaussMarkov(
      slowRandom,
      (axis < 2 && noise.slowGustMps) || 0,
      noise.slowGustTimeS ?? SLOW_GUST_TIME_S,
      stepS,
    );
  const gust = (axis: number): Process => {
    const sigmaMps = axis < 2 ? noise.gustHorizontalMps : noise.gustVerticalMps;
    // Near the ground, vertical eddies are the smaller ones.
    if (scenario.gustSpectrum === 'dryden')
      return drydenTransverse(windRandom, sigmaMps, noise.gustTimeS / (axis < 2 ? 1 : 2), stepS);
    return lagged(gaussMarkov(windRandom, sigmaMps, noise.gustTimeS, stepS), noise.gustRollOffS, stepS);
  };
  const random = seededRandom(scenario.seed, STREAMS.disturbance);
  const gustChangeNedMps2 = columns3(rows);
  const changeShare = scenario.gustSpectrum === 'dryden' ? 1 - Math.exp(-stepS / noise.gustRollOffS) : 1;
  return {
    gustChangeNedMps2,
    windNedMps: triple((axis) => {
      const density = axis < 2 ? noise.windDriftHorizontal : noise.windDriftVertical;
      const returnS = (axis === 2 && noise.verticalWindTimeS) || Infinity;
      const [drift, gusts, fast, slow] = [
        randomWalk(windRandom, density, stepS, returnS),
        gust(axis),
        fastGust(axis),
        slowGust(axis),
      ];
      let smoothMps = 0;
      return column((row) => {
        const driftMps = scenario.turbulence * (drift() + slow());
        const gustMps = scenario.turbulence * gusts();
        const changeMps = row === 0 ? gustMps : changeShare * (gustMps - smoothMps);
        if (row > 0) gustChangeNedMps2[axis][row - 1] = changeMps / stepS;
        smoothMps += changeMps;
        return meanWindMps(scenario, axis, row * stepS) + driftMps + gustMps + scenario.turbulence * fast();
      });
    }),
    forceBodyMps2: triple((axis) =>
      column(gaussMarkov(random, noise.forceBodyMps2[axis], errorTimeS(noise, 'force', axis), stepS)),
    ),
    momentBodyRadps2: triple((axis) => {
      const slow = gaussMarkov(
        random,
        noise.momentBodyRadps2[axis],
        errorTimeS(noise, 'moment', axis),
        stepS,
      );
      const white = gaussMarkov(random, noise.momentWhiteDensity[axis] / Math.sqrt(stepS), 0, stepS);
      return column(() => slow() + white());
    }),
  };
}

import { STANDARD_GRAVITY_MPS2 } from '../../src/earth/wgs84.js';
import { seededRandom } from '../../src/math/random.js';
import { DEGREE } from '../../src/math/vector.js';

/** Tables 4.2 and 4.4 of the thesis. */
export const THESIS_NOISE = {
  gyro: { white: 0.005 * DEGREE, markov: [[(31 * DEGREE) / 3600, 200]] },
  accelerometer: { white: 67e-6 * STANDARD_GRAVITY_MPS2, markov: [[0.15e-3 * STANDARD_GRAVITY_MPS2, 200]] },
  pitot: {
    white: 0.99 * Math.sqrt(0.5),
    markov: [
      [0.15, 24],
      [0.21, 284],
    ],
  },
};

/** A simulated signal: white noise (per √Hz), a random walk (per √s) and Gauss-Markov processes as [σ, T]. */
export function recording({ white, walk = 0, markov = [] }, samples: number, stepS: number, seed: number) {
  const random = seededRandom(seed);
  const states = markov.map(([sigma]) => sigma * random.normal());
  const memories = markov.map(([, timeS]) => Math.exp(-stepS / timeS));
  let walked = 0;
  return new Float64Array(samples).map(() => {
    if (walk) walked += walk * Math.sqrt(stepS) * random.normal();
    let value = walked + (white / Math.sqrt(stepS)) * random.normal();
    for (let i = 0; i < markov.length; i++) {
      states[i] = memories[i] * states[i] + markov[i][0] * Math.sqrt(1 - memories[i] ** 2) * random.normal();
      value += states[i];
    }
    return value;
  });
}

/** An IMU at rest whose six axes have the same errors. */
export function restingImu(errors, samples: number, stepS: number) {
  const triad = (first: number) => [0, 1, 2].map((axis) => recording(errors, samples, stepS, first + axis));
  const timeS = new Float64Array(samples).map((_, row) => row * stepS);
  return { timeS, angularRateRadps: triad(0), specificForceMps2: triad(3) };
}

import { max } from 'd3-array';
import { expect, test } from 'vitest';
import { analyse } from '../../src/handling/analyse.js';
import { inverse, fromEuler, rotate } from '../../src/math/rotation.js';
import { inner } from '../../src/math/symmetric.js';
import { rowOf } from '../../src/flight/series.js';
import { withLoading } from '../../src/model/with-loading.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { fly } from '../../src/simulate/fly.js';
import { DEFAULT_SCENARIO } from '../../src/simulate/scenario.js';
import { airDensityKgpm3 } from '../../src/earth/atmosphere.js';
import { DEFAULT_PROCESS_NOISE } from '../../src/model/defaults.js';
import { randomPlatform } from '../support/random-airframe.js';
import { withCoefficients } from '../support/with-coefficients.js';

const [DURATION_S, AIRSPEED_MPS, RATE_HZ] = [5, 19, 100];
const SCENARIO = { ...DEFAULT_SCENARIO, durationS: DURATION_S, cruiseMps: AIRSPEED_MPS, turbulence: 0 };
const STILL = {
  ...DEFAULT_PROCESS_NOISE,
  surfaceJitterS: 0,
  windDriftHorizontal: 0,
  windDriftVertical: 0,
  forceBodyMps2: [0, 0, 0],
  momentBodyRadps2: [0, 0, 0],
  momentWhiteDensity: [0, 0, 0],
};

const doublet = (timeS) => (timeS < 0.499 ? 0 : timeS < 0.999 ? 1 : timeS < 1.499 ? -1 : 0);

/** The eight states at each step of the simulator, under a doublet. */
function flown(platform, input, size) {
  const motion = fly(platform, SCENARIO, (_, { actuators }) => ({
    steer: (timeS) => ({
      ...actuators,
      [input]: (actuators[input] ?? actuators.propeller) + size * doublet(timeS),
    }),
  }));
  const states = Array.from(motion.timeS, (_, row) => {
    const eulerRad = rowOf(motion.eulerRad, row);
    const velocityBodyMps = rotate(inverse(fromEuler(eulerRad)), rowOf(motion.velocityNedMps, row));
    return [...velocityBodyMps, ...rowOf(motion.rateBodyRadps, row), eulerRad[0], eulerRad[1]];
  });
  return { states, heightM: motion.heightM[0] };
}

function predicted({ A, B, inputs, inputDelayS, inputTimeConstantS }, input, size) {
  const [column, substeps] = [inputs.indexOf(input), 40];
  const stepS = 1 / (RATE_HZ * substeps);
  let [x, position] = [A.map(() => 0), 0];
  const states = [];
  for (let step = 0; step <= DURATION_S / stepS; step++) {
    if (step % substeps === 0) states.push(x);
    position +=
      (stepS * (size * doublet(step * stepS - inputDelayS[column]) - position)) / inputTimeConstantS[column];
    x = x.map((value, i) => value + stepS * (inner(A[i], x) + B[i][column] * position));
  }
  return states;
}

const { propeller, ...surfaces } = DEMO_PLATFORM.actuators;
const motor = (channel, rightM) => ({
  ...propeller,
  channels: { [channel]: 1.1 },
  positionBodyM: [0.1, rightM, 0],
});
const TWIN = withCoefficients(
  {
    ...DEMO_PLATFORM,
    actuators: {
      propeller: motor('left', -0.3),
      propeller_right: motor('right', 0.3),
      ...surfaces,
      flap: { channels: { flap: 0.001 }, shift: -1, timeConstantS: 0.3, delayS: 0.03 },
    },
  },
  { CFz_flap: -0.4, CMy_flap: -0.05, CMy_adot: -4 },
);

const LONGITUDINAL = ['u', 'w', 'q', 'pitch'];
const LATERAL = ['v', 'p', 'r', 'roll'];

// Each doublet is a whole number of the microseconds in which the simulator commands.
test.each([
  ['the demo', 'elevator', 0.02, LONGITUDINAL, DEMO_PLATFORM],
  ['the demo', 'aileron', 0.02, LATERAL, DEMO_PLATFORM],
  ['the demo', 'rudder', 0.02, LATERAL, DEMO_PLATFORM],
  ['the demo', 'propeller', 2.2, LONGITUDINAL, DEMO_PLATFORM],
  [
    'a loaded demo',
    'elevator',
    0.02,
    LONGITUDINAL,
    DEMO_PLATFORM,
    { massKg: 3.7, centreOfMassShiftM: [-0.015, 0, 0.01] },
  ],
  ['a V-tail', 'rudder', 0.02, LATERAL, randomPlatform(1)],
  ['a flying wing', 'elevator', 0.02, LONGITUDINAL, randomPlatform(5)],
  ['a twin', 'propeller_right', 2.2, LATERAL, TWIN],
  ['a twin', 'elevator', 0.02, LONGITUDINAL, TWIN],
])(
  'the linear model of %s follows the simulator through a doublet of %s within 3%%',
  (_, input, size, moved, given, loading) => {
    const platform = { ...withLoading(given, loading), processNoise: STILL };
    // The Earth's rotation moves both flights alike.
    const [steady, excited] = [0, size].map((each) => flown(platform, input, each));
    const { linearModel } = analyse(given, {
      airspeedMps: AIRSPEED_MPS,
      airDensityKgpm3: airDensityKgpm3(steady.heightM),
      loading,
    });
    const linear = predicted(linearModel, input, size);
    for (const state of moved) {
      const i = linearModel.states.indexOf(state);
      const response = excited.states.map((states, row) => states[i] - steady.states[row][i]);
      const miss = max(response, (value, row) => Math.abs(value - linear[row][i])) / max(response, Math.abs);
      expect(miss, state).toBeLessThan(0.03);
    }
  },
);

test('each motor of a twin has an input of its own, and so has the flap', () => {
  const { inputs, states, B } = analyse(TWIN).linearModel;
  expect(inputs).toEqual(['propeller', 'propeller_right', 'aileron', 'elevator', 'rudder', 'flap']);
  const [left, right] = B[states.indexOf('r')];
  expect(left).toBeGreaterThan(0);
  expect(right).toBeCloseTo(-left, 8);
  expect(B[states.indexOf('w')][5]).toBeLessThan(0);
});

import { describe, expect, it } from 'vitest';
import { moved, offsetNedM } from '../../../src/earth/wgs84.js';
import { interpolated3 } from '../../../src/flight/series.js';
import { positionAt } from '../../../src/flight/track.js';
import { seededRandom } from '../../../src/math/random.js';
import { minus, norm, plus } from '../../../src/math/vector.js';
import { Navigator, replay } from '../../../src/index.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';

const platform = { ...DEMO_PLATFORM, coefficientMode: 'fixed' };
const { flight, truth } = simulateFlight(DEMO_PLATFORM, {
  durationS: 170,
  imuRateHz: 50,
  ppk: false,
  windNedMps: [3, -2, 0],
  route: 'mapping',
});
const [LOST_S, FAULT_S, BACK_S] = [70, 90, 150];

/** GNSS is lost for 80 s, and `spoil` has its way with each sample from `FAULT_S` on. */
function fly(spoil = (sample) => sample, { lostS = LOST_S, filter } = {}) {
  const [events, solutions] = [[], []];
  const navigator = new Navigator(platform, {
    filter,
    onEvent: (event) => event.source && events.push(event),
  });
  replay(flight, [0, 170], (given) => {
    const isLost = given.kind === 'gnss' && given.timeS >= lostS && given.timeS < BACK_S;
    const sample = isLost ? undefined : given.timeS >= FAULT_S ? spoil(given) : given;
    if (sample) solutions.push(...navigator.push(sample));
  });
  const errorNedM = ({ timeS, position }) => offsetNedM(positionAt(truth, timeS), position);
  const late = solutions.filter(({ timeS }) => timeS > LOST_S);
  return {
    events,
    solutions,
    told: (kind, source) => events.find((each) => each.kind === kind && source.test(each.source))?.timeS,
    largestM: Math.max(...late.map((each) => norm(errorNedM(each)))),
    sigmas: Math.max(
      ...late.flatMap((each) => errorNedM(each).map((m, i) => Math.abs(m) / each.positionSigmaNedM[i])),
    ),
    lastM: norm(errorNedM(solutions.at(-1))),
  };
}
const of = (kind, change) => (sample) => (sample.kind === kind ? change(sample) : sample);
const clean = fly();

function expectHeld(run, factor = 2) {
  expect(run.sigmas).toBeLessThan(3.5);
  expect(run.largestM).toBeLessThan(factor * Math.max(clean.largestM, 30));
  expect(run.lastM).toBeLessThan(8);
}

describe('a navigator', () => {
  it('names no source of a sound flight, and takes the fixes back at once', () => {
    expect(clean.events).toEqual([]);
    expectHeld(clean);
    const at = (timeS) => clean.solutions.find((each) => each.timeS > timeS);
    expect(at(149).health).toEqual({ state: 'sound', setAside: [], withoutGnssS: expect.closeTo(80, 0) });
    expect(at(152).health.withoutGnssS).toBeLessThan(1.1);
    expect(at(169).resets).toBe(0);
  });

  it('gives the air data within their σ', () => {
    const ratios = clean.solutions
      .filter(({ timeS }) => timeS > 30)
      .map(({ timeS, air }) => {
        const [velocity, wind] = [truth.velocityNedMps, truth.windNedMps].map((each) =>
          interpolated3(truth.timeS, each, timeS),
        );
        return Math.abs(air.airspeedMps.value - norm(minus(velocity, wind))) / air.airspeedMps.sigma;
      });
    expect(ratios.filter((ratio) => ratio < 3).length / ratios.length).toBeGreaterThan(0.95);
    const { angleOfAttackRad, sideslipRad } = clean.solutions.at(-1).air;
    for (const { value, sigma } of [angleOfAttackRad, sideslipRad]) {
      expect(Math.abs(value)).toBeLessThan(0.2);
      expect(sigma).toBeLessThan(0.03);
    }
  });

  it("learns a step of the IMU's biases in an outage", () => {
    const run = fly(
      of('imu', (sample) => ({ ...sample, angularRateRadps: plus(sample.angularRateRadps, [0, 0.012, 0]) })),
    );
    expect(run.told('reset', /gyro y|accelerometer x/) - FAULT_S).toBeLessThan(15);
    expect(run.solutions.find(({ timeS }) => timeS > BACK_S - 1).resets).toBe(1);
    expectHeld(run, 3);
  });

  it('flies on the model while an accelerometer shakes, and then takes it back', () => {
    const random = seededRandom(2);
    const shake = ({ timeS }) => (timeS < FAULT_S + 30 ? 3 + 6 * random.normal() : 0);
    const run = fly(
      of('imu', (sample) => ({
        ...sample,
        specificForceMps2: plus(sample.specificForceMps2, [0, 0, shake(sample)]),
      })),
    );
    expect(run.events.map(({ kind, source }) => `${kind} ${source}`)).toEqual([
      'set-aside accelerometer z',
      'taken-back accelerometer z',
    ]);
    expect(run.solutions.find(({ timeS }) => timeS > FAULT_S + 5).health.state).toBe('degraded');
    expectHeld(run);
  });

  it('sets a blocked pitot aside', () => {
    const run = fly(of('airspeed', (sample) => ({ ...sample, speedMps: 0.75 * sample.speedMps })));
    expect(run.told('set-aside', /airspeed/) - FAULT_S).toBeLessThan(3);
    expectHeld(run);
  });

  const jam = (sample) => {
    const random = seededRandom(Math.floor(sample.timeS / 10));
    const offBy = (size) => [size * random.normal(), size * random.normal(), 0];
    const fix = {
      ...sample,
      ...moved(sample, offBy(100)),
      velocityNedMps: plus(sample.velocityNedMps, offBy(7)),
    };
    return sample.timeS % 10 < 2 ? fix : undefined;
  };
  const walkOff = (sample) => ({ ...sample, ...moved(sample, [0, 4 * (sample.timeS - FAULT_S), 0]) });

  it.each([
    ['jammed', jam, 'vdm'],
    ['sliding', walkOff, 'vdm'],
    ['sliding', walkOff, 'dead-reckoning'],
  ])('never goes over to %s fixes (%#)', (_, spoil, filter) => {
    const run = fly(
      of('gnss', (sample) =>
        sample.timeS < BACK_S ? spoil(sample) : sample.timeS > BACK_S + 4 ? sample : undefined,
      ),
      { lostS: Infinity, filter },
    );
    expect(run.told('set-aside', /gnss/) - FAULT_S).toBeLessThan(15);
    expect(run.told('reset', /gnss/)).toBeUndefined();
    expect(run.told('taken-back', /gnss/) - BACK_S).toBeLessThan(12);
    expect(run.largestM).toBeLessThan(2 * Math.max(clean.largestM, 30));
    expect(run.lastM).toBeLessThan(8);
  });

  // The log then shows a command that the aircraft does not follow.
  const [throttle, aileron] = ['propeller', 'aileron'].map(
    (name) => Object.keys(platform.actuators[name].channels)[0],
  );
  it.each([
    ['a motor that does not answer', throttle, 400],
    ['a lost surface', aileron, 150],
  ])('sets the model aside for %s', (_, channel, shift) => {
    const run = fly(
      of('command', (sample) =>
        sample.channel === channel ? { ...sample, value: sample.value + shift } : sample,
      ),
    );
    expect(run.told('set-aside', /model/) - FAULT_S).toBeLessThan(8);
    // The compass is corrected by the throttle, so it is rightly doubted too.
    expect(run.events.filter(({ source }) => !/model|mag/.test(source))).toEqual([]);
    expectHeld(run, 3);
  });

  it('is a dead reckoning without its model', () => {
    const silent = of('command', () => undefined);
    const [run, reckoned] = [fly(silent), fly(silent, { filter: 'dead-reckoning' })];
    expect(run.solutions.at(-1).filter).toBe('ins');
    expect(run.largestM).toBeLessThan(1.5 * Math.max(reckoned.largestM, 30));
    const sigmaM = ({ solutions }) => solutions.find(({ timeS }) => timeS > BACK_S - 1).positionSigmaNedM[0];
    expect(sigmaM(run)).toBeLessThan(1.3 * sigmaM(reckoned));
  });
});

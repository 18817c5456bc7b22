import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { positionAt } from '../../src/flight/track.js';
import { compose, inverse, toRotationVector } from '../../src/math/rotation.js';
import { LogReplay } from '../../src/replay/log-replay.js';
import { navigate } from '../../src/replay/navigate.js';
import { Navigator } from '../../src/navigation/navigator.js';
import { replay } from '../../src/navigation/input/samples.js';
import { shortCase } from '../support/simulated-case.js';
import { withoutRows } from '../support/track-errors.js';

const { platform, simulations } = shortCase({ durationS: 60, ppk: false });
const [{ flight, truth }] = simulations;
const clean = [];
replay(flight, [-Infinity, Infinity], (sample) => clean.push(sample));

function run(samples, options = {}, aircraft = platform) {
  const events = [];
  const navigator = new Navigator(aircraft, { ...options, onEvent: (event) => events.push(event) });
  const batches = samples.map((sample) => navigator.push(sample));
  const solutions = [...batches.flat(), ...navigator.finish()];
  const said = Object.fromEntries(navigator.findings().map(({ code, message }) => [code, message]));
  return { solutions, batches, events, said };
}
const sound = run(clean);
const errorM = ({ timeS, position }, shiftS = 0) =>
  Math.hypot(...offsetNedM(positionAt(truth, timeS - shiftS), position));
const numbersIn = (value) =>
  typeof value === 'object'
    ? Object.values(value).flatMap(numbersIn)
    : typeof value === 'number'
      ? [value]
      : [];
const restamped = (change) => clean.map((sample) => ({ ...sample, timeS: change(sample.timeS) }));
const changed = (kind, change) =>
  clean.map((sample) => (sample.kind === kind ? { ...sample, ...change(sample) } : sample));

describe('bad samples', () => {
  it('are not found in a sound flight', () => expect(sound.said).toEqual({}));

  it('leave no NaN, whatever their values, stamps and order, and the navigator gets back on track', () => {
    const junk = fc.oneof(
      fc.constantFrom(NaN, Infinity, -1e300, undefined, null, 'x', [], 0),
      fc.double({ min: -90, max: 90 }),
    );
    const spoilers = fc.oneof(
      fc.tuple(fc.nat(), junk).map(([pick, value]) => (sample) => {
        const key = Object.keys(sample).at(pick % Object.keys(sample).length);
        return [
          {
            ...sample,
            [key]: Array.isArray(sample[key]) && pick % 3 ? sample[key].with(pick % 3, value) : value,
          },
        ];
      }),
      fc
        .constantFrom(0.2, 5, -5, 30, 1e8, -1e8)
        .map((byS) => (sample) => [{ ...sample, timeS: sample.timeS + byS }]),
      fc.constantFrom(
        () => [],
        () => [null],
        (sample) => [sample, sample],
      ),
      fc.integer({ min: -900, max: 900 }).map((by) => (sample, at) => [clean.at(at + by), sample]),
    );
    const bursts = fc.tuple(
      fc.nat(Math.floor(clean.length / 2)),
      fc.constantFrom(1, 1, 3, 20, 300),
      spoilers,
    );
    fc.assert(
      fc.property(fc.array(bursts, { minLength: 5, maxLength: 30, size: 'max' }), (all) => {
        const { solutions } = run(
          clean.flatMap(
            (sample, at) =>
              all.find(([from, count]) => at >= from && at < from + count)?.[2](sample, at) ?? [sample],
          ),
        );
        expect(numbersIn(solutions).every(Number.isFinite)).toBe(true);
        expect(solutions.at(-1).timeS).toBeCloseTo(60, 0);
        expect(errorM(solutions.at(-1))).toBeLessThan(10);
      }),
      { seed: 1, numRuns: 15, endOnFailure: true },
    );
  });

  it('are counted, and change nothing', () => {
    const baro = clean.find(({ kind, timeS }) => kind === 'baro' && timeS > 20);
    const extra = [baro, { ...baro, altitudeM: NaN }, { ...baro, timeS: 25 }, { ...baro, timeS: 1e9 }];
    const { solutions, said } = run(clean.toSpliced(clean.indexOf(baro) + 1, 0, ...extra));
    expect(solutions).toEqual(sound.solutions);
    expect(said).toEqual({
      'bad-samples': expect.stringContaining('1 of baro'),
      'mistimed-samples': expect.stringContaining('2 of baro'),
      'unordered-samples': expect.stringContaining('1 of baro'),
    });
  });
});

describe('the clock', () => {
  it('is counted on over a wrap', () => {
    const wrapS = 2 ** 32 / 1e6;
    const { solutions, said } = run(restamped((timeS) => (timeS + wrapS - 30) % wrapS));
    expect(said).toEqual({});
    expect(errorM(solutions.at(-1), wrapS - 30)).toBeCloseTo(errorM(sound.solutions.at(-1)), 1);
  });

  it.each([
    ['clock', -30],
    ['silence', 5 * 3600],
  ])('restarts the navigator for its %s', (cause, shiftS) => {
    const { solutions, events, said } = run(restamped((timeS) => (timeS < 30 ? timeS : timeS + shiftS)));
    expect(events.filter(({ kind }) => kind === 'restarted')).toMatchObject([{ cause }]);
    expect(said).toHaveProperty('navigator-restarted');
    expect(solutions.length).toBeLessThan(1.1 * sound.solutions.length);
    expect(errorM(solutions.at(-1), shiftS)).toBeLessThan(5);
  });

  it('crosses a shorter silence a little at a time', () => {
    const { batches, events } = run(clean.filter(({ timeS }) => timeS < 20 || timeS > 35));
    expect(events.map(({ kind }) => kind)).not.toContain('restarted');
    // The silence holds about 190 solutions, and an alignment 75.
    expect(Math.max(...batches.map(({ length }) => length))).toBeLessThan(100);
  });
});

it.each([
  [
    'channel-missing',
    /"elevator".*"pitch"/,
    changed('command', ({ channel }) => ({ channel: channel.replace('elevator', 'pitch') })),
  ],
  [
    'position-in-degrees',
    /degrees/,
    changed('gnss', (fix) => ({
      latitudeRad: fix.latitudeRad * 57.3,
      longitudeRad: fix.longitudeRad * 57.3,
    })),
  ],
  [
    'imu-in-g',
    /in g/,
    changed('imu', (imu) => ({ specificForceMps2: imu.specificForceMps2.map((each) => each / 9.81) })),
  ],
  ['imu-in-degrees', /deg/, changed('imu', () => ({ angularRateRadps: [20, 5, 10] }))],
  ['unknown-kind', /"gps"/, changed('gnss', () => ({ kind: 'gps' }))],
  ['missing-field', /altitudeM/, changed('baro', () => ({ altitudeM: undefined }))],
  ['other-clock', /"baro"/, changed('baro', ({ timeS }) => ({ timeS: timeS + 1e9 }))],
])('names the mistake %s within seconds', (code, words, samples) => {
  const { events, said } = run(samples.slice(0, samples.length / 15));
  expect(events.filter(({ kind }) => kind === 'miswired')).toMatchObject([{ finding: { code } }]);
  expect(said[code]).toMatch(words);
});

it('lists what its platform needs', () => {
  const { needs } = new Navigator(platform);
  expect(needs).toContainEqual({ kind: 'airspeed', unit: 'm/s' });
  expect(needs.flatMap(({ channel }) => channel ?? []).sort()).toEqual([...flight.commands.keys()].sort());
});

it("converts samples to the calibration's settings", () => {
  const loggedWith = { system: 'ardupilot', airspeedSetting: 2 };
  const faster = changed('airspeed', ({ speedMps }) => ({ speedMps: 2 * speedMps }));
  expect(run(faster, { settings: { airspeedSetting: 8 } }, { ...platform, loggedWith }).solutions).toEqual(
    sound.solutions,
  );
});

it('predicts to the present and beyond, within its σ', () => {
  const navigator = new Navigator(platform);
  expect(navigator.predict()).toBeUndefined();
  const wanted = sound.solutions.filter(({ timeS }, row) => timeS > 15 && timeS < 55 && row % 20 === 0);
  let latest;
  for (const sample of clean) {
    latest = navigator.push(sample).at(-1) ?? latest;
    if (!(sample.kind === 'imu' && sample.timeS >= wanted[0]?.timeS)) continue;
    const later = wanted.shift();
    expect(navigator.predict().timeS).toBe(sample.timeS);
    const [now, ahead] = [later.timeS, later.timeS + 2].map((timeS) => navigator.predict(timeS));
    expect(Math.hypot(...offsetNedM(later.position, latest.position))).toBeGreaterThan(1.5);
    expect(Math.hypot(...offsetNedM(later.position, now.position))).toBeLessThan(1);
    expect(
      Math.hypot(...toRotationVector(compose(inverse(later.nedFromBody), now.nedFromBody))),
    ).toBeLessThan(0.02);
    expect(now.positionSigmaNedM[0]).toBeGreaterThan(latest.positionSigmaNedM[0]);
    expect(errorM(ahead)).toBeLessThan(3 * ahead.positionSigmaNedM[0]);
  }
  expect(wanted).toEqual([]);
});

it.each([12.3, 27, 44.4])('gives the same track up to a cut of the log at %d s, also in step 4', (cutS) => {
  const { timeS } = flight.commands.get('elevator');
  const flaps = { timeS, values: timeS.map((atS) => (atS < 8 ? 1800 : 1100)) };
  const aircraft = { ...platform, restingChannels: { ch6: [1030, 1170] } };
  const upTo = (endS) => {
    const cut = (stream) => withoutRows(stream, (atS) => atS > endS);
    const streams = ['imu', 'gnss', 'baro', 'airspeed'].map((name) => [name, cut(flight[name])]);
    const commands = new Map(
      [...flight.commands, ['ch6', flaps]].map(([name, series]) => [name, cut(series)]),
    );
    const log = { ...flight, ...Object.fromEntries(streams), commands };
    // The last solutions wait for late fixes.
    const isBefore = (atS) => atS < cutS - 0.5;
    const track = navigate(aircraft, log);
    const replayed = new LogReplay(aircraft, { log, flownS: [0, endS] }).run('vdm', [99, 99], {
      after: ({ active }) => steps.push(active.solution()),
    });
    expect(replayed).toEqual([]);
    const byTime = new Map(steps.splice(0).map(({ timeS, position }) => [timeS, position.latitudeRad]));
    const rows = [...track.timeS.keys()].filter((row) => isBefore(track.timeS[row]));
    const late = rows.filter((row) => track.timeS[row] > 7);
    expect(late.map((row) => byTime.get(track.timeS[row]))).toEqual(
      late.map((row) => track.latitudeRad[row]),
    );
    return rows.map((row) => track.latitudeRad[row]);
  };
  const steps = [];
  expect(upTo(cutS)).toEqual(upTo(60));
});

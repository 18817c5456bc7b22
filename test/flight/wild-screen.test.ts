import fc from 'fast-check';
import { expect, test } from 'vitest';
import { screened } from '../../src/flight/screened-log.js';
import { navigate } from '../../src/replay/navigate.js';
import { Navigator } from '../../src/navigation/navigator.js';
import { SampleScreen } from '../../src/navigation/input/sample-screen.js';
import { replay } from '../../src/navigation/input/samples.js';
import { referencesOf } from '../support/calibrate-case.js';
import { airDataAs, all, channelAs, gnssAs, imuAs, wildEvery } from '../support/faults.js';
import { shortCase } from '../support/simulated-case.js';
import { largestErrorM } from '../support/track-errors.js';

const made = shortCase({ durationS: 70, compass: true });
const [{ flight: simulated }] = made.flights;
const { timeS } = simulated.baro;
const clean = { ...simulated, supplyV: { timeS, values: timeS.map((atS) => 16 - atS / 100) } };

const onAxis = (axis, change) => (reading) => reading.with(axis, change(reading[axis]));
const spoilt = all(
  imuAs('gyro', onAxis(0, wildEvery(1001, -30, 30))),
  imuAs('accelerometer', onAxis(2, wildEvery(1303, -150, 150))),
  airDataAs('baro', wildEvery(151, 0, 4200)),
  airDataAs('airspeed', wildEvery(131, 0, 90)),
  channelAs('elevator', wildEvery(1103, 0, 65535)),
  gnssAs(({ latitudeRad }) => ({ latitudeRad: latitudeRad.with(30, 0) })),
  ({ ppk, mag, supplyV, ...others }) => ({
    ...others,
    ppk: { ...ppk, velocityNedMps: ppk.velocityNedMps.with(1, ppk.velocityNedMps[1].with(90, 300)) },
    mag: { ...mag, fieldUt: mag.fieldUt.with(2, mag.fieldUt[2].with(200, 800)) },
    supplyV: { timeS, values: supplyV.values.with(300, 0) },
  }),
)(clean);

const WHOLE = [-Infinity, Infinity];
const channelLog = (times, values) => ({
  source: 'log',
  commands: new Map([['servo', { timeS: Float64Array.from(times), values: Float64Array.from(values) }]]),
  findings: [],
});

function samplesOf(log, live = false) {
  const samples = [];
  const screen = new SampleScreen((sample) => samples.push(sample));
  replay(log, WHOLE, (sample) => (live ? screen.push(sample) : samples.push(sample)));
  screen.finish();
  return samples;
}

test('a sound flight loses nothing', () => {
  expect(screened(clean).wildSamples).toEqual([]);
  expect(screened(clean).imu).toBe(clean.imu);
});

test('the wild samples of every stream are dropped and counted, once', () => {
  const sound = screened(spoilt);
  expect(sound.wildSamples).toMatchObject([{ severity: 'warning', code: 'wild-samples' }]);
  expect(sound.wildSamples[0].message).toBe(
    'Dropped 21 single wild samples: 1 of GNSS, 1 of PPK, 5 of the IMU, 4 of the barometer, 5 of the pitot, 1 of the compass, 3 of channel elevator and 1 of channel battery_v.',
  );
  const original = new Set(samplesOf(clean).map((sample) => JSON.stringify(sample)));
  expect(samplesOf(sound).filter((sample) => !original.has(JSON.stringify(sample)))).toEqual([]);
  expect(screened({ ...sound }).wildSamples).toBe(sound.wildSamples);
});

test('live samples lose the same, and keep their order', () => {
  expect(JSON.stringify(samplesOf(spoilt, true))).toBe(JSON.stringify(samplesOf(screened(spoilt))));
});

test('steps of a command stay, at any rate and also where only changes are logged', () => {
  const holds = fc.array(fc.tuple(fc.integer({ min: 0, max: 2000 }), fc.integer({ min: 2, max: 9 })));
  fc.assert(
    fc.property(holds, fc.constantFrom(0.02, 0.1, 1), (levels, periodS) => {
      const values = levels.flatMap(([level, rows]) => Array(periodS < 1 ? rows : 1).fill(level));
      const log = channelLog(
        values.map((_, row) => row * periodS),
        values,
      );
      expect(screened(log).wildSamples).toEqual([]);
      expect(samplesOf(log, true).map(({ value }) => value)).toEqual(values);
    }),
    { seed: 1 },
  );
});

test('step 2 keeps the air sensors, and reports the count', () => {
  const { platform, findings } = referencesOf({ ...made, flights: [{ ...made.flights[0], flight: spoilt }] });
  expect([platform.sensors.baro.use, platform.sensors.airspeed.use]).toEqual([true, true]);
  expect(findings.filter(({ severity }) => severity !== 'note')).toMatchObject([
    { code: 'wild-samples', flight: 'calibration' },
  ]);
});

test('both navigators stray as on the sound flight, and report the count', () => {
  const outageS = [40, 70];
  const findings = [];
  const [cleanM, spoiltM] = [clean, spoilt].map((log) =>
    largestErrorM(
      navigate(made.platform, log, { outageS, onFinding: (each) => findings.push(each) }),
      made.simulations[0].truth,
      outageS,
    ),
  );
  expect(Math.abs(spoiltM - cleanM)).toBeLessThan(1);
  const navigator = new Navigator(made.platform);
  replay(spoilt, WHOLE, (sample) => navigator.push(sample));
  for (const said of [findings, navigator.findings()])
    expect(said.filter(({ code }) => code === 'wild-samples')).toHaveLength(1);
});

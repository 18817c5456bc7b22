import { deviation, extent, max, mean } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  EARTH_RATE_RADPS,
  gravityMps2,
  offsetNedM,
  primeVerticalRadiusM,
  ECCENTRICITY_SQUARED,
} from '../../src/earth/wgs84.js';
import { pearson } from '../../src/fit/correlation.js';
import { rowOf } from '../../src/flight/series.js';
import { nedFromBodyAt, positionAt, positionOf } from '../../src/flight/track.js';
import {
  compose,
  fromEuler,
  fromRotationVector,
  inverse,
  rotate,
  toRotationVector,
} from '../../src/math/rotation.js';
import { cross, DEGREE, minus, norm, plus, scaled } from '../../src/math/vector.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { DEFAULT_SCENARIO } from '../../src/simulate/scenario.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { equipped } from '../support/equipped.js';
import { randomCase } from '../support/random-airframe.js';
import { withCoefficients } from '../support/with-coefficients.js';

const { imu, gnss, baro, airspeed } = DEMO_PLATFORM.sensors;
const perfect = { whiteDensity: [0, 0, 0], biasSigma: 0, randomWalkDensity: 0, markovSigma: 0 };
const PERFECT = {
  imu: { ...imu, accelerometer: { ...imu.accelerometer, ...perfect }, gyro: { ...imu.gyro, ...perfect } },
  gnss: {
    ...gnss,
    sigmaHorizontalM: 0,
    sigmaVerticalM: 0,
    sigmaVelocityHorizontalMps: 0,
    sigmaVelocityVerticalMps: 0,
  },
  baro: { ...baro, noiseSigma: 0, biasDriftDensity: 0 },
  airspeed: { ...airspeed, noiseSigma: 0, biasDriftDensity: 0 },
};
const flown = (sensors, scenario = {}) =>
  simulateFlight({ ...DEMO_PLATFORM, sensors: { ...PERFECT, ...sensors } }, { durationS: 30, ...scenario });

describe('physics', () => {
  test('at rest the IMU reads gravity and the turning of the Earth, then the aircraft climbs away', () => {
    const { flight, truth } = flown({}, { groundS: 5 });
    const { latitudeRad, heightM } = DEFAULT_SCENARIO.site;
    expect(norm(rowOf(flight.imu.specificForceMps2, 400))).toBeCloseTo(gravityMps2(latitudeRad, heightM), 7);
    expect(norm(rowOf(flight.imu.angularRateRadps, 400))).toBeCloseTo(EARTH_RATE_RADPS, 10);
    expect(norm(offsetNedM(DEFAULT_SCENARIO.site, positionOf(truth, 499)))).toBeLessThan(1e-6);
    expect(truth.airborneS).toEqual([8, 38]);
    expect(truth.heightM.at(-1) - heightM).toBeGreaterThan(50);
  });

  test('a strapdown integration in inertial axes retraces the flight from an offset, turned IMU', () => {
    const mounting = { leverArmBodyM: [0.3, -0.1, 0.05], boresightRad: [0.4, -0.2, 2] };
    const { flight, truth } = flown(
      { imu: { ...PERFECT.imu, ...mounting } },
      { imuRateHz: 400, windNedMps: [2, -3, 0] },
    );
    const earthRate = [0, 0, EARTH_RATE_RADPS];
    const inertial = (row) => {
      const { latitudeRad, longitudeRad, heightM } = positionOf(truth, row);
      const angleRad = longitudeRad + EARTH_RATE_RADPS * truth.timeS[row];
      const radiusM = primeVerticalRadiusM(latitudeRad);
      const acrossM = (radiusM + heightM) * Math.cos(latitudeRad);
      const centreM = [
        acrossM * Math.cos(angleRad),
        acrossM * Math.sin(angleRad),
        (radiusM * (1 - ECCENTRICITY_SQUARED) + heightM) * Math.sin(latitudeRad),
      ];
      const fromNed = fromEuler([0, -latitudeRad - Math.PI / 2, angleRad]);
      const fromBody = compose(fromNed, fromEuler(rowOf(truth.eulerRad, row)));
      const swingMps = rotate(fromBody, cross(rowOf(truth.rateBodyRadps, row), mounting.leverArmBodyM));
      return {
        positionM: plus(centreM, rotate(fromBody, mounting.leverArmBodyM)),
        velocityMps: plus(
          plus(rotate(fromNed, rowOf(truth.velocityNedMps, row)), cross(earthRate, centreM)),
          swingMps,
        ),
        fromImu: compose(fromBody, fromEuler(mounting.boresightRad)),
        gravitationMps2: plus(
          rotate(fromNed, [0, 0, gravityMps2(latitudeRad, heightM)]),
          cross(earthRate, cross(earthRate, centreM)),
        ),
      };
    };
    let { positionM, velocityMps, fromImu } = inertial(0);
    const acceleration = (row) =>
      plus(rotate(fromImu, rowOf(flight.imu.specificForceMps2, row)), inertial(row).gravitationMps2);
    const [last, halfStepS] = [truth.timeS.length - 1, 1 / 800];
    for (let row = 0; row < last; row++) {
      velocityMps = plus(velocityMps, scaled(acceleration(row), halfStepS));
      positionM = plus(positionM, scaled(velocityMps, 2 * halfStepS));
      const rates = plus(
        rowOf(flight.imu.angularRateRadps, row),
        rowOf(flight.imu.angularRateRadps, row + 1),
      );
      fromImu = compose(fromImu, fromRotationVector(scaled(rates, halfStepS)));
      velocityMps = plus(velocityMps, scaled(acceleration(row + 1), halfStepS));
    }
    // Leaving out the Earth's rate would cost 2 mrad and metres.
    expect(norm(toRotationVector(compose(inverse(fromImu), inertial(last).fromImu)))).toBeLessThan(2e-5);
    expect(norm(minus(positionM, inertial(last).positionM))).toBeLessThan(0.05);
  });
});

test('a gust that reaches the wing before the tail acts as a pitch rate', () => {
  const [point, long] = [0, 1].map((share) => {
    const processNoise = {
      ...DEMO_PLATFORM.processNoise,
      windDriftVertical: 0,
      gustHorizontalMps: 0,
      windDriftHorizontal: 0,
      gustGradientShare: [share, 0],
    };
    return simulateFlight({ ...DEMO_PLATFORM, processNoise }, { durationS: 1, cruiseMps: 17, seed: 5 }).truth;
  });
  const rateRadps = ((long.windNedMps[2][1] - long.windNedMps[2][0]) * 100) / 17;
  const dampingPerS = (0.25 * 1.16 * 17 * 0.42 * 0.24 ** 2 * -12.5) / 0.22;
  const added = long.angularAccelerationBodyRadps2[1][0] - point.angularAccelerationBodyRadps2[1][0];
  expect(added / (dampingPerS * rateRadps)).toBeCloseTo(1, 1);
});

describe('sensors', () => {
  test("a barometer's passing error has its σ", () => {
    const [steady, passing] = [0, 2].map(
      (markovSigmaM) =>
        flown({ baro: { ...PERFECT.baro, markovSigmaM, markovTimeS: 0.1 } }).flight.baro.altitudeM,
    );
    expect(deviation(passing, (value, row) => value - steady[row])).toBeCloseTo(2, 0);
  });

  test('a fix gives the antenna as it was a delay ago, and PPK as it is', () => {
    const { flight, truth } = flown({ gnss: { ...PERFECT.gnss, delayS: 0.2 } });
    const armM = (stream, row, atS) =>
      rotate(inverse(nedFromBodyAt(truth, atS)), offsetNedM(positionAt(truth, atS), positionOf(stream, row)));
    expect(norm(minus(armM(flight.gnss, 9, flight.gnss.timeS[9] - 0.2), gnss.leverArmBodyM))).toBeLessThan(
      1e-6,
    );
    const forwardM = Array.from(flight.ppk.timeS, (atS, row) => armM(flight.ppk, row, atS)[0]);
    expect(mean(forwardM)).toBeCloseTo(gnss.leverArmBodyM[0], 2);
    expect(deviation(forwardM)).toBeCloseTo(0.03, 2);
  });

  test('air data have their scale, bias, lever-arm and boresight', () => {
    const { flight, truth } = flown({
      baro: { ...PERFECT.baro, leverArmBodyM: [1, 0, 0] },
      airspeed: { ...PERFECT.airspeed, boresightRad: [90 * DEGREE, 0], leverArmBodyM: [0.5, 0, 0] },
    });
    const row = 1950;
    expect(flight.baro.altitudeM[row / 10]).toBeCloseTo(
      1.02 * (truth.heightM[row] + Math.sin(truth.eulerRad[1][row])) - 24,
      6,
    );
    const airMps = rotate(
      inverse(fromEuler(rowOf(truth.eulerRad, row))),
      minus(rowOf(truth.velocityNedMps, row), rowOf(truth.windNedMps, row)),
    );
    expect(flight.airspeed.speedMps[row / 10]).toBeCloseTo(
      0.96 * (airMps[1] + 0.5 * truth.rateBodyRadps[2][row]) + 0.5,
      6,
    );
  });

  test('a gyro reads its scale matrix times the truth, plus the bias reported and white noise', () => {
    const scaleMatrix = [
      [1.02, 0.01, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const { flight, truth, gyroBiasRadps } = flown({ imu: { ...imu, gyro: { ...imu.gyro, scaleMatrix } } });
    const [p, q] = truth.rateBodyRadps;
    const noise = flight.imu.angularRateRadps[0].map(
      (read, row) => read - 1.02 * p[row] - 0.01 * q[row] - gyroBiasRadps[0][row],
    );
    expect(deviation(noise) / (2e-4 * Math.sqrt(100))).toBeCloseTo(1, 1);
    expect(Math.abs(mean(noise))).toBeLessThan(1.5e-4);
  });

  test('the seed alone decides, and sensors do not change the flight', () => {
    const fly = (seed) => simulateFlight(DEMO_PLATFORM, { durationS: 10, seed });
    expect(fly(3).flight.gnss).toEqual(fly(3).flight.gnss);
    expect(fly(4).truth.heightM).not.toEqual(fly(3).truth.heightM);
    expect(flown({}, { durationS: 10, seed: 3 }).truth.heightM).toEqual(fly(3).truth.heightM);
  });
});

describe('autopilot', () => {
  test('it flies any plausible airframe through turns both ways, climbs and changes of speed', () => {
    fc.assert(
      fc.property(fc.nat(10_000), (seed) => {
        const { truth, flight } = randomCase(seed, {
          evaluation: false,
          durationS: 80,
          ppk: false,
          imuRateHz: 50,
        }).simulations[0];
        const [leftRad, rightRad] = extent(truth.eulerRad[0]);
        expect([leftRad < -0.5, rightRad > 0.5, max(truth.eulerRad[0], Math.abs) < 1.3]).toEqual([
          true,
          true,
          true,
        ]);
        const [lowM, highM] = extent(truth.heightM);
        expect([highM - lowM > 8, highM - lowM < 60]).toEqual([true, true]);
        for (const { values } of flight.commands.values()) expect(deviation(values)).toBeGreaterThan(5);
      }),
      { seed: 1, numRuns: 12 },
    );
  });

  test('it follows waypoints in a crosswind', () => {
    const route = [
      { northM: 600, eastM: 0, upM: 80 },
      { northM: 600, eastM: 900, upM: 110, airspeedMps: 20 },
    ];
    const { truth } = simulateFlight(DEMO_PLATFORM, { route, durationS: 70, windNedMps: [3, 3, 0] });
    const last = truth.timeS.length - 1;
    const [northM, , downM] = offsetNedM(DEFAULT_SCENARIO.site, positionOf(truth, last));
    expect(Math.hypot(northM - 600, downM + 110)).toBeLessThan(4);
    const speedsMps = truth.timeS.map((_, row) =>
      norm(minus(rowOf(truth.velocityNedMps, row), rowOf(truth.windNedMps, row))),
    );
    expect(mean(speedsMps.slice(-2000))).toBeCloseTo(20, 0);
  });

  test.each([
    [withCoefficients(DEMO_PLATFORM, { CMy_elevator: 0 }), {}, /no working elevator/],
    [DEMO_PLATFORM, { cruiseMps: 4 }, /cannot fly level at 4.0/],
    [DEMO_PLATFORM, { windNedMps: [0, 20, 0] }, /wind is too strong/],
    [withCoefficients(DEMO_PLATFORM, { CMz_beta: -0.2 }), {}, /out of control/],
  ])('it says why it cannot fly (%#)', (platform, scenario, message) => {
    expect(() => simulateFlight(platform, { durationS: 30, ...scenario })).toThrow(message);
  });
});

describe('the calibration route of a twin with flaps and spoilers', () => {
  const platform = equipped(DEMO_PLATFORM, { twin: true, rudder: false, flap: 'own', spoiler: true });
  const { flight, truth } = simulateFlight(platform, { durationS: 145, imuRateHz: 50, ppk: false });
  const pulses = (channel) => flight.commands.get(channel).values;

  test('holds each device in, half out and out, and keeps its height', () => {
    for (const device of ['flap', 'spoiler'])
      for (const pulseUs of [1100, 1500, 1900])
        expect(pulses(device).filter((each) => each === pulseUs).length / 50).toBeGreaterThan(20);
    const [lowM, highM] = extent(truth.heightM, (heightM) => heightM - DEFAULT_SCENARIO.site.heightM);
    expect([lowM > 80, highM < 125]).toEqual([true, true]);
  });

  test('yaws with the motors, and sets them against a yaw that it has not asked for', () => {
    const splitUs = pulses('throttle_left').map((leftUs, row) => leftUs - pulses('throttle_right')[row]);
    const during = (values, rateHz, fromS, toS) => Array.from(values.subarray(fromS * rateHz, toS * rateHz));
    expect(mean(during(splitUs, 50, 18, 19.5))).toBeGreaterThan(100);
    expect(mean(during(truth.angularAccelerationBodyRadps2[2], 100, 18.1, 18.4))).toBeGreaterThan(0.2);
    const unaskedRadps = splitUs.map(
      (_, row) =>
        truth.rateBodyRadps[2][2 * row] -
        (9.8 * Math.sin(truth.eulerRad[0][2 * row])) / norm(rowOf(truth.velocityNedMps, 2 * row)),
    );
    expect(pearson(during(splitUs, 50, 11, 18), during(unaskedRadps, 50, 11, 18))).toBeLessThan(-0.8);
  });
});

test('a loading makes the aircraft fly at a higher angle of attack', () => {
  const pitchRad = (loading) => flown({}, { durationS: 1, cruiseMps: 17, loading }).truth.eulerRad[1][0];
  const liftRad = (pitchRad({ massKg: 3.72 }) - pitchRad(undefined)) / 0.2;
  expect(liftRad).toBeCloseTo((3.1 * 9.81) / (0.5 * 1.17 * 17 ** 2 * 0.42 * 4.6), 2);
});

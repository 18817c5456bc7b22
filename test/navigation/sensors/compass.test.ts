import { describe, expect, it } from 'vitest';
import { overlaid } from '../../../src/model/given.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';
import { largestErrorM, rmsEulerErrorsDeg, withoutRows } from '../../support/track-errors.js';

// Two turns show the heading and the field, and then one long leg shows neither.
const route = [
  [250, 0],
  [250, 250],
  [0, 250],
  [-9000, 250],
].map(([northM, eastM]) => ({ northM, eastM, upM: 100 }));
const platform = overlaid(DEMO_PLATFORM, {
  sensors: { imu: { gyro: { randomWalkDensity: 2e-4 } } },
  processNoise: { slowGustMps: 0.1, windDriftHorizontal: 0.005 },
});
const scenario = { route, durationS: 190, imuRateHz: 50, ppk: false, windNedMps: [2, 3, 0] };
const { flight, truth } = simulateFlight(platform, scenario);
const outageS = [70, 190];

function run(log, options, used = platform) {
  const findings = [];
  const track = navigate(used, log, { outageS, onFinding: (each) => findings.push(each), ...options });
  const said = (code) => findings.find((each) => each.code === code)?.message;
  return {
    track,
    said,
    yawDeg: rmsEulerErrorsDeg(track, truth, [150, 190])[2],
    errorM: largestErrorM(track, truth, outageS),
  };
}

const withField = (change) => ({
  ...flight,
  mag: {
    ...flight.mag,
    fieldUt: flight.mag.fieldUt.map((column, axis) =>
      column.map((ut, row) => change(ut, axis, flight.mag.timeS[row])),
    ),
  },
});

describe('the compass in navigation', () => {
  it.each(['vdm', 'dead-reckoning'])('holds the heading of the %s filter on a long leg', (filter) => {
    const [aided, blind] = [run(flight, { filter }), run(flight, { filter, without: ['mag'] })];
    expect(aided.yawDeg).toBeLessThan(Math.min(1.5, blind.yawDeg / 2));
    expect(aided.errorM).toBeLessThan(blind.errorM);
  });

  it("finds another day's offsets by itself", () => {
    expect(run(withField((ut, axis) => ut + [4, -3, 2][axis])).yawDeg).toBeLessThan(1.5);
  });

  it('gates a disturbance, and says so', () => {
    const { yawDeg, said } = run(
      withField((ut, axis, atS) => ut + (axis === 1 && atS > 120 && atS < 124 ? 15 : 0)),
    );
    expect(yawDeg).toBeLessThan(1.5);
    expect(said('compass-disturbed')).toMatch(/other sources from 1(19|20).* far off were left out/);
  });

  it('is left out, with a note, where the platform has no calibration', () => {
    const uncalibrated = { ...platform, sensors: { ...platform.sensors, mag: undefined } };
    const { track, said } = run(flight, { filter: 'ins' }, uncalibrated);
    expect(track).toEqual(run(flight, { filter: 'ins', without: ['mag'] }).track);
    expect(said('compass-uncalibrated')).toBeDefined();
  });
});

describe('a real gap in GNSS', () => {
  it("is scored at the returning fix, beside the autopilot's position, which feeds nothing", () => {
    const gnss = withoutRows(flight.gnss, (atS) => atS > 70 && atS < 170);
    const onBoardTrack = { ...truth, latitudeRad: truth.latitudeRad.map((rad) => rad + 120 / 6.37e6) };
    const { track, said } = run({ ...flight, gnss, onBoardTrack }, { outageS: undefined });
    const [ownM, rivalM] = said('gap-error')
      .match(/[\d.]+(?= m\b)/g)
      .map(Number);
    expect(Math.abs(ownM - largestErrorM(track, truth, [169, 169.6]))).toBeLessThan(4);
    expect(Math.abs(rivalM - 120)).toBeLessThan(4);
    expect(track).toEqual(run({ ...flight, gnss }, { outageS: undefined }).track);
  });
});

describe('a log that was flown with other autopilot settings', () => {
  it('gives the track that the old settings would have given', () => {
    const matrix = [
      [1.1, 0.05, 0],
      [0.05, 0.9, 0],
      [0, 0, 1],
    ];
    const level = {
      matrix: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      offsetUt: [0, 0, 0],
    };
    const loggedWith = { system: 'ardupilot', airspeedSetting: 2, gnssLatencyS: 0.12, compass: level };
    const [x, y, z] = flight.mag.fieldUt;
    const changed = {
      ...flight,
      settings: {
        system: 'ardupilot',
        airspeedSetting: 2.42,
        gnssLatencyS: 0.2,
        compass: { matrix, offsetUt: [5, -8, 2] },
      },
      airspeed: { ...flight.airspeed, speedMps: flight.airspeed.speedMps.map((mps) => 1.1 * mps) },
      gnss: { ...flight.gnss, timeS: flight.gnss.timeS.map((atS) => atS - 0.08) },
      mag: {
        ...flight.mag,
        fieldUt: matrix.map((row, axis) =>
          x.map((_, i) => row[0] * x[i] + row[1] * y[i] + row[2] * z[i] + [5, -8, 2][axis]),
        ),
      },
    };
    const options = { outageS: [70.5, 190] };
    const converted = run(changed, options, { ...platform, loggedWith });
    expect(converted.errorM).toBeCloseTo(run(flight, options).errorM, 1);
    expect(converted.said('settings-converted')).toMatch(/airspeed ratio.*GNSS delay.*compass/);
  });
});

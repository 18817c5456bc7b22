import { mean } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { rowsIn } from '../../../src/flight/series.js';
import { overlaid } from '../../../src/model/given.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { errorBudget } from '../../../src/steps/4-outage/error-budget.js';
import { FlightRuns } from '../../../src/steps/4-outage/flight-runs.js';
import { referencesOf } from '../../support/calibrate-case.js';
import { simulatedCase } from '../../support/simulated-case.js';
import { positionErrorNedM } from '../../support/track-errors.js';

const outageS = [80, 200];
const platform = overlaid(DEMO_PLATFORM, {
  sensors: { mag: { use: false } },
  processNoise: { slowGustMps: 0.2 },
});
const scenario = { route: 'mapping', durationS: 200, imuRateHz: 50, windNedMps: [3, -2, 0], seed: 5 };

/** How far the true wind carried the aircraft beyond what its mean before the outage would have. */
function carriedM({ timeS, windNedMps }) {
  const meanIn = (column, spanS) => mean(column.subarray(...rowsIn({ timeS }, spanS)));
  const [north, east] = windNedMps.map((column) => meanIn(column, outageS) - meanIn(column, [40, 80]));
  return 120 * Math.hypot(north, east);
}

function budgetOf(changes, spoil = (flight) => flight) {
  const made = simulatedCase(platform, [{ ...scenario, ...changes }]);
  const input = { ...made.flights[0], flight: spoil(made.flights[0].flight) };
  const [reference] = referencesOf({ ...made, flights: [input] }).flights;
  const runs = new FlightRuns({ platform, flights: [{ reference, input, cutsS: [], gaps: [] }] });
  const budget = errorBudget(
    reference.track,
    runs.withGnss(0).winds,
    runs.vdmOutage(0, outageS).solutions,
    outageS,
  );
  const { truth } = made.simulations[0];
  return { ...budget, truth, flight: input.flight };
}

const expectNear = (foundM, trueM) =>
  expect(Math.abs(foundM - trueM)).toBeLessThan(Math.max(30, 0.3 * trueM));

describe('the error budget', () => {
  it('blames a steady wind for little', () => {
    const { windM, truth } = budgetOf({});
    expectNear(windM, carriedM(truth));
  });

  it('finds a change of wind, and does not blame the heading', () => {
    const { windM, headingM, truth } = budgetOf({ windChange: { spanS: [85, 160], byNedMps: [0, 2.5, 0] } });
    expect(carriedM(truth)).toBeGreaterThan(150);
    expectNear(windM, carriedM(truth));
    expect(headingM).toBeLessThan(windM / 3);
  });

  it('finds a drifting gyro, and does not blame the wind', () => {
    const route = [
      [250, 0],
      [250, 250],
      [0, 250],
      [-9000, 250],
    ].map(([northM, eastM]) => ({ northM, eastM, upM: 100 }));
    const drifting = ({ imu, ...flight }) => {
      const [x, y, z] = imu.angularRateRadps;
      const driftedZ = z.map((radps, row) => radps + (imu.timeS[row] > 80 ? 0.002 : 0));
      return { ...flight, imu: { ...imu, angularRateRadps: [x, y, driftedZ] } };
    };
    const { windM, headingM, totalM, truth, flight } = budgetOf({ route }, drifting);
    const track = navigate(platform, flight, { outageS });
    expectNear(totalM, Math.hypot(...positionErrorNedM(track, truth, track.timeS.length - 1)));
    // The same drift turns the reference's heading a little, and with it the wind that is found afterwards.
    expect(windM - carriedM(truth)).toBeLessThan(headingM / 3);
    expect(headingM).toBeGreaterThan(Math.max(150, 0.7 * totalM));
  });
});

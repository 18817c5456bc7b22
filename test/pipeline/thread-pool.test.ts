import { afterAll, describe, expect, it } from 'vitest';
import { overlaid } from '../../src/model/given.js';
import { ThreadPool } from '../../src/pipeline/threads/thread-pool.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { resolveLeverArms } from '../../src/steps/1-lever-arms/lever-arms.js';
import { solveReferences } from '../../src/steps/2-reference/reference.js';
import { estimateParameters } from '../../src/steps/3-parameters/parameters.js';
import { SegmentPasses } from '../../src/steps/3-parameters/segment-passes.js';
import { evaluateOutages } from '../../src/steps/4-outage/outage.js';
import { segmentsToFit } from '../../src/steps/segments/left-out.js';
import { PairedPasses } from '../../src/steps/segments/paired-passes.js';
import { SegmentFilter } from '../../src/steps/segments/segment-filter.js';
import { ONE_THREAD } from '../../src/tasks/pool.js';
import { referencesOf } from '../support/calibrate-case.js';
import { imuAs } from '../support/faults.js';
import { shortCase, simulatedCase } from '../support/simulated-case.js';
import { withCoefficients } from '../support/with-coefficients.js';

const made = shortCase({ durationS: 72 });
const references = referencesOf(made);
const [segment] = segmentsToFit(references.platform, made.flights[0], references.flights[0]);
const platform = { ...DEMO_PLATFORM, coefficientMode: 'fixed' };

describe('paired passes', () => {
  const startS = segment.epochs[0].timeS;
  const filterOf = () =>
    Object.assign(new SegmentFilter(platform, segment), { leftOutS: [[startS + 30, startS + 35]] });

  it('give the bits of an ordinary pass, also after a stretch that is left out', () => {
    const filter = filterOf();
    const pair = new PairedPasses(filter);
    for (const lane of pair.innovations(pair.record(platform), [platform, platform]))
      expect(lane.normalised).toEqual(filter.innovations(platform).normalised);
  });

  it('give the finite differences of ordinary passes, for the coefficients, an actuator and a noise level', () => {
    const filter = filterOf();
    const pair = new PairedPasses(filter);
    const base = filter.innovations(platform).normalised.slice();
    const changed = [
      {
        ...platform,
        coefficients: platform.coefficients.map((each) => ({ ...each, value: 1.0001 * each.value })),
      },
      overlaid(platform, { actuators: { elevator: { delayS: platform.actuators.elevator.delayS + 1e-5 } } }),
      overlaid(platform, {
        processNoise: { gustVerticalMps: 1.0001 * platform.processNoise.gustVerticalMps },
      }),
    ];
    const distance = (a, b) => Math.hypot(...a.map((each, i) => each - b[i]));
    changed.forEach((moved, i) => {
      const [{ normalised }] = pair.innovations(pair.record(platform), [moved, changed.at(i - 1)]);
      const ordinary = filter.innovations(moved).normalised;
      expect(distance(normalised, ordinary) / distance(ordinary, base)).toBeLessThan(1e-3);
    });
  });

  it('leave a filter that loses lock to ordinary passes', () => {
    const wild = withCoefficients(platform, { CMx_p: -400 });
    expect(new PairedPasses(new SegmentFilter(wild, segment)).record(wild)).toBeUndefined();
  });
});

describe('a pool of three threads', () => {
  const pool = new ThreadPool(3);
  afterAll(() => pool.close());

  it('gives the very results of one thread in step 2, also for a flight without a reference', () => {
    const plans = [1, 2, 3].map((seed) => ({ durationS: 62, imuRateHz: 50, ppk: seed === 1, seed }));
    const { calibration, flights } = simulatedCase(DEMO_PLATFORM, plans);
    const inG = imuAs('accelerometer', (reading) => reading.map((each) => each / 9.81));
    const inputs = [...flights, { ...flights[1], name: 'in-g', flight: inG(flights[1].flight) }];
    const [alone, shared] = [ONE_THREAD, pool].map((each) =>
      solveReferences(resolveLeverArms(calibration), inputs, undefined, each),
    );
    expect(alone.flights.map(({ name }) => name)).toEqual(flights.map(({ name }) => name));
    expect(shared).toEqual(alone);
  });

  it('gives the very results of one thread in steps 3 and 4', () => {
    // Given noise levels halve the work, and leave every kind of task.
    const calibration = { ...made.calibration, processNoise: DEMO_PLATFORM.processNoise };
    const [alone, shared] = [ONE_THREAD, pool].map((each) => {
      const parameters = estimateParameters(calibration, references, made.flights, undefined, each);
      return [
        parameters,
        evaluateOutages(
          parameters.platform,
          made.calibration.outage,
          references,
          made.flights,
          undefined,
          each,
        ),
      ];
    });
    expect(shared).toEqual(alone);
  });

  it("throws a task's own error, whichever thread met it", () => {
    const team = pool.team(SegmentPasses, { platform, segments: [segment] });
    const asked = [0, 0, 0, 7, 0, 0].map((index) =>
      team.ask('innovations', { segment: index, leftOutS: [] }, platform),
    );
    expect(asked[0]).toThrow(TypeError);
  });
});

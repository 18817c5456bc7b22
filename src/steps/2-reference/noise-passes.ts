import { inTurn, type Experiments } from '../../fit/experiments.js';
import { differenceQuotients } from '../../fit/fisher.js';
import { InnovationRecorder, type Innovations } from '../../kalman/innovations.js';
import type { Platform } from '../../model/platform.js';
import type { InsFilter } from '../../navigation/filters/ins-filter.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import { resultsOf, type Pool } from '../../tasks/pool.js';
import { filterFor, flyForward, type InsPass, type InsRun } from './ins-run.js';

/** The next call may overwrite its result. */
type InnovationsUnder = (platform: Platform) => Innovations;

function innovationsOf(filter: InsFilter, pass: InsPass): InnovationsUnder {
  const { kalman, model } = filter;
  const recorder = new InnovationRecorder(
    kalman,
    ['position', 'velocity', ...AID_NAMES].map((name) => model.compiled.observations.get(name)),
  );
  return (platform) => {
    kalman.listener = recorder;
    flyForward(filter, platform, pass);
    kalman.listener = undefined;
    return recorder.take();
  };
}

/** The derivatives that a fit of the sensors' noise asks for, as tasks that threads can share. */
export class NoisePasses {
  private readonly innovations: readonly InnovationsUnder[];

  constructor(passes: readonly InsPass[]) {
    this.innovations = passes.map((pass) => innovationsOf(filterFor(pass.structure), pass));
  }

  derivative(pass: number, base: Innovations, moved: Platform, step: number): Float32Array {
    return differenceQuotients(base, this.innovations[pass](moved), step);
  }
}

/** The first part of each run. The fit's trial steps use the runs' own filters, whose estimates are read after it. */
export function noiseExperiments(
  runs: readonly InsRun[],
  lengthS: number,
  platformOf: (values: readonly number[]) => Platform,
  pool: Pool,
): Experiments {
  const passes = runs.map((run) => run.pass(lengthS));
  const team = pool.team(NoisePasses, passes);
  const trials = runs.map(({ filter }, i) => innovationsOf(filter, passes[i]));
  return {
    ...inTurn(trials.map((under) => ({ blocks: 1, run: (values) => under(platformOf(values)) }))),
    derivatives: (pass, _values, base, perturbations) =>
      resultsOf(
        perturbations.map(({ values, step }) => team.ask('derivative', pass, base, platformOf(values), step)),
      ),
  };
}

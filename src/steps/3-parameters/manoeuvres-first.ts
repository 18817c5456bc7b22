import type { Experiments } from '../../fit/experiments.js';
import { withFreeNoise } from '../../fit/free-noise.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { remainingSigmas, STOPPING_ONSET, type Solved } from './convergence.js';
import { unsupported } from './select-terms.js';
import { CONVERGED_SIGMAS, GUST_EVIDENCE_SHARE } from './thresholds.js';
import { uncertaintyOf } from './uncertainty.js';
import { indicesOf, type Unknown } from './unknowns.js';

const MOST_STEPS = 5;

/**
 * The likelihood also learns from how the aircraft answers gusts, but only as far as its gusts are the real ones. Where
 * the residuals show that they are not, this moves the aircraft's parameters to what its answer to the commands says.
 * The noise settings stay, since they serve navigation as they are. Undefined if the likelihood forbids any step.
 */
export function trustManoeuvres(
  fit: LikelihoodFit,
  experiments: Experiments,
  fresh: Linearisation,
  unknowns: readonly Unknown[],
): Solved | undefined {
  const freed = withFreeNoise(fit, experiments, fresh, GUST_EVIDENCE_SHARE);
  if (!freed) return undefined;
  const uncertainty = uncertaintyOf(fit, freed);
  const dropped = unsupported(fit, freed, unknowns, uncertainty.widening);
  const absent = [...indicesOf(unknowns, 'speculative'), ...dropped];
  const stays = ({ scale, nuisance, name }: Unknown): boolean =>
    scale !== 'linear' || !!nuisance || name === STOPPING_ONSET;

  let solved: Solved | undefined;
  let linearisation = freed;
  for (let count = 0; count < MOST_STEPS; count++) {
    const step = fit.step(linearisation, absent).step.map((move, i) => (stays(unknowns[i]) ? 0 : move));
    // Moving every parameter by a σ or two costs this much.
    if (!fit.takeChecked(experiments, fresh, step, unknowns.length / fit.weight)) break;
    linearisation = fit.rescore(experiments, freed) ?? fit.shifted(linearisation);
    const remaining = remainingSigmas(fit, linearisation, uncertainty, absent);
    solved = { linearisation, uncertainty, dropped, remainingSigmas: remaining };
    if (remaining < CONVERGED_SIGMAS) break;
  }
  return solved;
}

import type { Platform } from '../model/platform.js';
import { starterPrior } from '../model/priors.js';
import { SIGN_RULES } from '../model/signs.js';
import {
  byRole,
  isMoment,
  isThrustFactor,
  SURFACES,
  termNamed,
  type Factor,
  type SurfaceName,
  type Term,
} from '../model/terms.js';
import { responseOf, withoutThrust } from '../model/trim.js';
import type { Derivative } from './result.js';
import { USUAL_SIGMAS } from './thresholds.js';
import type { Propagate } from './uncertainty.js';

const STEP = 1e-4;
const SPEED_MPS = 10;

const isSurface = (factor: Factor): factor is SurfaceName => SURFACES.includes(factor as SurfaceName);

/** A moment's constant or its slope in one factor, about the centre of mass as loaded, where all factors are zero. */
function movedMoment(model: Platform, { axis, factors: [factor] }: Term): number {
  const { wingSpanM, meanChordM, wingAreaM2 } = model.airframe;
  const response = responseOf(withoutThrust(model));
  const about = 'xyz'.indexOf(axis[2]);
  const [above, below] = [STEP, -STEP].map((step) => {
    const at = (wanted: string): number => (wanted === factor ? step : 0);
    const rate = (wanted: Factor, lengthM: number): number => (2 * SPEED_MPS * at(wanted)) / lengthM;
    const { momentBodyNm } = response({
      airVelocityBodyMps: [SPEED_MPS, SPEED_MPS * at('beta'), SPEED_MPS * at('alpha')],
      angularRateBodyRadps: [rate('p', wingSpanM), rate('q', meanChordM), rate('r', wingSpanM)],
      alphaRateRadps: rate('adot', meanChordM),
      airDensityKgpm3: 2 / (wingAreaM2 * SPEED_MPS ** 2),
      actuators: byRole(at),
    });
    return momentBodyNm[about] / (axis === 'CMy' ? meanChordM : wingSpanM);
  });
  return factor ? (above - below) / (2 * STEP) : above;
}

/** Textbooks count an elevator's trailing edge down, and a rudder's to the left: each against our sign. */
function textbookScale({ actuators }: Platform, { textbookSign, factors }: Term): number {
  const perSurface = (name: SurfaceName): number =>
    (name === 'elevator' || name === 'rudder' ? -1 : 1) / (actuators[name]?.throwRad ?? 1);
  return factors.filter(isSurface).reduce<number>((scale, name) => scale * perSurface(name), textbookSign);
}

function unitOf({ actuators }: Platform, { factors }: Term): string {
  if (factors.length === 0 || factors.some(isThrustFactor)) return '';
  const inThrows = isSurface(factors[0]) && !actuators[factors[0]]?.throwRad;
  return `per ${inThrows ? 'throw' : 'rad'}${factors.length > 1 ? '²' : ''}`;
}

function usualRange({ airframe: { layout, wingSpanM, wingAreaM2 } }: Platform, name: string): number[] {
  const { value, sigma } = starterPrior({ layout, wingSpanM, wingAreaM2 }, name);
  const sign = name === 'CFx1' || name === 'CFx_alpha2' ? -1 : (SIGN_RULES.get(name)?.sign ?? 0);
  return [-1, 1].map((side) => value + side * USUAL_SIGMAS * sigma).map((end) => (end * sign < 0 ? 0 : end));
}

/** The airframe's terms, without the propeller's own. */
export function derivativesOf(platform: Platform, propagate: Propagate): Derivative[] {
  const terms = platform.coefficients.map(({ name }) => termNamed(name));
  const moves = (term: Term): boolean =>
    !!platform.centreOfMassShiftM &&
    isMoment(term) &&
    term.factors.length < 2 &&
    !term.factors.some(isThrustFactor);
  const { figure } = propagate((model) =>
    terms.map(
      (term, i) =>
        textbookScale(model, term) * (moves(term) ? movedMoment(model, term) : model.coefficients[i].value),
    ),
  )!;
  return terms.flatMap((term, i) => {
    if (term.axis === 'CFT') return [];
    const [low, high] = usualRange(platform, term.name)
      .map((end) => end * textbookScale(platform, term))
      .sort((a, b) => a - b);
    return {
      name: term.textbookName,
      coefficient: term.name,
      ...figure((all) => all[i]),
      unit: unitOf(platform, term),
      usual: [low, high],
    };
  });
}

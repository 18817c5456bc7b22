import { guessInertiaKgm2 } from './defaults.js';
import type { Airframe } from './platform.js';
import { isMoment, termNamed, type Axis, type Factor, type Term } from './terms.js';

interface Prior {
  readonly value: number;
  readonly sigma: number;
}

type Geometry = Pick<Airframe, 'layout' | 'wingSpanM' | 'wingAreaM2'>;
type PriorTable = Readonly<Record<string, readonly [value: number, sigma: number]>>;

const OSWALD_EFFICIENCY = 0.75;

/** What follows from the wing and the propeller, whatever the tail. */
function wingPriors({ wingSpanM, wingAreaM2 }: Geometry): PriorTable {
  const aspectRatio = wingSpanM ** 2 / wingAreaM2;
  // Helmbold's lift slope, and lifting-line roll damping with a taper ratio near 0.7.
  const liftSlope = (2 * Math.PI * aspectRatio) / (2 + Math.hypot(2, aspectRatio));
  const rollDamping = (0.85 * aspectRatio) / (aspectRatio + 5.5);
  const inducedDrag = liftSlope ** 2 / (Math.PI * OSWALD_EFFICIENCY * aspectRatio);
  return {
    // Thrust scales with the square of a propeller map that is often a guess.
    CFT1: [0.1, 0.08],
    CFT2: [-0.15, 0.35],
    // This one multiplies V² alone, so no flight tells it from drag. It is π² times the -0.08 to -0.18 that is usual
    // for small propellers when J is V / (n D). A propeller that freewheels at low throttle seems to have far less.
    CFT3: [-1.2, 0.4],
    // From blades that fold, through blades that stand, to a propeller that freewheels.
    CFT_stopped: [-0.2, 0.3],
    // Thrust ends at about 4.5, so from blades that fold late to a propeller that never brakes.
    CFT_onset: [4, 3],
    CFx1: [-0.04, 0.03],
    CFx_alpha: [-0.1, 0.2],
    CFx_alpha2: [-inducedDrag, 0.6 * inducedDrag],
    CFx_beta2: [-0.4, 1],
    CFz_alpha: [-liftSlope, 0.25 * liftSlope],
    CMx_p: [-rollDamping, 0.35 * rollDamping],
    CMx_r: [0.08, 0.08],
    // A surface runs from -1 to 1 over a throw that may be anything from 10° to 35°.
    CMx_aileron: [0.07, 0.06],
    // A propeller's torque is about its thrust times a tenth of its diameter, and rolls the aircraft the other way.
    CMx_torque: [-0.012, 0.02],
    // From part-span plain flaps at 20° to full-span ones at 45°. Their downwash may outweigh their own pitching moment.
    CFz_flap: [-0.4, 0.3],
    CFx_flap2: [-0.03, 0.04],
    CMy_flap: [0, 0.12],
    CFz_spoiler: [0.25, 0.25],
    CFx_spoiler: [-0.04, 0.05],
    CMy_spoiler: [0, 0.12],
  };
}

const WITH_TAIL: PriorTable = {
  CFy_beta: [-0.4, 0.25],
  CFy_r: [0.15, 0.12],
  CFz1: [-0.2, 0.2],
  CFz_q: [-5, 3],
  CMx_beta: [-0.05, 0.05],
  CMy_alpha: [-0.7, 0.5],
  CMy_q: [-12, 7],
  CMy_adot: [-3.5, 3.5],
  CMy_elevator: [0.45, 0.35],
  CMz_beta: [0.07, 0.045],
  CMz_r: [-0.12, 0.08],
  CMz_rudder: [0.03, 0.025],
};

const WITHOUT_TAIL: PriorTable = {
  CFy_beta: [-0.2, 0.15],
  CFz1: [-0.07, 0.12],
  CFz_q: [-3, 3],
  // Elevons that pitch the nose up take camber out of the wing.
  CFz_elevator: [0.2, 0.2],
  CMx_beta: [-0.06, 0.05],
  CMy1: [0.01, 0.04],
  CMy_alpha: [-0.4, 0.3],
  CMy_q: [-2, 2],
  CMy_adot: [0, 1],
  CMy_elevator: [0.15, 0.13],
  CMz_beta: [0.035, 0.03],
  CMz_r: [-0.035, 0.04],
  CMz_rudder: [0.015, 0.02],
};

/** The σ of trim terms and of the couplings that ordinary airframes have; their sign is left open. */
const COUPLING_SIGMAS: Readonly<Record<string, number>> = {
  CFx_aileron2: 0.05,
  CFx_elevator: 0.025,
  CFx_elevator2: 0.05,
  CFx_rudder2: 0.05,
  CFx_flap: 0.02,
  CFx_spoiler2: 0.03,
  CFz_flap2: 0.15,
  CFz_spoiler2: 0.15,
  CMy_flap2: 0.05,
  CMy_spoiler2: 0.05,
  CMx_differential: 0.3,
  // On top of the motors' leverage, which is 1. It takes up a distance that was only guessed.
  CMz_differential: 0.4,
  CFy1: 0.02,
  CFy_p: 0.15,
  CFy_r: 0.1,
  CFy_aileron: 0.03,
  CFy_rudder: 0.08,
  CFz_alpha2: 4,
  CFz_adot: 1.5,
  CFz_elevator: 0.2,
  CMx1: 0.008,
  CMx_rudder: 0.01,
  // A propeller's torque is about its thrust times a tenth of its diameter.
  CMx_thrust: 0.025,
  CMy1: 0.08,
  CMy_alpha2: 1,
  // The thrust line's distance from the centre of mass, in chords; and for yaw, in spans.
  CMy_thrust: 0.25,
  CMz_thrust: 0.015,
  CMz1: 0.005,
  CMz_p: 0.06,
  CMz_aileron: 0.012,
};

/** An unusual term may move its axis by about this much when its factors are at their usual size. */
const UNUSUAL_EFFECT: Readonly<Record<Axis, number>> = {
  CFT: 0.01,
  CFx: 0.005,
  CFy: 0.005,
  CFz: 0.02,
  CMx: 0.001,
  CMy: 0.005,
  CMz: 0.001,
};

const USUAL_SIZE: Readonly<Record<Factor, number>> = {
  alpha: 0.1,
  beta: 0.1,
  p: 0.04,
  q: 0.005,
  r: 0.025,
  adot: 0.005,
  J: 0.15,
  thrust: 0.05,
  torque: 0.05,
  differential: 0.005,
  aileron: 0.3,
  elevator: 0.3,
  rudder: 0.3,
  flap: 0.5,
  spoiler: 0.5,
};

const unusualSigma = ({ axis, factors }: Term): number =>
  factors.reduce((sigma, factor) => sigma / USUAL_SIZE[factor], UNUSUAL_EFFECT[axis]);

/** The inertia about a moment term's axis, over the usual guess at it. 1 for a force. */
export function inertiaOverGuess(airframe: Airframe, termName: string): number {
  const axes: Partial<Record<Axis, 'xx' | 'yy' | 'zz'>> = { CMx: 'xx', CMy: 'yy', CMz: 'zz' };
  const about = axes[termNamed(termName).axis];
  return about ? airframe.inertiaKgm2[about] / guessInertiaKgm2(airframe)[about] : 1;
}

/**
 * What geometry and layout alone say of a coefficient. Ordinary small airframes lie within about 2σ. A flight shows only
 * moment over inertia, so where the inertia is a guess, the prior of that ratio does not depend on the guess.
 */
export function starterPrior(airframe: Geometry | Airframe, termName: string): Prior {
  const term = termNamed(termName);
  const table = {
    ...wingPriors(airframe),
    ...(airframe.layout === 'flying-wing' ? WITHOUT_TAIL : WITH_TAIL),
  };
  const [value, sigma] = table[termName] ?? [0, COUPLING_SIGMAS[termName] ?? unusualSigma(term)];
  if (!isMoment(term) || !('inertiaIsGuess' in airframe && airframe.inertiaIsGuess)) return { value, sigma };
  const factor = inertiaOverGuess(airframe, termName);
  return { value: factor * value, sigma: factor * sigma };
}

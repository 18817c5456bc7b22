import { cross, extent } from 'd3-array';
import type { Mode } from '../model/modes.js';
import type { Figure, Level, Modes, Oscillation, Subsidence } from './result.js';
import {
  DUTCH_ROLL,
  PHUGOID,
  ROLL_TIME_CONSTANT_S,
  SHORT_PERIOD_DAMPING,
  SPIRAL_DOUBLING_S,
} from './thresholds.js';

/** Whether the mode meets level `index` + 1. */
type Meets<Figures extends unknown[]> = (index: number, ...figures: Figures) => boolean;

const shortPeriod: Meets<[number, number]> = (index, damping) =>
  damping >= SHORT_PERIOD_DAMPING[index][0] && damping <= SHORT_PERIOD_DAMPING[index][1];

const phugoid: Meets<[number, number]> = (index, damping, frequencyRadps) =>
  index < PHUGOID.damping.length
    ? damping >= PHUGOID.damping[index]
    : -damping * frequencyRadps <= Math.LN2 / PHUGOID.doublingS;

const dutchRoll: Meets<[number, number]> = (index, damping, frequencyRadps) =>
  damping >= DUTCH_ROLL.damping[index] &&
  damping * frequencyRadps >= DUTCH_ROLL.decayPerS[index] &&
  frequencyRadps >= DUTCH_ROLL.frequencyRadps;

const roll: Meets<[number]> = (index, rootPerS) => rootPerS <= -1 / ROLL_TIME_CONSTANT_S[index];
const spiral: Meets<[number]> = (index, rootPerS) => rootPerS <= Math.LN2 / SPIRAL_DOUBLING_S[index];

function levelOf<Figures extends unknown[]>(meets: Meets<Figures>, ...figures: Figures): Level {
  return (([0, 1, 2].find((index) => meets(index, ...figures)) ?? 3) + 1) as Level;
}

const rated = (levels: readonly Level[]): Pick<Subsidence, 'level' | 'levelRange'> => ({
  level: levels[0],
  levelRange: extent(levels) as [Level, Level],
});

const possible = ({ value, interval }: Figure): number[] => [value, ...interval];

function polesOf({ realPerS, imaginaryRadps, frequencyRadps, dampingRatio }: Mode): Oscillation['poles'] {
  const faster = { realPerS: frequencyRadps ** 2 / realPerS, imaginaryRadps: 0 };
  return [{ realPerS, imaginaryRadps }, ...(Math.abs(dampingRatio) > 1 ? [faster] : [])];
}

/** The five modes with their errors and their handling levels. */
export function ratedModes(
  modes: readonly Mode[],
  figure: (pick: (modes: readonly Mode[]) => number) => Figure,
): Modes {
  const indexOf = (wanted: Mode['name']): number => modes.findIndex(({ name }) => name === wanted);
  function oscillation(name: Mode['name'], meets: Meets<[number, number]>): Oscillation {
    const i = indexOf(name);
    const [frequencyRadps, damping] = [
      figure((all) => all[i].frequencyRadps),
      figure((all) => all[i].dampingRatio),
    ];
    const levels = cross(possible(damping), possible(frequencyRadps), (...both) =>
      levelOf(meets, both[0], both[1]),
    );
    return { frequencyRadps, damping, stable: modes[i].stable, ...rated(levels), poles: polesOf(modes[i]) };
  }
  function subsidence(name: Mode['name'], meets: Meets<[number]>): Subsidence {
    const i = indexOf(name);
    const rootPerS = figure((all) => all[i].realPerS);
    const { realPerS, imaginaryRadps, stable } = modes[i];
    const levels = possible(rootPerS).map((root) => levelOf(meets, root));
    return { rootPerS, stable, ...rated(levels), poles: [{ realPerS, imaginaryRadps }] };
  }
  return {
    shortPeriod: oscillation('short period', shortPeriod),
    phugoid: oscillation('phugoid', phugoid),
    dutchRoll: oscillation('Dutch roll', dutchRoll),
    roll: subsidence('roll', roll),
    spiral: subsidence('spiral', spiral),
  };
}

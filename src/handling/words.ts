import { clamp } from '../math/vector.js';
import { decimal, figure } from '../text/wording.js';
import type { Analysis, Doubt, Figure, Modes, Oscillation } from './result.js';

/** A figure as the command, the report and the workbench all show it. */
export interface FigureText {
  readonly label: string;
  /** With its unit. */
  readonly value: string;
  /** The 95% interval, or nothing. */
  readonly interval: string;
  /** In words, or nothing. */
  readonly doubts: string;
}

export const DOUBT_WORDS: Record<Doubt, readonly [mark: string, meaning: string]> = {
  'not-determined': ['not determined', 'the flights added little to what was assumed'],
  'outside-envelope': ['not flown', 'it lies beyond the flights, and the model knows no stall'],
  'guessed-inertia': ['inertia guessed', 'it scales with the inertia, which was guessed to 40%'],
  'assumed-propeller': [
    'drag assumed',
    "flights show only the sum of the airframe's drag and the propeller's loss of thrust with speed, so a usual propeller is assumed",
  ],
};

export const MODE_NAMES: Record<keyof Modes, string> = {
  shortPeriod: 'short period',
  phugoid: 'phugoid',
  dutchRoll: 'Dutch roll',
  roll: 'roll',
  spiral: 'spiral',
};

export const modesOf = ({ modes }: Analysis): (Modes[keyof Modes] & { readonly name: string })[] =>
  (Object.keys(MODE_NAMES) as (keyof Modes)[]).map((key) => ({ name: MODE_NAMES[key], ...modes[key] }));

/** Such as `period 1.2 s, damping 0.45` or `doubles in 18 s`. */
export function behaviourOf({ realPerS, imaginaryRadps }: Oscillation['poles'][number]): string {
  const period = imaginaryRadps > 0 ? `period ${figure((2 * Math.PI) / imaginaryRadps, 2)} s, ` : '';
  if (realPerS === 0) return `${period}neutral`;
  if (realPerS > 0) return `${period}doubles in ${figure(Math.LN2 / realPerS, 2)} s`;
  return period
    ? `${period}damping ${decimal(-realPerS / Math.hypot(realPerS, imaginaryRadps), 2)}`
    : `time constant ${figure(-1 / realPerS, 2)} s`;
}

const levelName = (level: number): string => (level > 3 ? 'worse than 3' : String(level));

export const levelText = ({
  level,
  levelRange: [best, worst],
}: Pick<Oscillation, 'level' | 'levelRange'>): string =>
  best === worst
    ? levelName(level)
    : `${levelName(level)} (may be ${[best, worst]
        .filter((end) => end !== level)
        .map(levelName)
        .join(' or ')})`;

/** To as many places as its σ earns. `scale` converts it to `unit`, which brings its own space. */
export function figureText(
  label: string,
  { value, sigma, interval, doubts }: Figure,
  unit = '',
  scale = 1,
): FigureText {
  const resolution = Math.abs(scale) * Math.max(sigma, Math.abs(value) / 300);
  const places = resolution < 1e-9 ? 0 : clamp(-Math.floor(Math.log10(resolution / 2)), 0, 5);
  const [low, high] = interval.map((end) => scale * end).sort((a, b) => a - b);
  const marks = doubts.map((doubt) => DOUBT_WORDS[doubt][0]).join(', ');
  if (low === 0 && sigma > 0)
    return { label, value: `under ${figure(high, high < 10 ? 2 : 3)}${unit}`, interval: '', doubts: marks };
  if (high === Infinity)
    return { label, value: `over ${figure(low, 2)}${unit}`, interval: '', doubts: marks };
  return {
    label,
    value: `${decimal(scale * value, places)}${unit}`,
    interval: sigma > 1e-9 ? `${decimal(low, places)} to ${decimal(high, places)}` : '',
    doubts: marks,
  };
}

/** One that was not flown is not spelt out, since the aircraft may stall before it gets there. */
export function speedText(label: string, speed: Figure, { flownAirspeedsMps }: Analysis): FigureText {
  const [slowest, fastest] = flownAirspeedsMps ?? [0, Infinity];
  const text = figureText(label, speed, ' m/s');
  if (speed.value >= slowest && speed.value <= fastest) return text;
  const value = speed.value < slowest ? `under ${decimal(slowest, 1)}` : `over ${decimal(fastest, 1)}`;
  return { ...text, value: `${value} m/s`, interval: '' };
}

export const marginText = ({ staticMargin }: Analysis): FigureText =>
  figureText('Static margin', staticMargin, '%', 100);

/** Is it stable? One sentence or two. */
export function stabilityText(analysis: Analysis): string {
  const { value, interval } = analysis.staticMargin;
  const pitch =
    interval[0] > 0
      ? 'It is stable in pitch'
      : interval[1] < 0
        ? 'It is unstable in pitch'
        : `It is probably ${value > 0 ? 'stable' : 'unstable'} in pitch`;
  const growing = modesOf(analysis).filter(({ stable }) => !stable);
  if (growing.length === 0) return `${pitch}, and all five modes die out.`;
  const sentences = growing.map(({ name, poles: [{ realPerS }], level }) => {
    const isUsual = name === MODE_NAMES.spiral && level <= 3;
    return `The ${name} mode ${behaviourOf({ realPerS, imaginaryRadps: 0 }).replace('neutral', 'is neutral')}${isUsual ? ', which is common and which an autopilot holds' : ''}.`;
  });
  return [`${pitch}.`, ...sentences].join(' ');
}

const lacking = (label: string): FigureText => ({
  label,
  value: '–',
  interval: '',
  doubts: DOUBT_WORDS['not-determined'][0],
});

/** The aircraft in five figures: is it stable, how does it handle, and how far does it fly? */
export function fiveFigures(analysis: Analysis): FigureText[] {
  const { modes, bestGlide, motorOffGlide, leastSink, power } = analysis;
  const worst = modesOf(analysis).reduce((a, b) => (b.level > a.level ? b : a));
  const worstFigure = 'rootPerS' in worst ? worst.rootPerS : worst.damping;
  const glide =
    motorOffGlide && !(bestGlide && bestGlide.ratio.sigma < motorOffGlide.ratio.sigma)
      ? motorOffGlide
      : bestGlide;
  const energy = power?.source === 'battery' ? 'Battery' : 'Drag alone';
  return [
    marginText(analysis),
    figureText('Pitch damping', modes.shortPeriod.damping),
    {
      ...figureText('Handling', worstFigure),
      value: `level ${levelName(worst.level)}${worst.level > 1 ? ` (${worst.name})` : ''}`,
      interval: '',
    },
    glide
      ? figureText(glide === motorOffGlide ? 'Glide, motor off' : 'Best glide', glide.ratio, ':1')
      : lacking('Best glide'),
    power
      ? figureText(
          `${energy} at ${decimal(analysis.airspeedMps, 0)} m/s`,
          power.cruise.energyWhPerKm,
          ' Wh/km',
        )
      : leastSink
        ? figureText('Least sink', leastSink.sinkMps, ' m/s')
        : lacking('Range'),
  ];
}

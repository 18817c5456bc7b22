import { group, rollups, sort, sum } from 'd3-array';
import { clamp } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { SIGN_RULES } from '../model/signs.js';
import { termNamed, type Factor, type Term } from '../model/terms.js';
import type { NavigationSensitivity, SensitivityResult } from '../sensitivity/result.js';
import { decimal } from '../text/wording.js';
import { navigationNeedsFlight } from './explain-ranking.js';
import type { Manoeuvre, ModeSummary } from './result.js';
import { LEAST_NEED, WELL_KNOWN_RELATIVE_SIGMA } from './thresholds.js';

type Kind = 'throttle' | 'speed' | 'pitch' | 'roll' | 'yaw';

const MOST_MANOEUVRES = 4;
/** A main derivative that was never excited has no influence on the flights so far, but will on the next. */
const UNIDENTIFIED_NEED = 0.25;

/** Both are forces against the flight that grow as V², whatever the throttle: no manoeuvre tells them apart. */
const INSEPARABLE = ['CFT3', 'CFx1'];

function kindOf({ axis, factors }: Term): Kind {
  const has = (...wanted: Factor[]): boolean => wanted.some((factor) => factors.includes(factor));
  if (axis === 'CFT') return 'throttle';
  if (has('beta', 'r', 'rudder')) return 'yaw';
  if (has('p', 'aileron')) return 'roll';
  return axis === 'CFx' || factors.length === 0 ? 'speed' : 'pitch';
}

function manoeuvre(
  kind: Kind,
  platform: Platform,
  modes: readonly ModeSummary[],
): Omit<Manoeuvre, 'coefficients'> {
  // A pulse of 2.1 / ω puts a multistep's energy at the mode's frequency; faster than 0.2 s, servos lag.
  const pulseS = (name: string): string => {
    const mode = modes.find((other) => other.name === name);
    return decimal(mode ? clamp(2.1 / Math.hypot(mode.realPerS, mode.imaginaryRadps), 0.2, 1) : 0.4, 1);
  };
  const multistep = (surface: string, mode: string): string =>
    `Move the ${surface} by a quarter of its throw one way, the other, and so on, for 3, 2, 1 and 1 beats of ${pulseS(mode)} s.`;
  switch (kind) {
    case 'throttle':
      return {
        title: 'Throttle steps and glides',
        instruction:
          'Step between idle, cruise and full power, 5 s each, at a low and a high airspeed. Glide for 10 s with the motor off.',
      };
    case 'speed':
      return {
        title: 'Speed sweep',
        instruction:
          'In wide circles, go from the slowest safe airspeed to the fastest and back within a minute, once with power and once gliding.',
      };
    case 'pitch':
      return {
        title: 'Elevator 3-2-1-1',
        instruction: `${multistep('elevator', 'short period')} Fly it four times, at two airspeeds.`,
      };
    case 'roll':
      return {
        title: 'Aileron 3-2-1-1',
        instruction: `${multistep('aileron', 'roll')} Fly it four times, starting each way.`,
      };
    case 'yaw':
      return platform.actuators.rudder
        ? {
            title: 'Rudder doublets and sideslips',
            instruction: `Hold half rudder for ${pulseS('Dutch roll')} s each way, then let the swing die out; do so four times. Add a steady 5 s sideslip to each side.`,
          }
        : {
            title: 'Bank-to-bank rolls',
            instruction: `Rock the wings with ${pulseS('Dutch roll')} s of aileron each way, three times running, then let the swing die out. Add brisk reversals between 45° turns.`,
          };
  }
}

/** The share of a coefficient's σ that flying can remove. */
function reducibleShare({ coefficients, correlation }: Platform, name: string): number {
  if (!correlation || !INSEPARABLE.includes(name)) return 1;
  const [i, j] = INSEPARABLE.map((one) => coefficients.findIndex((coefficient) => coefficient.name === one));
  return Math.sqrt(Math.max(0, 1 - (correlation[i]?.[j] ?? 0) ** 2));
}

/** Where the coefficients cost metres: each one's share of that. It is added to 1, so that it comes before any load. */
function navigationNeeds(
  platform: Platform,
  { navigation = [], navigationOutage }: SensitivityResult,
): { name: string; need: number }[] {
  if (!navigationOutage || !navigationNeedsFlight(navigationOutage)) return [];
  const shareOf = ({ name, calibratedM }: NavigationSensitivity): number =>
    ((reducibleShare(platform, name) * calibratedM) / navigationOutage.calibrated.rmsM) ** 2;
  return sort(navigation, (entry) => -shareOf(entry))
    .filter((entry, place) => place < MOST_MANOEUVRES && shareOf(entry) > LEAST_NEED)
    .map((entry) => ({ name: entry.name, need: 1 + shareOf(entry) }));
}

/** The manoeuvres that would remove most of the uncertainty that is left in the track, the forces and the moments. */
export function flightCard(
  platform: Platform,
  sensitivity: SensitivityResult,
  modes: readonly ModeSummary[],
): Manoeuvre[] {
  const statuses = new Map(platform.coefficients.map(({ name, status }) => [name, status]));
  const byLoad = [sensitivity.forces, sensitivity.moments].flatMap((ranked) => {
    const entries = ranked.map(({ name, loadSigma, relativeSigma = Infinity }) => {
      const share = reducibleShare(platform, name);
      return { name, loadSigma: share * loadSigma, relativeSigma: share * relativeSigma };
    });
    const variance = sum(entries, ({ loadSigma }) => loadSigma ** 2) || 1;
    return entries.flatMap(({ name, loadSigma, relativeSigma }) => {
      const identified = statuses.get(name) === 'identified';
      if (relativeSigma <= WELL_KNOWN_RELATIVE_SIGMA) return [];
      const need = loadSigma ** 2 / variance + (!identified && SIGN_RULES.has(name) ? UNIDENTIFIED_NEED : 0);
      return need >= LEAST_NEED ? [{ name, need }] : [];
    });
  });
  const needs = rollups(
    [...byLoad, ...navigationNeeds(platform, sensitivity)],
    (all) => sum(all, ({ need }) => need),
    ({ name }) => name,
  )
    .map(([name, need]) => ({ name, need }))
    .sort((a, b) => b.need - a.need);
  return [...group(needs, ({ name }) => kindOf(termNamed(name)))]
    .sort(([, a], [, b]) => sum(b, ({ need }) => need) - sum(a, ({ need }) => need))
    .slice(0, MOST_MANOEUVRES)
    .map(([kind, needy]) => ({
      ...manoeuvre(kind, platform, modes),
      coefficients: needy.map(({ name }) => name),
    }));
}

import { group, rollups, sort, sum } from 'd3-array';
import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import type { Platform, Spread } from '../model/platform.js';
import { SIGN_RULES } from '../model/signs.js';
import {
  isLiftDevice,
  motorsOf,
  termNamed,
  type Factor,
  type LiftDeviceName,
  type Term,
} from '../model/terms.js';
import type { NavigationSensitivity, SensitivityResult } from '../sensitivity/result.js';
import { decimal } from '../text/wording.js';
import { navigationNeedsFlight } from './explain-ranking.js';
import type { Manoeuvre, ModeSummary } from './result.js';
import { ENOUGH, LEAST_NEED, WELL_KNOWN_RELATIVE_SIGMA } from './thresholds.js';

type Kind = 'throttle' | 'speed' | 'pitch' | 'roll' | 'yaw' | LiftDeviceName;

const MOST_MANOEUVRES = 4;
/** A main derivative that was never excited has no influence on the flights so far, but will on the next. */
const UNIDENTIFIED_NEED = 0.25;

/** Both are forces against the flight that grow as V², whatever the throttle: no manoeuvre tells them apart. */
const INSEPARABLE = ['CFT3', 'CFx1'];

function kindOf({ axis, factors }: Term): Kind {
  const has = (...wanted: Factor[]): boolean => wanted.some((factor) => factors.includes(factor));
  if (axis === 'CFT') return 'throttle';
  const device = factors.find(isLiftDevice);
  if (device) return device;
  if (has('beta', 'r', 'rudder', 'differential')) return 'yaw';
  if (has('p', 'aileron')) return 'roll';
  return axis === 'CFx' || factors.length === 0 ? 'speed' : 'pitch';
}

/** Indicated, as the pilot reads them. The slow one has been flown well, so it is clear of the stall. */
function speedsOf({ envelope }: Platform): Record<'slow' | 'cruise' | 'fast', string> {
  if (!envelope) return { slow: 'a low airspeed', cruise: 'cruise speed', fast: 'a high airspeed' };
  const { mean, sigma, min, max } = envelope.airspeedMps;
  const indicated = Math.sqrt(envelope.airDensityKgpm3.mean / SEA_LEVEL_DENSITY_KGPM3);
  const text = (trueMps: number): string => `${decimal(indicated * trueMps, 0)} m/s`;
  return {
    slow: text(Math.max(mean - 1.5 * sigma, (mean + min) / 2)),
    cruise: text(mean),
    fast: text(Math.min(max, Math.max(mean + 1.5 * sigma, ENOUGH.fastOverMean * mean))),
  };
}

const swing = (spread?: Spread): number => (spread ? spread.max - spread.min : 0);

/** Which parts of the card the flights have had already. */
function flownOf({ envelope: flown, actuators }: Platform): Record<Kind | 'glide', boolean> {
  const { airspeedMps: speed, propellerRadps: propeller } = flown ?? {};
  const glide =
    motorsOf(actuators).length === 0 || (!!propeller && propeller.min < ENOUGH.idleOverFull * propeller.max);
  const sideslip = swing(flown?.betaRad) > ENOUGH.sideslipRad;
  return {
    glide,
    throttle: glide,
    speed: !!speed && speed.sigma > ENOUGH.speedSpread * speed.mean,
    pitch: swing(flown?.elevator) > ENOUGH.surface,
    roll: swing(flown?.aileron) > ENOUGH.surface,
    yaw: sideslip && (!actuators.rudder || swing(flown?.rudder) > ENOUGH.surface),
    flap: swing(flown?.flap) > ENOUGH.surface,
    spoiler: swing(flown?.spoiler) > ENOUGH.surface,
  };
}

function manoeuvre(
  kind: Kind,
  platform: Platform,
  modes: readonly ModeSummary[],
): Omit<Manoeuvre, 'coefficients'> {
  const [{ slow, cruise, fast }, flown] = [speedsOf(platform), flownOf(platform)];
  // A pulse of 2.1 / ω puts a multistep's energy at the mode's frequency. A hand keeps time only in half seconds, and sharp edges reach the faster modes.
  const beat = (name: string): string => {
    const mode = modes.find((other) => other.name === name);
    return mode && 2.1 / Math.hypot(mode.realPerS, mode.imaginaryRadps) > 0.75 ? 'a second' : 'half a second';
  };
  const multistep = (surface: string, mode: string, limit: string): string =>
    `Snap the ${surface} one way, the other, and so on, for 3, 2, 1 and 1 beats of ${beat(mode)}, with no more stick than gives ${limit}.`;
  const twice = `Fly it twice at ${cruise} and twice at ${fast}`;
  switch (kind) {
    case 'throttle':
      return {
        title: flown.glide ? 'Throttle steps' : 'Throttle steps and glides',
        instruction: `Step between idle, cruise and full power, 5 s each, from ${slow} and again from ${fast}.${flown.glide ? '' : ` Glide for 10 s at ${cruise} with the motor off.`}`,
      };
    case 'speed':
      return {
        title: 'Speed sweep',
        instruction: `In wide circles, go from ${slow} to ${fast} and back within a minute${flown.glide ? '' : ', once with power and once gliding'}.${flown.speed ? '' : ' The flights kept close to one airspeed, so go as far beyond these as is safe.'}`,
      };
    case 'pitch':
      return {
        title: 'Elevator 3-2-1-1',
        instruction: `${multistep('elevator', 'short period', '20° of pitch')} ${twice}.`,
      };
    case 'roll':
      return {
        title: 'Aileron 3-2-1-1',
        instruction: `${multistep('aileron', 'roll', '45° of bank')} ${twice}, starting each way.`,
      };
    case 'flap':
    case 'spoiler':
      return {
        title: kind === 'flap' ? 'Flap positions' : 'Spoiler positions',
        instruction: `At ${cruise}, or slower if their limit asks for it, set the ${kind}s to half, to full and back in, for 20 s each and with an elevator doublet in each. Do so twice, with turns both ways.`,
      };
    case 'yaw':
      if (!platform.actuators.rudder && motorsOf(platform.actuators).length > 1)
        return {
          title: 'Differential-thrust doublets',
          instruction: `At ${cruise} and with the throttle near half, run one side's motors faster than the other's for a second each way, as the rudder stick does through the mix. Let the swing die out, and do so four times.${flown.yaw ? '' : ' Add 5 s of steady difference to each side.'}`,
        };
      return platform.actuators.rudder
        ? {
            title: flown.yaw ? 'Rudder doublets' : 'Rudder doublets and sideslips',
            instruction: `At ${cruise}, hold half rudder for ${beat('Dutch roll')} each way, then let the swing die out; do so four times.${flown.yaw ? '' : ' Add a steady 5 s sideslip to each side.'}`,
          }
        : {
            title: 'Bank-to-bank rolls',
            instruction: `At ${cruise}, rock the wings with ${beat('Dutch roll')} of aileron each way, three times running, then let the swing die out. Add brisk reversals between 45° turns.`,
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
  const flown = flownOf(platform);
  const byLoad = [sensitivity.forces, sensitivity.moments].flatMap((ranked) => {
    const entries = ranked.map(({ name, loadSigma, relativeSigma = Infinity }) => {
      const share = reducibleShare(platform, name);
      return { name, loadSigma: share * loadSigma, relativeSigma: share * relativeSigma };
    });
    const variance = sum(entries, ({ loadSigma }) => loadSigma ** 2) || 1;
    return entries.flatMap(({ name, loadSigma, relativeSigma }) => {
      const [identified, kind] = [statuses.get(name) === 'identified', kindOf(termNamed(name))];
      const isMain = isLiftDevice(kind) ? !flown[kind] : SIGN_RULES.has(name);
      if (relativeSigma <= WELL_KNOWN_RELATIVE_SIGMA || (identified && flown[kind])) return [];
      const need = loadSigma ** 2 / variance + (!identified && isMain ? UNIDENTIFIED_NEED : 0);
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

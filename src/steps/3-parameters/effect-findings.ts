import { warning, type Finding } from '../../errors/finding.js';
import { DEGREE } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { decimal, percent, withSigma } from '../../text/wording.js';
import type { ConstantEstimate, Estimate } from '../results.js';
import { servoGroups } from '../segments/servo-groups.js';
import { motorsOf } from '../../model/terms.js';

/** For figures in degrees, where the user has not given the throw. */
const USUAL_THROW_RAD = 25 * DEGREE;

const times = ({ value, sigma }: Estimate, factor: number): Estimate => ({
  value: value * factor,
  sigma: sigma * factor,
});

type Find = (name: string) => ConstantEstimate | undefined;

function servoSentences({ actuators }: Platform, find: Find): string[] {
  return servoGroups(actuators).flatMap(({ name, surfaces }) => {
    const givenRad = actuators[surfaces[0]]?.throwRad;
    const throwDeg = (givenRad ?? USUAL_THROW_RAD) / DEGREE;
    const proviso = givenRad ? '' : `, if its throw is ${decimal(throwDeg, 0)}°`;
    const [backlash, rateLimit, lag] = ['backlash', 'rate limit', 'extra lag'].map((effect) =>
      find(`${name} ${effect}`),
    );
    return [
      backlash && `The ${name} has ${withSigma(times(backlash, throwDeg))}° of slop${proviso}.`,
      rateLimit && `The ${name} moves at no more than ${withSigma(times(rateLimit, throwDeg))}°/s${proviso}.`,
      lag &&
        `The ${name} lags ${decimal(1000 * Math.abs(lag.value), 0)} ms ${lag.value > 0 ? 'more' : 'less'} than the elevator.`,
    ].filter((sentence) => sentence !== undefined);
  });
}

function propellerSentences(find: Find): string[] {
  const [curve, voltage, sag] = ['propeller speed exponent', 'propeller voltage exponent', 'battery sag'].map(
    find,
  );
  return [
    curve && `The propeller's speed goes with its map to the power of ${withSigma(curve)}.`,
    voltage && `The propeller's speed goes with the battery's voltage to the power of ${withSigma(voltage)}.`,
    sag && `The battery sags: by the end, the same throttle gives ${percent(sag.value)} less speed.`,
  ].filter((sentence) => sentence !== undefined);
}

/** A motor that differs, and one that is not where it was said to be. */
function motorFindings({ actuators, coefficients }: Platform, find: Find): Finding[] {
  const [first, ...others] = motorsOf(actuators);
  const unlike = others.flatMap((motor) => {
    const ratio = find(`${motor} thrust`);
    if (!ratio) return [];
    const [weaker, stronger, power] = ratio.value < 1 ? [motor, first, 1] : [first, motor, -1];
    const share = ratio.value ** power;
    const lessPercent = times({ value: 1 - share, sigma: (share * ratio.sigma) / ratio.value }, 100);
    const message = `${weaker} is the weaker motor: it gives ${withSigma(lessPercent)}% less thrust than ${stronger} at the same command.`;
    return warning(
      'weaker-motor',
      message,
      "The model allows for it. Check that motor's propeller, and its ESC's calibration.",
    );
  });
  const leverage = 1 + (coefficients.find(({ name }) => name === 'CMz_differential')?.value ?? 0);
  const swapped = warning(
    'motors-swapped',
    'Differential thrust yaws the aircraft the other way than the positions of the motors say.',
    "Check each motor's channel, and that y in its position_m is positive to the right.",
  );
  return leverage < 0 ? [swapped] : unlike;
}

function pitotSentences(find: Find): string[] {
  const delay = find('pitot delay');
  return delay ? [`The pitot follows the airspeed with a delay of ${withSigma(delay)} s.`] : [];
}

/** What the flights show of the servos, the motor and the pitot, in a pilot's words. */
export function effectFindings(platform: Platform, constants: readonly ConstantEstimate[]): Finding[] {
  const find: Find = (name) => constants.find((constant) => constant.name === name);
  const sentences = {
    'servo-effects': servoSentences(platform, find),
    'propeller-effects': propellerSentences(find),
    'pitot-delay': pitotSentences(find),
  };
  const notes = Object.entries(sentences)
    .filter(([, members]) => members.length > 0)
    .map(([code, members]): Finding => ({ severity: 'note', code, message: members.join(' ') }));
  return [...motorFindings(platform, find), ...notes];
}

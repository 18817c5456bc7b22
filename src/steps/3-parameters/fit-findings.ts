import { group, median, sum } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { Span } from '../../flight/flight.js';
import { durationS, merged, spansText } from '../../flight/spans.js';
import { minus, norm } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { SIGN_RULES } from '../../model/signs.js';
import { STOPPING_TERMS } from '../../model/terms.js';
import { decimal, figure, listed, percent } from '../../text/wording.js';
import { MOVED_SIGMAS, type CoefficientEstimate, type LeftOut } from '../results.js';
import { kinematicsOf, type Segment } from '../segments/segments.js';
import { windAt } from '../segments/wind-from-turns.js';
import { boundSettingFindings, type Bounded } from '../tunable.js';
import type { Refinement } from './refine.js';
import { MOST_UNEXPLAINED_SHARE } from './thresholds.js';
import { isAgainstPhysics } from './tunables.js';

const REASONS: Record<LeftOut['reason'], string> = {
  stall: 'a stall, spin or other flight at an extreme angle of attack',
  unexplained: 'motion that the model cannot explain',
  'no-gnss': 'no sound GNSS fixes',
  'unmapped-channel': 'a channel that no actuator follows',
};

const spansOf = (stretches: readonly LeftOut[]): Span[] => merged(stretches.map(({ spanS }) => spanS));

const reasonsText = (stretches: readonly LeftOut[]): string =>
  [...group(stretches, ({ reason }) => reason)]
    .map(([reason, members]) => `${REASONS[reason]} from ${spansText(spansOf(members))}`)
    .join('; ');

const spanOfSegment = ({ epochs }: Segment): Span => [epochs[0].timeS, epochs[epochs.length - 1].timeS];

/** The speed and load of a segment, and the lift coefficient that they need with the given mass and area. */
function liftText(platform: Platform, segment: Segment): string {
  const motions = segment.epochs.filter((_, i) => i % 25 === 0).map(kinematicsOf(platform, segment));
  const typical = (read: (motion: (typeof motions)[number]) => number): number => median(motions, read) ?? 0;
  const speedMps = typical(({ velocityNedMps, timeS }) =>
    norm(minus(velocityNedMps, windAt(segment.wind, timeS))),
  );
  const loadMps2 = typical(({ specificForceBodyMps2 }) => Math.abs(specificForceBodyMps2[2]));
  const { massKg, wingAreaM2 } = platform.airframe;
  const lift =
    (2 * massKg * loadMps2) / (typical((motion) => motion.airDensityKgpm3) * speedMps ** 2 * wingAreaM2);
  return `It flies at ${decimal(speedMps, 1)} m/s and ${decimal(loadMps2 / STANDARD_GRAVITY_MPS2, 1)} g, which with this mass and wing area needs a lift coefficient of ${figure(lift, 2)}`;
}

const NO_FIT_CURE =
  'Ordinary flight has 0.1 to 1: if it is far off, check the mass and the area. Else check the actuator maps, and choose a window in ordinary flight.';

/** For a flight of which nothing can be fitted. */
export function deadEnd(
  platform: Platform,
  segment: Segment,
  leftOut: readonly LeftOut[],
  file?: string,
): InputError {
  const { name } = segment.reference;
  const own = leftOut.filter(({ flight }) => flight === name);
  const shown = own.length > 0 ? `: it shows ${reasonsText(own)}` : '';
  return new InputError(
    `no model fits the flight from ${spansText([spanOfSegment(segment)])}${shown}. ${liftText(platform, segment)}`,
    NO_FIT_CURE,
    { file, at: `flight "${name}"` },
  );
}

export function leftOutFindings(
  platform: Platform,
  segments: readonly Segment[],
  leftOut: readonly LeftOut[],
): Finding[] {
  const lengthOf = (stretches: readonly LeftOut[]): number =>
    sum(group(stretches, ({ flight }) => flight).values(), (members) => durationS(spansOf(members)));
  const excusedS = lengthOf(
    leftOut.filter(({ reason }) => reason === 'no-gnss' || reason === 'unmapped-channel'),
  );
  const expectedS = durationS(segments.map(spanOfSegment)) - excusedS;
  const fails = lengthOf(leftOut) - excusedS > MOST_UNEXPLAINED_SHARE * expectedS;
  return [...group(leftOut, ({ flight }) => flight)].map(([flight, stretches]): Finding => {
    const segment = segments.find(({ reference }) => reference.name === flight) as Segment;
    const message = `The fit left out ${lengthOf(stretches).toFixed(0)} s: ${reasonsText(stretches)}.`;
    return fails
      ? {
          severity: 'failure',
          code: 'mostly-unexplained',
          flight,
          message: `${message} ${liftText(platform, segment)}.`,
          cure: NO_FIT_CURE,
        }
      : { severity: 'warning', code: 'left-out', flight, message };
  });
}

export function checkFit(
  estimates: readonly CoefficientEstimate[],
  settings: readonly Bounded[],
  { converged, disagreements }: Refinement,
  quick: boolean,
): Finding[] {
  const named = (holds: (estimate: CoefficientEstimate) => boolean): string[] =>
    estimates.filter((estimate) => !estimate.fixed && holds(estimate)).map(({ name }) => name);
  const moved = named(({ movedSigmas = 0 }) => Math.abs(movedSigmas) > MOVED_SIGMAS);
  const impossible = named(isAgainstPhysics);
  // A folding propeller really has no drag.
  const bound = estimates.filter(
    ({ name, status }) => status === 'bound' && !STOPPING_TERMS.some((each) => each === name),
  );
  const unexcited = named(({ status }) => status === 'prior');
  const guessed = estimates.filter(
    ({ name, sigmaGivenInertia }) => sigmaGivenInertia && SIGN_RULES.has(name),
  );
  const typical = (key: 'sigma' | 'sigmaGivenInertia'): string =>
    percent(median(guessed, (each) => Math.abs((each[key] as number) / each.value)) as number);
  const findings: (Finding | false)[] = [
    impossible.length > 0 && {
      severity: 'failure',
      code: 'against-physics',
      message: `The flight pushes ${impossible.join(', ')} to the limit of what an aircraft can have, towards the wrong sign.`,
      cure:
        impossible.join() === 'CFy_beta'
          ? "Check the sign of the accelerometer's y column."
          : "Check the signs of the IMU's axes (forward, right, down), the mass and the wing area.",
    },
    quick && {
      severity: 'note',
      code: 'quick-fit',
      message: 'This is a quick fit. Its σ is wider, and it has not looked for every term and effect.',
      cure: 'Run again without --quick for the final platform.',
    },
    !quick &&
      !converged && {
        severity: 'warning',
        code: 'not-converged',
        message:
          'The likelihood refinement stopped before it had settled. Each σ includes how far its last iteration moved.',
        cure: 'Choose a window without stalls or take-off, and fly more manoeuvres in calmer air.',
      },
    moved.length > 0 && {
      severity: 'warning',
      code: 'coefficients-moved',
      message: `${moved.join(', ')} moved by more than ${MOVED_SIGMAS}σ of the earlier platform.`,
      cure: 'If the aircraft has changed (mass, balance, throws), calibrate without the prior.',
    },
    unexcited.length > 0 && {
      severity: 'note',
      code: 'left-at-prior',
      message: `The flights say little of ${listed(unexcited)}. Such terms stay near their priors.`,
    },
    guessed.length > 0 && {
      severity: 'note',
      code: 'sigma-includes-guess',
      message: `The σ of the main moment coefficients is about ${typical('sigma')}, because the inertia is a guess. Measuring it would bring that down to ${typical('sigmaGivenInertia')}.`,
    },
    disagreements.length > 0 && {
      severity: 'note',
      code: 'parts-disagree',
      message: `The σ of ${listed(disagreements.map(({ name }) => name))} is widened, because the flights disagree.`,
    },
    bound.length > 0 && {
      severity: 'warning',
      code: 'coefficient-on-bound',
      message: `On a physical bound, and so no measurement: ${listed(bound.map(({ name, value }) => `${name} = ${figure(value)}`))}.`,
      cure: 'The flights would push it beyond what an aircraft can have. Do not read it as aerodynamics, though the model may still navigate well.',
    },
  ];
  return [...findings.filter((finding) => finding !== false), ...boundSettingFindings(settings)];
}

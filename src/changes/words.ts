import { sort } from 'd3-array';
import { warning, type Finding } from '../errors/finding.js';
import { lengthS } from '../flight/spans.js';
import { decimal, listed, percent, withSigma } from '../text/wording.js';
import type { Change, Check, CheckedFlight, Measured } from './results.js';
import type { Cause } from './suspects.js';
import { CHANGED_SIGMAS, LEAST_COMPARED_SHARE, UNSEEN } from './thresholds.js';

/** Such as `mass` or `aileron's throw`. */
export const causeName = ({ cause, fault, motor }: Cause): string =>
  fault ? `${cause}'s ${fault}` : motor ? `thrust of ${motor}` : cause;

export function causesOf(flights: readonly CheckedFlight[]): Check['causes'] {
  const found = flights.flatMap(({ name, comparison }) =>
    (comparison?.changes ?? []).map((change, rank) => ({ name, change, rank })),
  );
  return sort(
    found,
    ({ rank }) => rank,
    ({ change }) => -change.sigmas,
  ).flatMap(({ name, change: { alike, mimics, ...first } }) =>
    [first, ...alike].map((each, _, all) => ({
      ...each,
      flight: name,
      alike: [...all.filter((other) => other !== each).map(causeName), ...mimics],
    })),
  );
}

/** A size in the unit that people read. */
export const amount = (value: number, unit: Measured['unit'], sign = false): string =>
  `${sign && value > 0 ? '+' : ''}${unit === 'm' ? `${decimal(1000 * value, 1)} mm` : percent(value)}`;

function stated({ cause, fault, motor, change, unit }: Measured): string {
  const size = `${amount(Math.abs(change.value), unit)} ± ${amount(change.sigma, unit)}`;
  const either = (more: string, less: string): string => (change.value > 0 ? more : less);
  if (cause === 'mass') return `the aircraft is ${size} ${either('heavier', 'lighter')}`;
  if (cause === 'balance') return `the centre of mass is ${size} further ${either('forward', 'aft')}`;
  if (cause === 'drag') return `there is ${size} ${either('more', 'less')} zero-lift drag`;
  if (cause === 'thrust')
    return `${motor ? `${motor} gives` : 'there is'} ${size} ${either('more', 'less')} thrust`;
  if (fault === 'play') return `the ${cause} has ${either('more', 'less')} play, by ${size} of its throw`;
  if (change.value + 1 < -CHANGED_SIGMAS * change.sigma) return `the ${cause} moves the wrong way`;
  return `the ${cause} has ${size} ${either('more', 'less')} effect`;
}

function advice({ cause, fault }: Cause): string {
  if (cause === 'mass') return 'Weigh it. If that loading is meant, give it with --mass.';
  if (cause === 'balance')
    return 'Balance it, and see that the elevator centres as before. If that loading is meant, give it with --centre-of-mass-shift.';
  if (cause === 'drag') return 'Look at the hatches, the covering and whatever is mounted outside.';
  if (cause === 'thrust') return 'Look at the propeller, the motor and the battery.';
  return `Look at its ${fault === 'play' ? "linkage, hinges and servo's gears" : 'servo, horn and linkage'}.`;
}

const MIMICS = {
  'air density': "the air's density was far from what was assumed (--temperature would settle that)",
  battery: 'the battery turned the propeller at another speed',
};

function describeChange(change: Change): string {
  const others = [...change.alike.map(stated), ...change.mimics.map((mimic) => MIMICS[mimic])];
  const doubt = others.length > 0 ? ` The flight fits about as well if ${others.join(', or if ')}.` : '';
  const text = stated(change);
  return `${text[0].toUpperCase()}${text.slice(1)}.${doubt} ${advice(change)}`;
}

/** The least change that a flight would have reported. */
export const leastSeen = ({ change }: Measured): number => CHANGED_SIGMAS * change.sigma;

/** Whether even a gross fault would have stayed within chance, as where a surface hardly moved. */
export const isUnseen = (measured: Measured): boolean =>
  leastSeen(measured) > (measured.fault === 'play' ? UNSEEN.play : UNSEEN.share);

/** A paragraph for each change of a flight, and one on what it measured. */
export function describeFlight({ changed, comparison }: CheckedFlight): string[] {
  const misfit =
    'The model does not fit the flight, and no single cause explains that. Check that the platform is of this aircraft, and that its servos are wired as they were.';
  if (!comparison) return [misfit];
  // Sizes that were measured on another aircraft's model mean little.
  if (comparison.isForeign && comparison.changes.length === 0) return [misfit];
  const { changes, measured, massKg, shiftM } = comparison;
  const unseen = measured.filter(isUnseen).map(causeName);
  const shiftMm = withSigma({ value: 1000 * Math.abs(shiftM.value), sigma: 1000 * shiftM.sigma });
  return [
    ...(changes.length > 0 ? changes.map(describeChange) : changed ? [misfit] : []),
    `${changed ? '' : 'Nothing differs from the platform by more than chance. '}The flight shows a mass of ${withSigma(massKg)} kg, and a centre of mass ${shiftMm} mm ${shiftM.value < 0 ? 'aft' : 'forward'} of the airframe's own.` +
      (unseen.length > 0 ? ` It says next to nothing of the ${listed(unseen)}.` : ''),
  ];
}

export function changeText({ changed, flights }: Check): string {
  const changes = flights.flatMap(({ comparison }) => comparison?.changes ?? []);
  const names = new Set(changes.map((change) => [change, ...change.alike].map(causeName).join(' or ')));
  if (!changed) return 'No change was found.';
  return `The aircraft has changed${names.size > 0 ? `: ${[...names].join('; ')}` : ''}.`;
}

export function comparisonFindings({ windowS, comparison }: CheckedFlight): Finding[] {
  if (!comparison) return [];
  const findings: Finding[] = [];
  if (comparison.comparedS < LEAST_COMPARED_SHARE * lengthS(windowS)) {
    const message = `Only ${decimal(comparison.comparedS, 0)} of the flight's ${decimal(lengthS(windowS), 0)} s were held against the platform. The rest lacks GNSS, the IMU, the commands or a known heading, or the model did not apply, so a change there is not seen.`;
    findings.push({ severity: 'note', code: 'partly-compared', message });
  }
  if (!comparison.hasSettled) {
    const message =
      'The estimates were still moving after the last pass, so they are less sure than σ says, and only a gross change was reported.';
    findings.push(warning('causes-unsettled', message, 'Check another flight, or calibrate afresh.'));
  }
  return findings;
}

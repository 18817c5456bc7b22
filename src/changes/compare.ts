import { deviation, mean } from 'd3-array';
import type { Matrix } from 'ml-matrix';
import type { Estimate } from '../math/estimate.js';
import type { Platform } from '../model/platform.js';
import { CONTROLS, namesOf } from '../model/terms.js';
import type { Epoch } from '../navigation/input/epochs.js';
import { Inquiry, sigmasOf } from './inquiry.js';
import type { Change, Comparison, Measured } from './results.js';
import {
  chanceOf,
  derivativesOf,
  mimicsOf,
  suspectsOf,
  withTrimTerms,
  type Cause,
  type Day,
  type Movements,
  type Suspect,
} from './suspects.js';
import {
  CHANGED_SIGMAS,
  LEAST_COMPARED_S,
  MOST_PASSES,
  SETTLED_SIGMAS,
  UNSETTLED_SIGMAS,
} from './thresholds.js';
import { TracedFilter } from './traced-pass.js';
import type { Waymark } from './waymarks.js';
import type { Colour } from './whitened-sums.js';

/** No aircraft flies with more than this many times its mass, so no estimate is let go further. */
const MOST_MASS_FACTOR = 5;

/** A suspect's size in the units that a builder measures. */
function measured({ airframe }: Platform, { cause, fault, motor }: Cause, size: Estimate): Measured {
  const { value, sigma } = size;
  const named = { cause, fault, motor, sigmas: sigmasOf(size) };
  if (cause === 'balance')
    return {
      ...named,
      unit: 'm',
      change: { value: value * airframe.meanChordM, sigma: sigma * airframe.meanChordM },
    };
  if (cause !== 'mass') return { ...named, unit: 'share', change: size };
  const factor = 1 / Math.max(1 + value, 1 / MOST_MASS_FACTOR);
  return { ...named, unit: 'share', change: { value: factor - 1, sigma: sigma * factor ** 2 } };
}

function movementsOf(
  { actuators }: Platform,
  epochs: readonly Epoch[],
  marks: readonly Waymark[],
): Movements {
  const names = namesOf(actuators);
  const entries = CONTROLS.filter((name) => actuators[name]).map((name) => {
    const deflections = marks.map(({ index }) => epochs[index].actuation?.[2 * names.indexOf(name)]);
    return [name, { value: mean(deflections) ?? 0, sigma: deviation(deflections) ?? 0 }];
  });
  return Object.fromEntries(entries);
}

/** A payload moves the balance too, so the mass is then the cause of both. */
function massFirst(changes: readonly Change[]): Change[] {
  const [mass, balance] = ['mass', 'balance'].map((name) => changes.findIndex(({ cause }) => cause === name));
  return balance >= 0 && mass > balance
    ? changes.toSpliced(mass, 1).toSpliced(balance, 0, changes[mass])
    : [...changes];
}

/** Gauss-Newton steps, until the filter runs near the truth. Only leads are followed: a filter that is led by noise confirms it. */
function inquire(
  filter: TracedFilter,
  chance: Matrix,
  suspects: readonly Suspect[],
): { first: Inquiry; inquiry: Inquiry; comparedS: number; hasSettled: boolean } {
  let about = filter.names.map(() => 0);
  let before = new Map<Suspect, number>();
  let colour: Colour | undefined;
  let first: Inquiry | undefined;
  for (let passes = 1; ; passes++) {
    const pass = filter.run(about, colour);
    const inquiry = new Inquiry(filter.names, pass, chance);
    first ??= inquiry;
    const leads = inquiry.leads(suspects);
    const hasSettled = [...leads, ...before.keys()].every((lead) => {
      const { value, sigma } = inquiry.sizeOf(lead, leads);
      return Math.abs(value - (before.get(lead) ?? 0)) < SETTLED_SIGMAS * sigma;
    });
    if (passes === MOST_PASSES || hasSettled)
      return { first, inquiry, comparedS: pass.comparedS, hasSettled };
    // One gross fault spoils all else that a pass says, so leads are taken up one at a time.
    const followed = leads.slice(0, passes);
    before = new Map(inquiry.sizes(followed).map(({ value }, i) => [followed[i], value]));
    const sizes = [...before.values()];
    about = passes === 1 ? inquiry.changed(followed, sizes) : inquiry.point(followed, sizes);
    colour = pass.colourAt(about);
  }
}

/** Whether the pass on the platform itself shows another damping or control power, with every derivative free. */
function contradicts(inquiry: Inquiry, platform: Platform): boolean {
  const derivatives = derivativesOf(platform);
  return inquiry
    .sizes(derivatives)
    .some((size, i) => derivatives[i].testifies && sigmasOf(size) > CHANGED_SIGMAS);
}

/** Holds a flight against its platform, as loaded. Undefined where too little of it can be. */
export function compare(
  loaded: Platform,
  day: Day,
  epochs: readonly Epoch[],
  marks: readonly Waymark[],
): Comparison | undefined {
  const platform = withTrimTerms({ ...loaded, densityRatio: day.air.densityRatio.value });
  const suspects = suspectsOf(platform);
  const filter = new TracedFilter(platform, epochs, marks);
  const chance = chanceOf(platform, day, movementsOf(platform, epochs, marks), filter.names);
  const { first, inquiry, comparedS, hasSettled } = inquire(filter, chance, suspects);
  if (comparedS < LEAST_COMPARED_S) return undefined;
  const found = inquiry.changes(
    suspects,
    mimicsOf(platform, day),
    hasSettled ? CHANGED_SIGMAS : UNSETTLED_SIGMAS,
  );
  const culprits = found.map(({ suspect }) => suspect);
  const changes = found.map(({ suspect, size, alike }): Change => ({
    ...measured(platform, suspect, size),
    alike: alike.flatMap((other) =>
      'cause' in other.suspect ? measured(platform, other.suspect, other.size) : [],
    ),
    mimics: alike.flatMap((other) => ('mimic' in other.suspect ? other.suspect.mimic : [])),
  }));
  // Whoever adds mass also moves its centre, so neither is measured with the other held.
  const loading = suspects.filter(({ cause }) => cause === 'mass' || cause === 'balance');
  const [mass, balance] = loading.map(
    (each) => measured(platform, each, inquiry.sizeOf(each, [...new Set([...culprits, ...loading])])).change,
  );
  const { massKg } = platform.airframe;
  return {
    comparedS,
    hasSettled,
    isForeign: !hasSettled && contradicts(first, platform),
    changes: massFirst(changes),
    measured: suspects.map((each) => measured(platform, each, inquiry.sizeOf(each, culprits))),
    massKg: { value: massKg * (1 + mass.value), sigma: massKg * mass.sigma },
    shiftM: { value: (platform.centreOfMassShiftM?.[0] ?? 0) + balance.value, sigma: balance.sigma },
  };
}

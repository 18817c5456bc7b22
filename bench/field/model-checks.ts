import { readPlatform } from '../../src/files/platform-file.js';
import { analyse } from '../../src/handling/analyse.js';
import type { Figure } from '../../src/handling/result.js';
import { sharedData } from '../../test/support/shared-data.js';
import { accuracyOf, coefficientOf, near, readJson, type Check, type Truth } from './judge.js';
import type { Run } from './session.js';

// What must hold of the coefficients of aircraft that others modelled.

interface JsbsimTruth {
  readonly coefficients: Truth;
  readonly cruise: { readonly true_airspeed_mps: number; readonly density_kgpm3: number };
  readonly modes_at_cruise_radps_and_damping: Record<'short_period' | 'dutch_roll', [number, number]> & {
    readonly roll_per_s: number;
  };
  readonly local_derivatives_at_cruise: Truth;
}

export async function jsbsimChecks(run: Run, folder: string): Promise<Check[]> {
  if (!run.result) return [];
  const truth = readJson<JsbsimTruth>(sharedData(folder, 'truth', 'truth.json'));
  const { covered = 0, count = 1, error = NaN, sigma = NaN } = accuracyOf(run, truth.coefficients) ?? {};
  const platform = await readPlatform(run.platformPath);
  const { true_airspeed_mps: airspeedMps, density_kgpm3: airDensityKgpm3 } = truth.cruise;
  const { modes, staticMargin } = analyse(platform, { airspeedMps, airDensityKgpm3 });
  const { short_period, dutch_roll, roll_per_s } = truth.modes_at_cruise_radps_and_damping;
  const { CMy_alpha, CFz_alpha } = truth.local_derivatives_at_cruise;
  const covers = (name: string, found: Figure, exact: number): Check =>
    near(`${name}, to 3σ,`, found.value, exact, 3 * found.sigma);
  const oscillations = [
    ['short period', modes.shortPeriod, short_period],
    ['Dutch roll', modes.dutchRoll, dutch_roll],
  ] as const;
  const modeChecks = oscillations.flatMap(
    ([name, { frequencyRadps, damping }, [trueRadps, trueDamping]]): Check[] => [
      near(`the ${name}'s frequency`, frequencyRadps.value, trueRadps, 0.1 * trueRadps),
      near(`the ${name}'s damping`, damping.value, trueDamping, 0.07),
      covers(`the ${name}'s frequency`, frequencyRadps, trueRadps),
      covers(`the ${name}'s damping`, damping, trueDamping),
      [`the σ of the ${name}'s frequency is under 15%`, frequencyRadps.sigma < 0.15 * frequencyRadps.value],
    ],
  );
  return [
    ['nine in ten main derivatives are within 3σ', covered >= 0.9 * count],
    ['their median error is at most 8%', error <= 0.08],
    ['their median σ is at most 10%', sigma <= 0.1],
    ...modeChecks,
    covers('the roll mode', modes.roll.rootPerS, roll_per_s),
    covers('the static margin', staticMargin, CMy_alpha / CFz_alpha),
  ];
}

export const backlashChecks = ({ result }: Run, backlash: number): Check[] =>
  ['aileron', 'elevator', 'rudder'].map((surface) => {
    const found = result?.parameters.constants.find(({ name }) => name === `${surface} backlash`);
    return near(`the ${surface}'s backlash`, found?.value ?? 0, backlash, 0.3 * backlash);
  });

/** Lift slope, stability, damping and control. */
const SITL_TERMS =
  'CFz_alpha CMx_beta CMy_alpha CMz_beta CMx_p CMy_q CMz_r CMx_aileron CMy_elevator CMz_rudder'.split(' ');

export const sitlChecks = (run: Run, truth: Truth): Check[] =>
  SITL_TERMS.map((name) => {
    const found = coefficientOf(run, name);
    return near(
      name,
      found?.value,
      truth[name],
      Math.min(0.1 * Math.abs(truth[name]), 3.5 * (found?.sigma ?? 0)),
    );
  });

export function thorChecks(run: Run): Check[] {
  const drag = coefficientOf(run, 'CFx1');
  return [
    near('the lift slope', coefficientOf(run, 'CFz_alpha')?.value, -4.75, 1.25),
    [
      'the zero-lift drag is off its bound, or plainly unknown',
      drag && (drag.status !== 'bound' || drag.sigma > -drag.value),
    ],
  ];
}

import { readPlatform } from '../../src/files/platform-file.js';
import { flightModes } from '../../src/model/modes.js';
import { trimLevelFlight } from '../../src/model/trim.js';
import { sharedData } from '../../test/support/shared-data.js';
import { accuracyOf, coefficientOf, near, readJson, type Check, type Truth } from './judge.js';
import type { Run } from './session.js';

// What must hold of the coefficients of aircraft that others modelled.

interface JsbsimTruth {
  readonly coefficients: Truth;
  readonly cruise: { readonly true_airspeed_mps: number; readonly density_kgpm3: number };
  readonly modes_at_cruise_radps_and_damping: Record<'short_period' | 'dutch_roll', [number, number]>;
}

export async function jsbsimChecks(run: Run, folder: string): Promise<Check[]> {
  if (!run.result) return [];
  const truth = readJson<JsbsimTruth>(sharedData(folder, 'truth', 'truth.json'));
  const { covered = 0, count = 1, error = NaN, sigma = NaN } = accuracyOf(run, truth.coefficients) ?? {};
  const platform = await readPlatform(run.platformPath);
  const trim = trimLevelFlight(platform, truth.cruise.true_airspeed_mps, truth.cruise.density_kgpm3);
  const { short_period, dutch_roll } = truth.modes_at_cruise_radps_and_damping;
  const modeChecks = Object.entries({ 'short period': short_period, 'Dutch roll': dutch_roll }).flatMap(
    ([name, [frequencyRadps, dampingRatio]]) => {
      const mode = trim && flightModes(platform, trim).find((each) => each.name === name);
      return [
        near(`the ${name}'s frequency`, mode?.frequencyRadps, frequencyRadps, 0.1 * frequencyRadps),
        near(`the ${name}'s damping`, mode?.dampingRatio, dampingRatio, 0.07),
      ];
    },
  );
  return [
    ['nine in ten main derivatives are within 3σ', covered >= 0.9 * count],
    ['their median error is at most 8%', error <= 0.08],
    ['their median σ is at most 10%', sigma <= 0.1],
    ...modeChecks,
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

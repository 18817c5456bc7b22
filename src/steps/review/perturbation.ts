import { InputError } from '../../errors/input-error.js';
import type { Platform } from '../../model/platform.js';
import type { FlightInput, Progress } from '../calibration.js';
import { outageErrorOf } from '../outage.js';
import type { Evidence, PerturbationResult, PerturbationRow } from './result.js';

const ERROR_SHARE = 0.2;
/** Not zero, which would take the state out of the filter and so need another one compiled. */
const HELD_RELATIVE_SIGMA = 1e-9;

/** The platform with one coefficient wrong by `share`, and either held or as uncertain as it is wrong. */
function perturbed(platform: Platform, name: string, share: number, held: boolean): Platform {
  const index = platform.coefficients.findIndex((coefficient) => coefficient.name === name);
  const { value, sigma, status } = platform.coefficients[index];
  const wrong = {
    name,
    status,
    value: value * (1 + share),
    sigma: held ? HELD_RELATIVE_SIGMA * Math.abs(value) : Math.max(sigma, Math.abs(share * value)),
  };
  // Freeing the others as well would change the error by itself, and hide what this one does.
  const freesItAlone = !held && platform.coefficientMode === 'fixed';
  const others = platform.coefficients.map((other) => (freesItAlone ? { ...other, sigma: 0 } : other));
  return {
    ...platform,
    coefficients: others.with(index, wrong),
    // The error put in has nothing to do with the errors of the others.
    correlation: platform.correlation?.map((row, i) =>
      row.map((r, j) => ((i === index) === (j === index) ? r : 0)),
    ),
    ...(freesItAlone && { coefficientMode: 'hold-in-outage' }),
  };
}

/** The headline outage again, with the most and the least influential coefficients off by ±20% in turn. */
export function checkPerturbations(
  { references, parameters: { platform }, outages, sensitivity }: Evidence,
  flights: readonly FlightInput[],
  progress?: Progress,
): PerturbationResult | undefined {
  const isHeadline = ({ name }: { name: string }): boolean => name === outages.headline;
  const [outage, reference, input] = [
    outages.flights.find(isHeadline),
    references.flights.find(isHeadline),
    flights.find(isHeadline),
  ];
  if (!outage || !reference || !input) return undefined;

  const chosen = (['forces', 'moments'] as const).flatMap((load) => {
    const names = sensitivity[load].filter(({ total }) => total > 0).map(({ name }) => name);
    const ends = names.length > 2 ? [names[0], names[names.length - 1]] : names;
    return ends.map((name, end) => ({ name, load, influence: end === 0 ? 'most' : 'least' }) as const);
  });
  const outageErrorM = outageErrorOf(platform, reference, input, outage.outageS);
  let passes = 0;
  const errorM = (name: string, share: number, held: boolean): number | undefined => {
    progress?.(passes++ / (4 * chosen.length), `the outage with ${name} off by 20%`);
    try {
      const largestM = outageErrorM(perturbed(platform, name, share, held));
      return Number.isFinite(largestM) ? largestM : undefined;
    } catch (error) {
      // That a wrong coefficient makes the filter diverge is a result here, and no fault of the input.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const bothWays = (name: string, held: boolean): PerturbationRow['held'] => ({
    plusM: errorM(name, ERROR_SHARE, held),
    minusM: errorM(name, -ERROR_SHARE, held),
  });
  return {
    flight: outage.name,
    outageS: outage.outageS,
    nominalM: outage.vdm.maxErrorM,
    rows: chosen.map((row) => ({
      ...row,
      reestimated: bothWays(row.name, false),
      held: bothWays(row.name, true),
    })),
  };
}

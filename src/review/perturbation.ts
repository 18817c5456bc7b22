import { InputError } from '../errors/input-error.js';
import type { FlightInput } from '../flight/flight.js';
import type { Platform } from '../model/platform.js';
import { outageErrorOf } from '../steps/4-outage/outage.js';
import type { Progress } from '../text/progress.js';
import type { StepResults, PerturbationResult, PerturbationRow } from './result.js';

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
  return {
    ...platform,
    coefficients: platform.coefficients.with(index, wrong),
    // The error put in has nothing to do with the errors of the others.
    correlation: platform.correlation?.map((row, i) =>
      row.map((r, j) => ((i === index) === (j === index) ? r : 0)),
    ),
  };
}

/** The headline outage again, with the most and the least influential coefficients off by ±20% in turn. */
export function checkPerturbations(
  { references, parameters: { platform }, outages, sensitivity }: StepResults,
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
  // That filter strays differently even with the right values, so it needs a nominal error of its own.
  const reestimating: Platform =
    platform.coefficientMode === 'fixed' ? { ...platform, coefficientMode: 'hold-in-outage' } : platform;
  let passes = 0;
  const errorM = (changed: Platform): number | undefined => {
    progress?.(passes++ / (4 * chosen.length + 1), 'the outage with a coefficient off by 20%');
    try {
      const largestM = outageErrorM(changed);
      return Number.isFinite(largestM) ? largestM : undefined;
    } catch (error) {
      // That a wrong coefficient makes the filter diverge is a result here, and no fault of the input.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const bothWays = (name: string, held: boolean): PerturbationRow['held'] => ({
    plusM: errorM(perturbed(held ? platform : reestimating, name, ERROR_SHARE, held)),
    minusM: errorM(perturbed(held ? platform : reestimating, name, -ERROR_SHARE, held)),
  });
  return {
    flight: outage.name,
    outageS: outage.outageS,
    nominalM: outage.vdm.maxErrorM,
    reestimatedNominalM: reestimating === platform ? outage.vdm.maxErrorM : errorM(reestimating),
    rows: chosen.map((row) => ({
      ...row,
      reestimated: bothWays(row.name, false),
      held: bothWays(row.name, true),
    })),
  };
}

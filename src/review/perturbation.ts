import type { FlightInput, Span } from '../flight/flight.js';
import type { Platform } from '../model/platform.js';
import type { CoefficientSettings } from '../replay/log-replay.js';
import { FlightReplay } from '../steps/4-outage/replay.js';
import { headlineOf, type Headline } from '../steps/headline.js';
import { ONE_THREAD, type Pool } from '../tasks/pool.js';
import type { Progress } from '../text/progress.js';
import type { StepResults, PerturbationResult, PerturbationRow } from './result.js';

const ERROR_SHARE = 0.2;
/** Not zero, which would take the state out of the filter and so need another one compiled. */
const HELD_RELATIVE_SIGMA = 1e-9;

/** The platform with one coefficient wrong by `share`, and either held or as uncertain as it is wrong. */
function perturbed(platform: Platform, name: string, share: number, held: boolean): CoefficientSettings {
  const index = platform.coefficients.findIndex((coefficient) => coefficient.name === name);
  const { value, sigma, status } = platform.coefficients[index];
  const wrong = {
    name,
    status,
    value: value * (1 + share),
    sigma: held ? HELD_RELATIVE_SIGMA * Math.abs(value) : Math.max(sigma, Math.abs(share * value)),
  };
  return {
    coefficientMode: platform.coefficientMode,
    coefficients: platform.coefficients.with(index, wrong),
    // The error put in has nothing to do with the errors of the others.
    correlation: platform.correlation?.map((row, i) =>
      row.map((r, j) => ((i === index) === (j === index) ? r : 0)),
    ),
  };
}

/** One outage with other coefficients, as tasks that threads can share. */
export class PerturbedOutages {
  private readonly replay: FlightReplay;
  private readonly outageS: Span;

  constructor({
    platform,
    reference,
    input,
    outageS,
  }: { platform: Platform; outageS: Span } & Omit<Headline, 'outage'>) {
    [this.replay, this.outageS] = [new FlightReplay(platform, reference, input, outageS), outageS];
  }

  /** Undefined if the filter diverges. */
  largestErrorM(coefficients: CoefficientSettings): number | undefined {
    const solutions = this.replay.withOther(coefficients, this.outageS);
    const largestM = solutions && this.replay.largestErrorM(solutions);
    return Number.isFinite(largestM) ? largestM : undefined;
  }
}

/** The headline outage again, with the most and the least influential coefficients off by ±20% in turn. */
export function checkPerturbations(
  { references, parameters: { platform }, outages, sensitivity }: StepResults,
  flights: readonly FlightInput[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
): PerturbationResult | undefined {
  const headline = headlineOf(outages, references, flights);
  if (!headline) return undefined;
  const { outage, ...flight } = headline;

  const chosen = (['forces', 'moments'] as const).flatMap((load) => {
    const names = sensitivity[load].filter(({ total }) => total > 0).map(({ name }) => name);
    const ends = names.length > 2 ? [names[0], names[names.length - 1]] : names;
    return ends.map((name, end) => ({ name, load, influence: end === 0 ? 'most' : 'least' }) as const);
  });
  const team = pool.team(PerturbedOutages, { platform, outageS: outage.outageS, ...flight });
  team.onTask = (share) => progress(share, 'the outage with a coefficient off by 20%');
  const bothWays = (from: Platform, name: string, held: boolean): (() => PerturbationRow['held']) => {
    const [plusM, minusM] = [ERROR_SHARE, -ERROR_SHARE].map((share) =>
      team.ask('largestErrorM', perturbed(from, name, share, held)),
    );
    return () => ({ plusM: plusM(), minusM: minusM() });
  };
  const reestimating: Platform =
    platform.coefficientMode === 'fixed' ? { ...platform, coefficientMode: 'hold-in-outage' } : platform;
  // Each filter needs its own nominal error, and after a long flight these replays start later than step 4's.
  const [reestimatedNominalM, nominalM] = [reestimating, platform].map(({ coefficients, coefficientMode }) =>
    team.ask('largestErrorM', { coefficients, coefficientMode }),
  );
  const reestimated = chosen.map(({ name }) => bothWays(reestimating, name, false));
  const held = chosen.map(({ name }) => bothWays(platform, name, true));
  return {
    flight: outage.name,
    outageS: outage.outageS,
    nominalM: nominalM() ?? outage.vdm.maxErrorM,
    reestimatedNominalM: reestimatedNominalM(),
    rows: chosen.map((row, i) => ({ ...row, reestimated: reestimated[i](), held: held[i]() })),
  };
}

import { offsetNedM } from '../../earth/wgs84.js';
import type { Finding } from '../../errors/finding.js';
import type { Span } from '../../flight/flight.js';
import { spansOfInstants } from '../../flight/spans.js';
import { positionAt } from '../../flight/track.js';
import { resultsOf, type Team } from '../../tasks/pool.js';
import type { ByFilter, FlightOutage, FlightReference } from '../results.js';
import { windHistory } from '../wind-history.js';
import { errorBudget } from './error-budget.js';
import type { FlightRuns } from './flight-runs.js';
import { rowEachSecond } from './replay.js';
import { sweepRows, type Swept } from './sweep.js';

export type Evaluation = Omit<FlightOutage, 'usedToCalibrate' | 'outageUsedToCalibrate' | 'faulty'>;

interface Evaluated {
  readonly evaluation: Evaluation;
  readonly findings: Finding[];
}

const BASELINES = ['dead-reckoning', 'ins'] as const;

/** Queues the three filters' runs through a flight's cuts and real gaps. */
export function askSweeps(
  team: Team<FlightRuns>,
  flight: number,
  vdm = team.ask('sweep', flight, 'vdm'),
): () => Required<ByFilter<Swept>> {
  const [deadReckoning, ins] = BASELINES.map((filter) => team.ask('sweep', flight, filter));
  return () => ({ vdm: vdm(), deadReckoning: deadReckoning(), ins: ins() });
}

/** Queues one flight's runs. `evaluate` puts them together, unless a filter was not yet aligned when the outage began. */
export function askEvaluation(
  team: Team<FlightRuns>,
  flight: number,
  { name, role, track }: FlightReference,
  outageS: Span,
): { sweeps: ReturnType<typeof askSweeps>; evaluate: () => Evaluated | undefined } {
  const withGnss = team.ask('withGnss', flight);
  const checks = team.ask('modelChecks', flight);
  const sweeps = askSweeps(team, flight, () => withGnss().swept);
  const vdmOutage = team.ask('vdmOutage', flight, outageS);
  const baselines = BASELINES.map((filter) => team.ask('baselineOutage', flight, outageS, filter));
  const evaluate = (): Evaluated | undefined => {
    const [unaided, [deadReckoning, ins]] = [vdmOutage(), resultsOf(baselines)];
    if (!unaided || !deadReckoning || !ins) return undefined;
    const { solutions, run: vdm, findings, ...observability } = unaided;
    const { winds, findings: ofFlight } = withGnss();
    const rows = rowEachSecond(solutions, outageS);
    const timeS = Float64Array.from(rows, (row) => solutions[row].timeS);
    const origin = positionAt(track, outageS[0]);
    const [referenceNorthM, referenceEastM] = [0, 1].map((axis) =>
      timeS.map((atS) => offsetNedM(origin, positionAt(track, atS))[axis]),
    );
    const suspended = solutions.filter(({ filter }) => filter !== 'vdm');
    const evaluation = {
      ...{ name, role, outageS, timeS, referenceNorthM, referenceEastM, vdm, ins, deadReckoning },
      wind: windHistory(name, winds),
      sweep: sweepRows(sweeps()),
      ...checks(),
      ...observability,
      budget: errorBudget(track, winds, solutions.slice(0, rows[rows.length - 1] + 1), outageS),
      suspendedS: spansOfInstants(
        suspended.map((solution) => solution.timeS),
        1,
      ),
      vdmShare: (solutions.length - suspended.length) / solutions.length,
    };
    return { evaluation, findings: [...findings, ...ofFlight] };
  };
  return { sweeps, evaluate };
}

import { bisectCenter, range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { offsetNedM } from '../../earth/wgs84.js';
import type { Span } from '../../flight/flight.js';
import { spansOfInstants } from '../../flight/spans.js';
import { positionAt } from '../../flight/track.js';
import { correlationOf } from '../../math/symmetric.js';
import type { CompassJournal } from '../../navigation/compass-journal.js';
import type { EpochNavigator } from '../../navigation/epoch-navigator.js';
import type { FilterName, Solution } from '../../navigation/solution.js';
import { SETTLING_S } from '../../navigation/thresholds.js';
import type { Turbulence } from '../../navigation/turbulence.js';
import { VdmFilter } from '../../navigation/vdm-filter.js';
import { windHistory, type FlightOutage } from '../results.js';
import { errorBudget, hindsightOf, type Hindsight } from './error-budget.js';
import { OpenLoopCheck, InnovationTally } from './model-checks.js';
import type { FlightReplay } from './replay.js';
import { Sweep } from './sweep.js';

export type Evaluation = Omit<FlightOutage, 'usedToCalibrate' | 'outageUsedToCalibrate' | 'faulty'>;

/** The whole flight with GNSS: the sweep, the wind, and how well the model predicts. */
function withGnss(
  replay: FlightReplay,
): Pick<FlightOutage, 'sweep' | 'fits' | 'innovations'> & { winds: Hindsight[] } {
  const vdmSweep = new Sweep(replay);
  const openLoop = new OpenLoopCheck(replay);
  const winds: Hindsight[] = [];
  let tally: InnovationTally | undefined;
  let settledS: number | undefined;
  replay.run('vdm', undefined, (navigator, index) => {
    const { active } = navigator;
    const { timeS } = replay.epochs[index];
    vdmSweep.visit(navigator, index);
    if (!(active instanceof VdmFilter) || timeS < replay.reference.windowS[0]) return;
    if (timeS < (settledS ??= timeS + SETTLING_S)) return;
    tally ??= new InnovationTally(active);
    const isModelled = !active.suspended && !active.isInOutageAt(timeS);
    active.kalman.listener = isModelled ? tally : undefined;
    if (!isModelled) return;
    openLoop.visit(active, index);
    if (!(timeS < (winds.at(-1)?.timeS ?? NaN) + 0.99))
      winds.push(hindsightOf(replay.reference.track, active.solution()));
  });
  const swept = (filter: FilterName): Sweep => {
    const sweep = new Sweep(replay);
    replay.run(filter, undefined, (navigator, index) => sweep.visit(navigator, index));
    return sweep;
  };
  return {
    sweep: Sweep.rows([vdmSweep, swept('dead-reckoning'), swept('ins')]),
    winds,
    fits: openLoop.fits(),
    innovations: tally?.checks() ?? [],
  };
}

const namedStates = ({ model }: VdmFilter): [string, number][] =>
  model.compiled.states.flatMap(({ name }, index): [string, number][] => (name ? [[name, index]] : []));

/** The VDM filter through the outage, noting its σ when it took over, when GNSS ended, and at the end. */
function throughOutage(
  replay: FlightReplay,
  outageS: Span,
  compassJournal?: CompassJournal,
): { solutions: Solution[] } & Pick<FlightOutage, 'uncertaintyRatios' | 'stateCorrelation' | 'turbulence'> {
  const sigmas = (filter: VdmFilter): number[] =>
    namedStates(filter).map(([, index]) => filter.kalman.sigma(index));
  let vdm: VdmFilter | undefined;
  let [atStart, atDeparture]: number[][] = [[], []];
  let turbulence: Turbulence | undefined;
  const note = (navigator: EpochNavigator, index: number): void => {
    const { active } = navigator;
    if (!(active instanceof VdmFilter)) return;
    if (!vdm) [vdm, atStart] = [active, sigmas(active)];
    if (atDeparture.length === 0 && replay.epochs[index].timeS >= outageS[0])
      [atDeparture, turbulence] = [sigmas(active), navigator.turbulence()];
  };
  const solutions = replay.run('vdm', outageS, note, compassJournal);
  if (!vdm || atDeparture.length === 0) return { solutions, uncertaintyRatios: [], stateCorrelation: [] };
  const [states, atEnd, { kalman }] = [namedStates(vdm), sigmas(vdm), vdm];
  return {
    solutions,
    turbulence,
    uncertaintyRatios: states.map(([state], i) => ({
      state,
      withGnss: atStart[i] > 0 ? atDeparture[i] / atStart[i] : 1,
      inOutage: atDeparture[i] > 0 ? atEnd[i] / atDeparture[i] : 1,
    })),
    stateCorrelation: correlationOf(
      new Matrix(states.map(([, i]) => states.map(([, j]) => kalman.covariance(i, j)))),
    ),
  };
}

/** Undefined if the filters were not yet aligned when the outage began. */
export function evaluateFlight(
  replay: FlightReplay,
  outageS: Span,
  compassJournal?: CompassJournal,
): Evaluation | undefined {
  const { name, role, track } = replay.reference;
  const { solutions, ...observability } = throughOutage(replay, outageS, compassJournal);
  const baselines = [replay.run('ins', outageS), replay.run('dead-reckoning', outageS)];
  if ([solutions, ...baselines].some(({ length }) => length === 0)) return undefined;
  const wantedS = [...range(outageS[0], outageS[1] - 0.5), outageS[1]];
  const rowsOf = (list: readonly Solution[]): number[] => {
    const timesS = list.map(({ timeS }) => timeS);
    return wantedS.map((timeS) => bisectCenter(timesS, timeS));
  };
  const rows = rowsOf(solutions);
  const timeS = Float64Array.from(rows, (row) => solutions[row].timeS);
  const origin = positionAt(track, outageS[0]);
  const [referenceNorthM, referenceEastM] = [0, 1].map((axis) =>
    timeS.map((atS) => offsetNedM(origin, positionAt(track, atS))[axis]),
  );
  const vdm = replay.summarise(solutions, rows, outageS);
  const [ins, deadReckoning] = baselines.map((each) => replay.summarise(each, rowsOf(each), outageS));
  const { winds, ...aided } = withGnss(replay);
  return {
    ...{ name, role, outageS, timeS, referenceNorthM, referenceEastM, vdm, ins, deadReckoning },
    wind: windHistory(name, winds),
    ...aided,
    ...observability,
    budget: errorBudget(track, winds, solutions.slice(0, rows[rows.length - 1] + 1), outageS),
    suspendedS: spansOfInstants(
      solutions.filter(({ filter }) => filter !== 'vdm').map(({ timeS }) => timeS),
      1,
    ),
    vdmShare: solutions.filter(({ filter }) => filter === 'vdm').length / solutions.length,
  };
}

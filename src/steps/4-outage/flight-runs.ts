import { Matrix } from 'ml-matrix';
import type { Finding } from '../../errors/finding.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { correlationOf } from '../../math/symmetric.js';
import type { Platform } from '../../model/platform.js';
import { CompassJournal } from '../../navigation/compass-journal.js';
import type { EpochNavigator } from '../../navigation/epoch-navigator.js';
import type { FilterName, Solution } from '../../navigation/solution.js';
import { SETTLING_S } from '../../navigation/thresholds.js';
import type { Turbulence } from '../../navigation/turbulence.js';
import { VdmFilter } from '../../navigation/vdm-filter.js';
import type { FlightOutage, FlightReference, GapErrors, OutageRun } from '../results.js';
import { hindsightOf, type Hindsight } from './error-budget.js';
import { gapErrors } from './gap-errors.js';
import { OpenLoopCheck, InnovationTally } from './model-checks.js';
import { FlightReplay } from './replay.js';
import { Sweep, type Coasted } from './sweep.js';

type Aided = Pick<FlightOutage, 'fits' | 'innovations'> & { winds: Hindsight[]; swept: Coasted[] };

/** The whole flight with GNSS: the sweep, the wind, and how well the model predicts. */
function withGnss(replay: FlightReplay): Aided {
  const vdmSweep = new Sweep(replay);
  const openLoop = new OpenLoopCheck(replay);
  const winds: Hindsight[] = [];
  let tally: InnovationTally | undefined;
  let settledS: number | undefined;
  const after = (navigator: EpochNavigator, index: number): void => {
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
  };
  replay.run('vdm', undefined, { after });
  return {
    swept: vdmSweep.results,
    winds,
    fits: openLoop.fits(),
    innovations: tally?.checks() ?? [],
  };
}

const namedStates = ({ model }: VdmFilter): [string, number][] =>
  model.compiled.states.flatMap(({ name }, index): [string, number][] => (name ? [[name, index]] : []));

type Unaided = Pick<FlightOutage, 'uncertaintyRatios' | 'stateCorrelation' | 'turbulence'> & {
  solutions: Solution[];
};

/** The VDM filter through the outage, noting its σ when it took over, when GNSS ended, and at the end. */
function throughOutage(replay: FlightReplay, outageS: Span, compassJournal: CompassJournal): Unaided {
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
  const solutions = replay.run('vdm', outageS, { after: note, compassJournal });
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

export interface FlightsSetting {
  readonly platform: Platform;
  readonly flights: readonly { readonly reference: FlightReference; readonly input: FlightInput }[];
}

/** The runs of the filters that step 4 needs, as tasks that threads can share. `flight` counts in the setting's. */
export class FlightRuns {
  /** Only the last one is kept, since the epochs of a long flight are large. */
  private last?: FlightReplay;

  constructor(private readonly setting: FlightsSetting) {}

  private replayOf(flight: number): FlightReplay {
    const { reference, input } = this.setting.flights[flight];
    if (this.last?.reference !== reference) this.last = undefined;
    return (this.last ??= new FlightReplay(this.setting.platform, reference, input));
  }

  withGnss(flight: number): Aided {
    return withGnss(this.replayOf(flight));
  }

  sweep(flight: number, filter: FilterName): Coasted[] {
    const replay = this.replayOf(flight);
    const sweep = new Sweep(replay);
    replay.run(filter, undefined, { after: (navigator, index) => sweep.visit(navigator, index) });
    return sweep.results;
  }

  /** Undefined if the filter was not yet aligned when the outage began. */
  vdmOutage(
    flight: number,
    outageS: Span,
  ): (Unaided & { run: OutageRun; compassFindings: Finding[] }) | undefined {
    const replay = this.replayOf(flight);
    const compassJournal = new CompassJournal();
    const unaided = throughOutage(replay, outageS, compassJournal);
    if (unaided.solutions.length === 0) return undefined;
    const compassFindings = compassJournal.findings(replay.reference.windowS);
    return { ...unaided, run: replay.summarise(unaided.solutions, outageS), compassFindings };
  }

  baselineOutage(flight: number, outageS: Span, filter: FilterName): OutageRun | undefined {
    const replay = this.replayOf(flight);
    const solutions = replay.run(filter, outageS);
    return solutions.length > 0 ? replay.summarise(solutions, outageS) : undefined;
  }

  gaps(flight: number): GapErrors[] {
    return gapErrors(this.replayOf(flight), this.setting.flights[flight].input.flight);
  }
}

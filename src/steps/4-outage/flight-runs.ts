import { Matrix } from 'ml-matrix';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { correlationOf } from '../../math/symmetric.js';
import type { Platform } from '../../model/platform.js';
import type { EpochNavigator } from '../../navigation/epoch-navigator.js';
import { Journal } from '../../navigation/journal.js';
import type { Widening } from '../../navigation/filters/model-watch.js';
import { unflownFindings, wideningFindings } from '../../navigation/flight-notes.js';
import type { FilterName, Solution } from '../../navigation/common/solution.js';
import { SETTLING_S } from '../../navigation/common/thresholds.js';
import { aidsInUse } from '../../navigation/sensors/list.js';
import type { Turbulence } from '../../navigation/wind/wind-states.js';
import { VdmFilter } from '../../navigation/filters/vdm-filter.js';
import type { FlightOutage, FlightReference, OutageRun, WithoutPitot } from '../results.js';
import { hindsightOf, type Hindsight } from './error-budget.js';
import { OpenLoopCheck, InnovationTally } from './model-checks.js';
import { FlightReplay } from './replay.js';
import { sweepCourse, type Course, type Swept } from './sweep.js';
import { foundLoading, loadingFindings } from '../../navigation/found-loading.js';

/** Step 2 judges the fixes, and the outage's own check the model. */
const TOLD_ELSEWHERE = ['gnss-outliers', 'vdm-fell-back'];

/** Calls `visit` after each epoch in the window at which the VDM filter has settled, and tells whether it then has model and GNSS. */
function onceSettled(
  replay: FlightReplay,
  visit: (filter: VdmFilter, index: number, isModelled: boolean) => void,
): (navigator: EpochNavigator, index: number) => void {
  let settledS: number | undefined;
  return ({ active }, index) => {
    const { timeS } = replay.epochs[index];
    if (!(active instanceof VdmFilter) || timeS < replay.reference.windowS[0]) return;
    if (timeS >= (settledS ??= timeS + SETTLING_S))
      visit(active, index, !active.suspended && !active.isInOutageAt(timeS));
  };
}

/** The whole flight with GNSS: the sweep, the wind and the loading. */
function withGnss(
  replay: FlightReplay,
  course: Course,
  input: FlightInput,
): { winds: Hindsight[]; swept: Swept; findings: Finding[] } {
  const winds: Hindsight[] = [];
  let vdm: VdmFilter | undefined;
  const noteWind = onceSettled(replay, (filter, index, isModelled) => {
    vdm = filter;
    if (isModelled && !(replay.epochs[index].timeS < (winds.at(-1)?.timeS ?? NaN) + 0.99))
      winds.push(hindsightOf(replay.reference.track, filter.solution()));
  });
  const swept = sweepCourse(course, 'vdm', noteWind);
  const air = { temperatureK: input.temperatureK, isPressureAltitude: input.flight.baro?.fromPressure };
  // The coefficients were made to fit a calibration flight's loading.
  const loading = input.role === 'evaluation' ? loadingFindings(foundLoading(vdm, air)) : [];
  return { swept, winds, findings: [...loading, ...unflownFindings(vdm)] };
}

/** How well the model predicts. A filter that widened its errors would hide that. */
function modelChecks(replay: FlightReplay): Pick<FlightOutage, 'fits' | 'innovations'> {
  const openLoop = new OpenLoopCheck(replay);
  let tally: InnovationTally | undefined;
  const after = onceSettled(replay, (filter, index, isModelled) => {
    tally ??= new InnovationTally(filter);
    filter.kalman.listener = isModelled ? tally : undefined;
    if (isModelled) openLoop.visit(filter, index);
  });
  replay.run('vdm', undefined, { after, trustsModel: true });
  return { fits: openLoop.fits(), innovations: tally?.checks() ?? [] };
}

const namedStates = ({ model }: VdmFilter): [string, number][] =>
  model.compiled.states.flatMap(({ name }, index): [string, number][] => (name ? [[name, index]] : []));

type Unaided = Pick<FlightOutage, 'uncertaintyRatios' | 'stateCorrelation' | 'turbulence'> & {
  solutions: Solution[];
  widening?: Widening;
};

/** The VDM filter through the outage, noting its σ when it took over, when GNSS ended, and at the end. */
function throughOutage(replay: FlightReplay, outageS: Span, { onEvent }: Journal): Unaided {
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
  const solutions = replay.run('vdm', outageS, { after: note, onEvent });
  if (!vdm || atDeparture.length === 0) return { solutions, uncertaintyRatios: [], stateCorrelation: [] };
  const [states, atEnd, { kalman }] = [namedStates(vdm), sigmas(vdm), vdm];
  return {
    solutions,
    turbulence,
    widening: vdm.imu.watch.widest(replay.platform.processNoise),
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

export interface TestedFlight extends Pick<Course, 'cutsS' | 'gaps'> {
  readonly reference: FlightReference;
  readonly input: FlightInput;
}

export interface FlightsSetting {
  readonly platform: Platform;
  readonly flights: readonly TestedFlight[];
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

  private courseOf(flight: number): Course {
    const [replay, { cutsS, gaps }] = [this.replayOf(flight), this.setting.flights[flight]];
    return { replay, room: replay.room, reference: replay.reference.track, cutsS, gaps };
  }

  withGnss(flight: number): ReturnType<typeof withGnss> {
    return withGnss(this.replayOf(flight), this.courseOf(flight), this.setting.flights[flight].input);
  }

  modelChecks(flight: number): ReturnType<typeof modelChecks> {
    return modelChecks(this.replayOf(flight));
  }

  sweep(flight: number, filter: FilterName): Swept {
    return sweepCourse(this.courseOf(flight), filter);
  }

  /** Undefined if the filter was not yet aligned when the outage began. */
  vdmOutage(
    flight: number,
    outageS: Span,
  ): (Omit<Unaided, 'widening'> & { run: OutageRun; findings: Finding[] }) | undefined {
    const replay = this.replayOf(flight);
    const journal = new Journal();
    const { widening, ...unaided } = throughOutage(replay, outageS, journal);
    if (unaided.solutions.length === 0) return undefined;
    const setAside = journal.findings(replay.reference.windowS, outageS[1]);
    const findings = [
      ...setAside.filter(({ code }) => !TOLD_ELSEWHERE.includes(code)),
      ...wideningFindings(widening),
    ];
    return { ...unaided, run: replay.summarise(unaided.solutions, outageS), findings };
  }

  baselineOutage(flight: number, outageS: Span, filter: FilterName): OutageRun | undefined {
    const replay = this.replayOf(flight);
    const solutions = replay.run(filter, outageS);
    return solutions.length > 0 ? replay.summarise(solutions, outageS) : undefined;
  }

  /** Undefined where the filters use no pitot anyway. */
  withoutPitot(flight: number, outageS: Span): WithoutPitot | undefined {
    const { platform, flights } = this.setting;
    const { reference, input } = flights[flight];
    if (!input.flight.airspeed || !aidsInUse(platform.sensors).includes('airspeed')) return undefined;
    const blind = { ...input, flight: { ...input.flight, airspeed: undefined } };
    const replay = new FlightReplay(platform, reference, blind, outageS);
    const largestM = (filter: FilterName): number | undefined => {
      try {
        const solutions = replay.run(filter, outageS);
        return solutions.length > 0 ? replay.summarise(solutions, outageS).maxHorizontalErrorM : undefined;
      } catch (error) {
        // That a filter diverges is a result here, and no fault of the input.
        if (error instanceof InputError) return undefined;
        throw error;
      }
    };
    return { vdmM: largestM('vdm'), deadReckoningM: largestM('dead-reckoning') };
  }
}

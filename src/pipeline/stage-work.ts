import type { Finding } from '../errors/finding.js';
import { loadFlights } from '../files/flights.js';
import type { AutopilotRecord } from '../files/format/record.js';
import { logFindingsOf } from '../files/log-findings.js';
import { asFiled } from '../files/platform-file.js';
import type { FlightInput } from '../flight/flight.js';
import { loggerSettingsOf } from '../flight/logger-settings.js';
import { reviewCalibration } from '../review/review.js';
import { rankCoefficients } from '../sensitivity/rank.js';
import { solveReferences } from '../steps/2-reference/reference.js';
import { estimateParameters } from '../steps/3-parameters/parameters.js';
import { gatherOutages } from '../steps/4-outage/outage.js';
import { loggedFlight } from '../steps/4-outage/replay.js';
import { headlineFlight } from '../steps/results.js';
import { partOf, type Progress } from '../text/progress.js';
import { autopilotRecord } from './autopilot-record.js';
import { navigationRanking } from './navigation-ranking.js';
import type { Plan } from './plan.js';
import type { Results } from './stages.js';
import { SharedPasses } from './threads/shared-passes.js';
import { SideThread } from './threads/side-thread.js';

export interface StageResults extends Omit<Results, 'provenance'> {
  readonly autopilot?: AutopilotRecord;
}

/** What each saved stage computes, given the results before it. The logs are read once, and only if needed. */
export class StageWork {
  private readonly side = new SideThread();
  private loaded?: FlightInput[];

  constructor(
    private readonly plan: Plan,
    private readonly onFindings: (findings: readonly Finding[]) => void,
  ) {}

  private async flights(progress: Progress): Promise<FlightInput[]> {
    if (!this.loaded) progress(0, 'reading the logs');
    return (this.loaded ??= await loadFlights(this.plan.file));
  }

  async references(_: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const logFindings = flights.flatMap(logFindingsOf);
    this.onFindings(logFindings);
    this.side.postPasses();
    const autopilot = autopilotRecord(flights, this.plan.leverArms.platform.actuators);
    return { logFindings, autopilot, references: solveReferences(this.plan.leverArms, flights, progress) };
  }

  async parameters({ references, autopilot }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const passes = new SharedPasses(this.side.postPasses());
    const parameters = estimateParameters(this.plan.calibration, references!, flights, progress, passes.open);
    passes.close();
    const platform = {
      ...parameters.platform,
      ...(autopilot && { loggedWith: loggerSettingsOf(autopilot) }),
    };
    return { parameters: { ...parameters, platform } };
  }

  async outages({ references, parameters }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    // As rounded for its file, so that `navigate` on that file gives these very figures.
    const shared = [
      asFiled(parameters!.platform),
      this.plan.calibration.outage,
      references!,
      flights,
    ] as const;
    const names = references!.flights.map(({ name }) => name);
    const half = Math.floor(names.length / 2);
    const verdicts = await this.side.both(
      'evaluateFlights',
      [...shared, names.slice(0, half)],
      [...shared, names.slice(half), progress],
    );
    return { outages: gatherOutages(verdicts.flat()) };
  }

  async sensitivity(results: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const { leverArms, references, parameters, outages, logFindings } = results as Required<StageResults>;
    const platform = asFiled(parameters.platform);
    const loads = rankCoefficients(platform, {}, partOf(progress, 0, 0.1));
    const { name, outageS, budget, vdmShare } = headlineFlight(outages)!;
    const isHeadline = (each: { name: string }): boolean => each.name === name;
    const flight = loggedFlight(references.flights.find(isHeadline)!, flights.find(isHeadline)!);
    const trial = { platform, flight, outageS };
    // A model that the filter never used has no say in its track.
    const ranking =
      vdmShare > 0 &&
      (await navigationRanking(this.side, trial, loads, () => budget, partOf(progress, 0.1, 0.6)));
    const sensitivity = { ...loads, ...ranking };
    const steps = { leverArms, references, parameters: { ...parameters, platform }, outages, sensitivity };
    const [forces, moments] = await this.side.both(
      'checkPerturbations',
      [{ ...steps, sensitivity: { ...sensitivity, moments: [] } }, flights],
      [{ ...steps, sensitivity: { ...sensitivity, forces: [] } }, flights, partOf(progress, 0.6, 1)],
    );
    return {
      sensitivity,
      perturbation: forces && moments && { ...forces, rows: [...forces.rows, ...moments.rows] },
      review: reviewCalibration(steps, [...this.plan.file.findings, ...logFindings]),
    };
  }

  close(): Promise<void> {
    return this.side.close();
  }
}

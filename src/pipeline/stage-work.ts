import type { Finding } from '../errors/finding.js';
import { loadFlights } from '../files/flights.js';
import type { AutopilotRecord } from '../files/format/record.js';
import { logFindingsOf } from '../files/log-findings.js';
import { asFiled } from '../files/platform-file.js';
import type { FlightInput } from '../flight/flight.js';
import { loggerSettingsOf } from '../flight/logger-settings.js';
import { nearOutage } from '../navigation/log-replay.js';
import { checkPerturbations } from '../review/perturbation.js';
import { reviewCalibration } from '../review/review.js';
import { rankByNavigation } from '../sensitivity/rank-navigation.js';
import { rankCoefficients } from '../sensitivity/rank.js';
import { replayerOf } from '../sensitivity/track-shifts.js';
import { solveReferences } from '../steps/2-reference/reference.js';
import { estimateParameters } from '../steps/3-parameters/parameters.js';
import { evaluateOutages } from '../steps/4-outage/outage.js';
import { loggedFlight } from '../steps/4-outage/replay.js';
import { headlineOf } from '../steps/headline.js';
import { partOf, type Progress } from '../text/progress.js';
import { autopilotRecord } from './autopilot-record.js';
import type { Plan } from './plan.js';
import type { Results } from './stages.js';
import { ThreadPool } from './threads/thread-pool.js';

export interface StageResults extends Omit<Results, 'provenance'> {
  readonly autopilot?: AutopilotRecord;
}

/** What each saved stage computes, given the results before it. The logs are read once, and only if needed. */
export class StageWork {
  private readonly pool = new ThreadPool();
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
    const autopilot = autopilotRecord(flights, this.plan.leverArms.platform.actuators);
    const references = solveReferences(this.plan.leverArms, flights, progress, this.pool);
    this.pool.dismiss();
    return { logFindings, autopilot, references };
  }

  async parameters({ references, autopilot }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const parameters = estimateParameters(this.plan.calibration, references!, flights, progress, this.pool);
    this.pool.dismiss();
    const platform = {
      ...parameters.platform,
      ...(autopilot && { loggedWith: loggerSettingsOf(autopilot) }),
    };
    return { parameters: { ...parameters, platform } };
  }

  async outages({ references, parameters }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    // As rounded for its file, so that `navigate` on that file gives these very figures.
    const platform = asFiled(parameters!.platform);
    const outages = evaluateOutages(
      platform,
      this.plan.calibration.outage,
      references!,
      flights,
      progress,
      this.pool,
    );
    this.pool.dismiss();
    return { outages };
  }

  async sensitivity(results: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const { leverArms, references, parameters, outages, logFindings } = results as Required<StageResults>;
    const platform = asFiled(parameters.platform);
    const loads = rankCoefficients(platform, {}, partOf(progress, 0, 0.1));
    const { outage, reference, input } = headlineOf(outages, references, flights)!;
    const flight = nearOutage(loggedFlight(reference, input), outage.outageS);
    const trial = { platform, flight, outageS: outage.outageS };
    // A model that the filter never used has no say in its track.
    const ranking =
      outage.vdmShare > 0 &&
      rankByNavigation(trial, replayerOf(trial, this.pool), loads, outage.budget, partOf(progress, 0.1, 0.7));
    this.pool.dismiss();
    const sensitivity = { ...loads, ...ranking };
    const steps = { leverArms, references, parameters: { ...parameters, platform }, outages, sensitivity };
    return {
      sensitivity,
      perturbation: checkPerturbations(steps, flights, partOf(progress, 0.7, 1), this.pool),
      review: reviewCalibration(steps, [...this.plan.file.findings, ...logFindings]),
    };
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

import { loadFlights } from '../files/flights.js';
import type { AutopilotRecord } from '../files/format/record.js';
import { logFindingsOf } from '../files/log-findings.js';
import { asFiled } from '../files/platform-file.js';
import { withoutFolders } from '../files/private-paths.js';
import type { FlightInput } from '../flight/flight.js';
import { loggerSettingsOf } from '../flight/logger-settings.js';
import { SIGN_RULES } from '../model/signs.js';
import { givenInertia } from '../model/coefficient-errors.js';
import { nearOutage } from '../replay/log-replay.js';
import { restingChannelsOf } from '../replay/spare-channels.js';
import { checkPerturbations } from '../review/perturbation.js';
import type { FlightRecord } from '../review/result.js';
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
import { flightRecord } from './flight-record.js';
import type { Plan } from './plan.js';
import type { PipelineEvent, Results } from './stages.js';
import { withSharedColumns } from './threads/shared-columns.js';
import { ThreadPool } from './threads/thread-pool.js';

export interface StageResults extends Omit<Results, 'provenance'> {
  readonly autopilot?: AutopilotRecord;
  readonly flown?: readonly FlightRecord[];
}

/** Enough to order the flight card. */
const QUICK_SAMPLES = 2 ** 12;

/** What each saved stage computes, given the results before it. The logs are read once, and only if needed. */
export class StageWork {
  private readonly pool = new ThreadPool();
  private loaded?: FlightInput[];

  constructor(
    private readonly plan: Plan,
    private readonly onEvent: (event: PipelineEvent) => void,
  ) {}

  private async flights(progress: Progress): Promise<FlightInput[]> {
    if (!this.loaded) progress(0, 'reading the logs');
    return (this.loaded ??= withSharedColumns(await loadFlights(this.plan.file)));
  }

  async references(_: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const logFindings = flights.flatMap((flight) =>
      logFindingsOf(flight, this.plan.leverArms.platform.actuators),
    );
    // In the words of the saved step, or a run would tell them twice.
    this.onEvent({ type: 'findings', findings: withoutFolders(logFindings, this.plan.paths) });
    const autopilot = autopilotRecord(flights, this.plan.leverArms.platform.actuators);
    const references = solveReferences(this.plan.leverArms, flights, progress, this.pool);
    this.pool.dismiss();
    const flown = references.flights.map(({ windowS }, i) => flightRecord(flights[i], windowS[0]));
    return { logFindings, autopilot, flown, references };
  }

  async parameters({ references, autopilot }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const parameters = estimateParameters(this.plan.calibration, references!, flights, progress, this.pool, {
      quick: this.plan.quick,
      onPreliminary: (all) =>
        this.onEvent({ type: 'preliminary', coefficients: all.filter(({ name }) => SIGN_RULES.has(name)) }),
    });
    this.pool.dismiss();
    const platform = {
      ...parameters.platform,
      ...restingChannelsOf(
        parameters.platform.actuators,
        flights.filter(({ role }) => role === 'calibration'),
      ),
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
      { ...this.plan.calibration.outage, requirement: this.plan.calibration.requirement },
      references!,
      flights,
      progress,
      this.pool,
      this.plan.quick,
    );
    this.pool.dismiss();
    return { outages };
  }

  async sensitivity(results: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const { leverArms, references, parameters, outages, logFindings } = results as Required<StageResults>;
    const platform = givenInertia(asFiled(parameters.platform));
    const { quick, largeErrors } = this.plan;
    const loads = rankCoefficients(
      platform,
      quick ? { samples: QUICK_SAMPLES } : {},
      partOf(progress, 0, 0.1),
    );
    const { outage, reference, input } = headlineOf(outages, references, flights)!;
    const flight = nearOutage(loggedFlight(reference, input), outage.outageS);
    const trial = { platform, flight, outageS: outage.outageS };
    // A model that the filter never used has no say in its track.
    const ranking =
      !quick &&
      outage.vdmShare > 0 &&
      rankByNavigation(trial, replayerOf(trial, this.pool), {
        ...loads,
        largeErrors,
        budget: outage.budget,
        progress: partOf(progress, 0.1, largeErrors ? 0.7 : 1),
      });
    this.pool.dismiss();
    const sensitivity = { ...loads, ...ranking };
    const steps = { leverArms, references, parameters: { ...parameters, platform }, outages, sensitivity };
    return {
      sensitivity,
      perturbation: largeErrors
        ? checkPerturbations(steps, flights, partOf(progress, 0.7, 1), this.pool)
        : undefined,
      review: reviewCalibration(steps, [...this.plan.file.findings, ...logFindings]),
    };
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

import type { Finding } from '../errors/finding.js';
import { assessLog } from '../logs/fitness.js';
import { rankCoefficients } from '../sensitivity/rank.js';
import type { FlightInput, Progress } from '../steps/calibration.js';
import { evaluateOutages } from '../steps/outage.js';
import { estimateParameters } from '../steps/parameters.js';
import { solveReferences } from '../steps/reference.js';
import { checkPerturbations } from '../steps/review/perturbation.js';
import { reviewCalibration } from '../steps/review/review.js';
import { autopilotRecord } from './autopilot-record.js';
import { loadFlights } from './flights.js';
import type { AutopilotRecord } from './format/record.js';
import type { Plan } from './plan.js';
import { asFiled } from './platform-file.js';
import type { Results } from './stages.js';

export interface StageResults extends Omit<Results, 'provenance'> {
  readonly autopilot?: AutopilotRecord;
}

/** What each saved stage computes, given the results before it. The logs are read once, and only if needed. */
export class StageWork {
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
    const logFindings = flights.flatMap(({ name, role, flight, windowS }) =>
      assessLog(flight, windowS)
        // A flight that only tests the result needs no manoeuvres.
        .filter(({ code }) => role === 'calibration' || code !== 'weak-excitation')
        .map((finding) => ({ ...finding, flight: name })),
    );
    this.onFindings(logFindings);
    const autopilot = autopilotRecord(flights, this.plan.leverArms.platform.actuators);
    return { logFindings, autopilot, references: solveReferences(this.plan.leverArms, flights, progress) };
  }

  async parameters({ references }: StageResults, progress: Progress): Promise<StageResults> {
    return {
      parameters: estimateParameters(
        this.plan.calibration,
        references!,
        await this.flights(progress),
        progress,
      ),
    };
  }

  async outages({ references, parameters }: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    // As rounded for its file, so that `navigate` on that file gives these very figures.
    const platform = asFiled(parameters!.platform);
    return {
      outages: evaluateOutages(platform, this.plan.calibration.outage, references!, flights, progress),
    };
  }

  async sensitivity(results: StageResults, progress: Progress): Promise<StageResults> {
    const flights = await this.flights(progress);
    const { leverArms, references, parameters, outages, logFindings } = results as Required<StageResults>;
    const platform = asFiled(parameters.platform);
    const sensitivity = rankCoefficients(platform, {}, (share, activity) => progress(0.3 * share, activity));
    const evidence = { leverArms, references, parameters: { ...parameters, platform }, outages, sensitivity };
    const perturbation = checkPerturbations(evidence, flights, (share, activity) =>
      progress(0.3 + 0.7 * share, activity),
    );
    return {
      sensitivity,
      perturbation,
      review: reviewCalibration(evidence, [...this.plan.file.findings, ...logFindings]),
    };
  }
}

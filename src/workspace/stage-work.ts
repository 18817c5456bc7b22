import type { Finding } from '../errors/finding.js';
import { rankCoefficients } from '../sensitivity/rank.js';
import { partOf, type FlightInput, type Progress } from '../steps/calibration.js';
import { gatherOutages } from '../steps/outage.js';
import { estimateParameters } from '../steps/parameters.js';
import { solveReferences } from '../steps/reference.js';
import { reviewCalibration } from '../steps/review/review.js';
import { autopilotRecord } from './autopilot-record.js';
import { loadFlights } from './flights.js';
import type { AutopilotRecord } from './format/record.js';
import { logFindingsOf } from './log-findings.js';
import type { Plan } from './plan.js';
import { asFiled } from './platform-file.js';
import { SideThread } from './side-thread.js';
import type { Results } from './stages.js';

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
    this.side.partner();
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
        this.side.partner(),
      ),
    };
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
    const sensitivity = rankCoefficients(platform, {}, partOf(progress, 0, 0.2));
    const evidence = { leverArms, references, parameters: { ...parameters, platform }, outages, sensitivity };
    const [forces, moments] = await this.side.both(
      'checkPerturbations',
      [{ ...evidence, sensitivity: { ...sensitivity, moments: [] } }, flights],
      [{ ...evidence, sensitivity: { ...sensitivity, forces: [] } }, flights, partOf(progress, 0.2, 1)],
    );
    return {
      sensitivity,
      perturbation: forces && moments && { ...forces, rows: [...forces.rows, ...moments.rows] },
      review: reviewCalibration(evidence, [...this.plan.file.findings, ...logFindings]),
    };
  }

  close(): Promise<void> {
    return this.side.close();
  }
}

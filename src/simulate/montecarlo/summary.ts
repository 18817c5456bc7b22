import { maxIndex, mean } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import {
  QUANTITIES,
  studyTimesS,
  type FilterErrors,
  type Quantity,
  type RunResult,
  type Study,
} from './run.js';

interface Figures {
  readonly quantity: Quantity;
  /** Over the runs, at each time. */
  readonly rms: readonly number[];
  readonly sigma?: readonly number[];
  /** The largest RMS in the judged span, and the σ predicted for that moment. */
  readonly worst: { readonly timeS: number; readonly rms: number; readonly sigma?: number };
}

interface FilterSummary {
  /** These runs are not in the figures. */
  readonly failures: readonly { readonly run: number; readonly problem: string }[];
  /** Empty if every run failed. */
  readonly figures: readonly Figures[];
}

export interface Summary {
  readonly runs: number;
  readonly timeS: readonly number[];
  /** The outage; without one, all after the first minute, as in the thesis. */
  readonly judgedS: Span;
  readonly filters: Readonly<Record<keyof RunResult, FilterSummary>>;
}

export const SETTLING_S = 60;

export function summarise(study: Study, results: readonly RunResult[]): Summary {
  const timeS = studyTimesS(study);
  const judgedS = study.outageS ?? [SETTLING_S, study.scenario.durationS];

  function summaryOf(filter: keyof RunResult): FilterSummary {
    const outcomes = results.map((result) => result[filter]);
    const finished = outcomes.filter((outcome) => 'errors' in outcome);
    const rmsOf = (part: keyof FilterErrors, quantity: Quantity): number[] | undefined =>
      finished[0]?.[part][quantity]?.map((_, row) =>
        Math.sqrt(mean(finished, (run) => (run[part][quantity]?.[row] ?? NaN) ** 2) ?? NaN),
      );
    const figures = (Object.keys(QUANTITIES) as Quantity[]).flatMap((quantity): Figures[] => {
      const [rms, sigma] = [rmsOf('errors', quantity), rmsOf('sigmas', quantity)];
      if (!rms) return [];
      const row = maxIndex(rms, (value, i) =>
        timeS[i] >= judgedS[0] && timeS[i] <= judgedS[1] ? value : undefined,
      );
      return [{ quantity, rms, sigma, worst: { timeS: timeS[row], rms: rms[row], sigma: sigma?.[row] } }];
    });
    const failures = outcomes.flatMap((outcome, run) =>
      'failure' in outcome ? [{ run, problem: outcome.failure }] : [],
    );
    return { failures, figures };
  }
  return { runs: results.length, timeS, judgedS, filters: { vdm: summaryOf('vdm'), ins: summaryOf('ins') } };
}

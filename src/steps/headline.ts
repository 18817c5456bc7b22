import type { FlightInput } from '../flight/flight.js';
import type { FlightOutage, FlightReference, OutageResult, ReferenceResult } from './results.js';

export const headlineFlight = (outages: OutageResult | undefined): FlightOutage | undefined =>
  outages?.flights.find(({ name }) => name === outages.headline);

export interface Headline {
  readonly outage: FlightOutage;
  readonly reference: FlightReference;
  readonly input: FlightInput;
}

/** All that the steps know of the flight that the summary quotes. */
export function headlineOf(
  outages: OutageResult,
  references: ReferenceResult,
  inputs: readonly FlightInput[],
): Headline | undefined {
  const isHeadline = ({ name }: { name: string }): boolean => name === outages.headline;
  const [outage, reference, input] = [
    headlineFlight(outages),
    references.flights.find(isHeadline),
    inputs.find(isHeadline),
  ];
  return outage && reference && input && { outage, reference, input };
}

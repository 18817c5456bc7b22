import { median } from 'd3-array';
import { warning, type Finding } from '../../errors/finding.js';
import type { Span } from '../../flight/flight.js';
import { FLYING_GROUND_SPEED_MPS } from '../../flight/thresholds.js';
import { listed } from '../../text/wording.js';

export type Parameters = ReadonlyMap<string, number>;

export interface ParameterChange {
  readonly timeS: number;
  readonly name: string;
  readonly value: number;
}

/** When a log flies, on its boot clock. */
export interface Flown {
  /** From the first time at flying speed to the last. */
  readonly spanS: Span;
  /** The median of those times, which lies inside a flight. */
  readonly middleS: number;
}

/** A log without a flight counts as flown throughout, with the settings that it ends on. */
export function flownOf(timeS: Float64Array | undefined, speedMps: Float64Array | undefined): Flown {
  const fastS = timeS
    ?.filter((atS, row) => Number.isFinite(atS) && (speedMps?.[row] ?? 0) > FLYING_GROUND_SPEED_MPS)
    .sort();
  if (!fastS?.length) return { spanS: [-Infinity, Infinity], middleS: Infinity };
  return { spanS: [fastS[0], fastS[fastS.length - 1]], middleS: fastS[fastS.length >> 1] };
}

/** The parameters of a log over time. One that is first logged late had that value from the start. */
export class ParameterHistory {
  private readonly byName = new Map<string, ParameterChange[]>();

  /** In the order of the log. Values that only repeat are no changes. */
  constructor(entries: Iterable<ParameterChange>) {
    for (const entry of entries) {
      const earlier = this.byName.get(entry.name);
      if (!earlier) this.byName.set(entry.name, [entry]);
      else if (earlier[earlier.length - 1].value !== entry.value) earlier.push(entry);
    }
  }

  valueAt(name: string, atS: number): number | undefined {
    const changes = this.byName.get(name);
    return (changes?.findLast(({ timeS }) => timeS <= atS) ?? changes?.[0])?.value;
  }

  at(atS: number): Parameters {
    return new Map([...this.byName.keys()].map((name) => [name, this.valueAt(name, atS) as number]));
  }

  changes(name: string): boolean {
    return (this.byName.get(name)?.length ?? 0) > 1;
  }

  /** Of those `unconverted`, which the reader takes as constant, the ones that differ between the log's flights. */
  findings(file: string, { spanS }: Flown, unconverted: RegExp): Finding[] {
    const names = [...this.byName]
      .filter(
        ([name, [, ...later]]) =>
          unconverted.test(name) && later.some(({ timeS }) => timeS > spanS[0] && timeS < spanS[1]),
      )
      .map(([name]) => name);
    if (names.length === 0 || spanS[0] === -Infinity) return [];
    const message = `${file}: ${listed(names)} changed after the first take-off. The values in the middle of the flying are used throughout.`;
    return [
      warning(
        'settings-changed',
        message,
        'If the aircraft itself was changed, calibrate each flight on its own.',
      ),
    ];
  }
}

/** The median of a column while the log flies. */
export const usualInFlight = (
  { spanS }: Flown,
  timeS?: Float64Array,
  values?: Float64Array,
): number | undefined =>
  timeS &&
  values &&
  median(values, (value, row) =>
    value > 0 && timeS[row] >= spanS[0] && timeS[row] <= spanS[1] ? value : undefined,
  );

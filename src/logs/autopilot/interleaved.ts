import { picked } from '../../flight/series.js';
import { endToEnd } from '../common/rows.js';
import type { Messages } from './messages.js';

/** The messages of all sensors of a kind, in order of time. */
export interface SensorMessages extends Messages {
  readonly timeS: Float64Array;
  readonly instances: Float64Array;
}

/** One table from a table for each instance. A table that has a column of instances keeps them. */
export function interleaved(
  tables: readonly (Messages | undefined)[],
  stampsOf: (messages: Messages) => Float64Array | undefined,
  instancesOf?: (messages: Messages) => Float64Array | undefined,
): SensorMessages | undefined {
  const parts = tables.flatMap((messages, instance): SensorMessages[] => {
    const timeS = messages && stampsOf(messages);
    if (!messages || !timeS) return [];
    const instances = instancesOf?.(messages) ?? new Float64Array(messages.count).fill(instance);
    return [{ count: messages.count, column: (...fields) => messages.column(...fields), timeS, instances }];
  });
  if (parts.length < 2) return parts[0];
  const joined = (columns: readonly (Float64Array | undefined)[]): Float64Array =>
    endToEnd(parts.map(({ count }, i) => columns[i] ?? new Float64Array(count).fill(NaN)));
  const timeS = joined(parts.map((part) => part.timeS));
  const order = Uint32Array.from(timeS.keys()).sort((a, b) => timeS[a] - timeS[b] || a - b);
  return {
    count: timeS.length,
    timeS: picked(timeS, order),
    instances: picked(joined(parts.map((part) => part.instances)), order),
    column(...fields) {
      const columns = parts.map((part) => part.column(...fields));
      return columns.some(Boolean) ? picked(joined(columns), order) : undefined;
    },
  };
}

import { greatest, median, range } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import type { Span } from '../../flight/flight.js';
import { overlap } from '../../flight/spans.js';
import type { Flown } from './parameters.js';

// Of several sensors of a kind, which one was in use at each moment.

export const MOST_INSTANCES = 8;
/** A sensor has fallen silent after this many of its periods. */
const SILENT_PERIODS = 3;
const MOST_PAIRS = 20_000;

/** The readings of all sensors of one kind, in the order of the log. */
export interface Readings {
  readonly timeS: Float64Array;
  /** From 0. A row with any other value is damage. */
  readonly instances: ArrayLike<number>;
  readonly isHealthy: (row: number) => boolean;
  /** The instance that the autopilot had chosen. It is asked for each row, in order. */
  readonly chosen: (row: number) => number;
}

export interface Selection {
  readonly isUsed: (row: number) => boolean;
  /** The sensor that was in use for most of the flying. */
  readonly main: number;
  /** When another stood in for it, on the boot clock. */
  readonly standIns: readonly { readonly instance: number; readonly spanS: Span }[];
  readonly readings: Readings;
}

const isInstance = (value: number): boolean =>
  Number.isInteger(value) && value >= 0 && value < MOST_INSTANCES;

function periodsOf({ timeS, instances }: Readings): number[] {
  const stepsS: number[][] = range(MOST_INSTANCES).map(() => []);
  const lastS = new Float64Array(MOST_INSTANCES).fill(NaN);
  for (let row = 0; row < timeS.length; row++) {
    const instance = instances[row];
    if (!isInstance(instance) || stepsS[instance].length > 200) continue;
    stepsS[instance].push(timeS[row] - lastS[instance]);
    lastS[instance] = timeS[row];
  }
  return stepsS.map((each) => (each.length > 0 ? (median(each) ?? 1) : NaN));
}

/** The chosen sensor while it is healthy, and otherwise the first that is. */
export function selected(readings: Readings, flown: Flown): Selection {
  const { timeS, instances, isHealthy, chosen } = readings;
  const periodsS = periodsOf(readings);
  const present = range(MOST_INSTANCES).filter((instance) => !Number.isNaN(periodsS[instance]));
  // Silence is counted in the other sensors' readings, so that a dropout of the logger is none.
  const missed = new Float64Array(MOST_INSTANCES);
  const isAlive = (instance: number): boolean => missed[instance] <= SILENT_PERIODS * periodsS[instance];
  const used = new Uint8Array(timeS.length);
  const flownS = new Float64Array(MOST_INSTANCES);
  const stints: { instance: number; spanS: [number, number] }[] = [];
  for (let row = 0; row < timeS.length; row++) {
    const [own, wanted] = [instances[row], chosen(row)];
    if (!isInstance(own)) continue;
    const isSound = isHealthy(row);
    for (const other of present)
      missed[other] +=
        Math.min(periodsS[own], periodsS[other] * SILENT_PERIODS) / Math.max(1, present.length - 1);
    missed[own] = isSound ? 0 : Infinity;
    if (!isSound || own !== (isAlive(wanted) ? wanted : present.find(isAlive))) continue;
    used[row] = 1;
    // Time on the ground only breaks a tie.
    flownS[own] += timeS[row] >= flown.spanS[0] && timeS[row] <= flown.spanS[1] ? periodsS[own] : 1e-9;
    const stint = stints[stints.length - 1];
    if (stint?.instance === own) stint.spanS[1] = timeS[row];
    else stints.push({ instance: own, spanS: [timeS[row], timeS[row]] });
  }
  const main = greatest(present, (instance) => flownS[instance]) ?? 0;
  return {
    isUsed: (row) => used[row] === 1,
    main,
    standIns: stints.filter(({ instance }) => instance !== main),
    readings,
  };
}

/**
 * A column in which each stand-in is matched to the main sensor, by how the two differed while the main one was in use.
 * A filter would take the step between two sensors for a motion.
 */
export function levelled(
  { isUsed, main, standIns, readings }: Selection,
  column: Float64Array | undefined,
  by: 'offset' | 'scale',
): Float64Array | undefined {
  if (!column || standIns.length === 0) return column;
  const { timeS, instances, isHealthy } = readings;
  const [toLevel, fromLevel] = by === 'scale' ? [Math.log, Math.exp] : [Number, Number];
  const differences: number[][] = range(MOST_INSTANCES).map(() => []);
  const stride = Math.ceil(timeS.length / MOST_PAIRS);
  const seen = new Uint32Array(MOST_INSTANCES);
  let mainRow = -1;
  for (let row = 0; row < timeS.length; row++) {
    const own = instances[row];
    if (own === main) mainRow = isUsed(row) ? row : -1;
    else if (isInstance(own) && mainRow >= 0 && !isUsed(row) && isHealthy(row) && seen[own]++ % stride === 0)
      differences[own].push(toLevel(column[mainRow]) - toLevel(column[row]));
  }
  const corrections = differences.map((each) => fromLevel(median(each.filter(Number.isFinite)) ?? 0));
  return column.map((value, row) =>
    by === 'scale' ? value * corrections[instances[row]] : value + corrections[instances[row]],
  );
}

/** A time in which another sensor of a kind was used than for most of the flying. */
export interface Switch {
  readonly sensor: string;
  readonly spanS: Span;
}

export const switchesOf = (
  sensor: string,
  { standIns }: Pick<Selection, 'standIns'>,
  flown: Flown,
): Switch[] =>
  standIns.filter(({ spanS }) => overlap(spanS, flown.spanS)).map(({ spanS }) => ({ sensor, spanS }));

export function switchFindings(
  file: string,
  switches: readonly Switch[],
  when: (spans: Span[]) => string,
): Finding[] {
  return [...new Set(switches.map(({ sensor }) => sensor))].map((sensor) => ({
    severity: 'warning',
    code: 'sensor-switched',
    message: `${file}: another ${sensor} than the usual one was in use from ${when(switches.filter((each) => each.sensor === sensor).map(({ spanS }) => spanS))}. Its readings stand in, and the calibration is for the usual one.`,
    cure: 'Find out why the autopilot changed over.',
  }));
}

import { basename, extname, resolve } from 'node:path';
import { greatest, max, min } from 'd3-array';
import { WEEK_S } from '../../earth/gps-time.js';
import { InputError } from '../../errors/input-error.js';
import { airborneSpans, type Modelled } from '../../flight/airborne.js';
import type { Flight, FlightInput, Span } from '../../flight/flight.js';
import { screened } from '../../flight/screened-log.js';
import { spanOf } from '../../flight/series.js';
import type { ColumnMap } from '../../logs/common/column-map.js';
import type { Recording } from '../../logs/common/recording.js';
import { assessLog } from '../../logs/fitness.js';
import { withPpk } from '../../logs/ppk.js';
import { requireFlight } from '../../logs/require-flight.js';
import { readLog, readSolution } from '../read-log.js';

export interface FlownLog {
  readonly log: Recording & Flight;
  readonly ppk?: string;
  readonly role: FlightInput['role'];
  readonly flights: readonly { readonly name: string; readonly windowS: Span }[];
}

export const spansOf = ({ flights }: FlownLog): Span[] => flights.map(({ windowS }) => windowS);

const SHORTEST_DRAFTED_FLIGHT_S = 50;

function overlapS(log: Recording & Flight, solution: Recording): number {
  const shiftS = log.gpsWeek === undefined ? 0 : (solution.gpsWeek! - log.gpsWeek) * WEEK_S;
  const [[startS, endS], [fromS, toS]] = [spanOf(log.gnss), spanOf(solution.gnss!)];
  return Math.min(endS, toS + shiftS) - Math.max(startS, fromS + shiftS);
}

/** Each log's solution: by their times, or where those say nothing, by their order. */
function paired(
  logs: readonly (Recording & Flight)[],
  solutions: readonly Recording[],
): (Recording | undefined)[] {
  const pairs = logs.map((log, at) => {
    const inOrder = solutions.length === logs.length ? [solutions[at], ...solutions] : solutions;
    return greatest(
      inOrder.filter((each) => overlapS(log, each) > 0),
      (each) => Math.round(overlapS(log, each)),
    );
  });
  for (const solution of solutions.filter((each) => !pairs.includes(each))) {
    const free = pairs.indexOf(undefined);
    if (free < 0) {
      const problem = 'no log is left that this solution could belong to';
      throw new InputError(problem, 'Give at most one solution for each log.', { file: solution.source });
    }
    pairs[free] = solution;
  }
  return pairs;
}

/** The airborne spans in which there are commands too, rounded inwards. */
function windowsOf(log: Recording & Flight, actuators?: Modelled): Span[] {
  const commands = [...log.commands.values()].map(spanOf);
  const [fromS, toS] = [min(commands, ([startS]) => startS)!, max(commands, ([, endS]) => endS)!];
  const windows = airborneSpans(log, actuators)
    .map(([startS, endS]): Span => [Math.max(startS, fromS), Math.min(endS, toS)])
    .map(([startS, endS]): Span => [Math.ceil(startS * 100) / 100, Math.floor(endS * 100) / 100])
    .filter(([startS, endS]) => endS - startS >= SHORTEST_DRAFTED_FLIGHT_S);
  if (windows.length > 0) return windows;
  const reason = assessLog(log).find(({ code }) => code === 'no-flight');
  throw new InputError(
    `there is no fixed-wing flight of ${SHORTEST_DRAFTED_FLIGHT_S} s or more with its commands logged`,
    reason
      ? `${reason.message} \`vdmcal inspect\` says what the log holds.`
      : 'Fly for five minutes or more.',
    { file: log.source },
  );
}

/** Finds and names each log's flights, as far as an aircraft with these actuators is modelled. */
export function withFlights(
  logs: readonly Omit<FlownLog, 'flights'>[],
  actuators?: Modelled,
  takenNames: readonly string[] = [],
): FlownLog[] {
  const names = new Set(takenNames);
  return logs.map((read) => {
    const { source } = read.log;
    const stem =
      basename(resolve(source), extname(source))
        .replace(/[^\p{L}\p{N}_.-]+/gu, '-')
        .slice(0, 40) || 'flight';
    const flights = windowsOf(read.log, actuators).map((windowS, _, all) => {
      let [number, name] = [1, all.length > 1 ? `${stem}-1` : stem];
      while (names.has(name)) name = `${stem}-${++number}`;
      names.add(name);
      return { name, windowS };
    });
    return { ...read, flights };
  });
}

/** Reads the logs and finds their flights. Of several logs, the last is kept for evaluation. */
export async function readFlownLogs(
  paths: readonly string[],
  ppkPaths: readonly string[],
  columns?: ColumnMap,
): Promise<FlownLog[]> {
  const logs: (Recording & Flight)[] = [];
  for (const path of paths) logs.push(requireFlight(await readLog(path, { columns })));
  const solutions: Recording[] = [];
  for (const path of ppkPaths) solutions.push(await readSolution(path));

  const read: Omit<FlownLog, 'flights'>[] = [];
  for (const [at, solution] of paired(logs, solutions).entries()) {
    const log = screened(solution ? requireFlight(await withPpk(logs[at], solution)) : logs[at]);
    const role = logs.length > 1 && at === logs.length - 1 ? 'evaluation' : 'calibration';
    read.push({ log, ppk: solution?.source, role });
  }
  return withFlights(read);
}

import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { max, median } from 'd3-array';
import { csvParse } from 'd3-dsv';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { isWithin } from '../../src/flight/spans.js';
import { positionAt, positionOf } from '../../src/flight/track.js';
import { DEGREE, norm } from '../../src/math/vector.js';
import type { Exit, FieldSession, Result, Run } from './session.js';

export type Truth = Readonly<Record<string, number>>;

/** What must hold, in words, and whether it does. */
export type Check = readonly [claim: string, holds: boolean | undefined];

export interface Observation {
  readonly exit: Exit;
  readonly checks: readonly Check[];
  readonly coefficients?: string;
  readonly outage?: string;
}

export interface FieldCase {
  readonly name: string;
  /** The exit statuses that are right. */
  readonly right: readonly number[];
  observe(session: FieldSession): Promise<Observation>;
}

export const PASSES = [0];
export const REFUSED = [2];
export const REFUSED_OR_FAILED = [2, 3];

export const MAIN_DERIVATIVES =
  'CFz1 CFz_alpha CFy_beta CMx_beta CMx_p CMx_r CMx_aileron CMy_alpha CMy_q CMy_elevator CMz_beta CMz_r CMz_rudder'.split(
    ' ',
  );

export const readJson = <T>(path: string): T => JSON.parse(readFileSync(path, 'utf8')) as T;

export const coefficientOf = (
  run: Run,
  name: string,
): Result['parameters']['coefficients'][number] | undefined =>
  run.result?.parameters.coefficients.find((each) => each.name === name);

export const says = ({ stdout, stderr }: Exit, pattern: RegExp): Check => [
  `says ${pattern}`,
  pattern.test(stdout + stderr),
];

export const hasFinding = ({ result }: Run, code: string): boolean =>
  result?.review.findings.some((finding) => finding.code === code) ?? false;

export const near = (what: string, value: number | undefined, right: number, tolerance: number): Check => [
  `${what} is ${right} ± ${Number(tolerance.toPrecision(6))}, not ${value?.toPrecision(3)}`,
  Math.abs((value ?? NaN) - right) <= tolerance,
];

export function withinThreeSigma(run: Run, name: string, right: number): Check {
  const { value, sigma } = coefficientOf(run, name) ?? { value: NaN, sigma: 0 };
  return near(name, value, right, Number((3 * sigma).toPrecision(2)));
}

interface Accuracy {
  readonly covered: number;
  readonly count: number;
  /** Medians, as shares of the true values. */
  readonly error: number;
  readonly sigma: number;
}

/** Of the main derivatives. */
export function accuracyOf(run: Run, truth: Truth): Accuracy | undefined {
  const rows = MAIN_DERIVATIVES.flatMap((name) => {
    const found = coefficientOf(run, name);
    return found && name in truth ? [{ ...found, error: Math.abs(found.value - truth[name]) }] : [];
  });
  if (rows.length === 0) return undefined;
  const share = (key: 'error' | 'sigma'): number =>
    median(rows, (row) => row[key] / Math.abs(truth[row.name])) as number;
  const covered = rows.filter(({ error, sigma }) => error < 3 * sigma).length;
  return { covered, count: rows.length, error: share('error'), sigma: share('sigma') };
}

function againstTruth(run: Run, truth: Truth): string | undefined {
  const found = accuracyOf(run, truth);
  return (
    found &&
    `${found.covered} of ${found.count}, ${(100 * found.error).toFixed(1)}%, σ ${(100 * found.sigma).toFixed(1)}%`
  );
}

export const headlineOf = ({ result }: Run): Result['outages']['flights'][number] | undefined =>
  result?.outages.flights.find(({ name }) => name === result.outages.headline);

/** A run's figures, and the checks that every run must meet beside the given ones. */
export function observed(run: Run, checks: readonly Check[] = [], truth?: Truth): Observation {
  const headline = headlineOf(run);
  const heldOut = run.result?.outages.flights.filter((flight) => !flight.outage_used_to_calibrate) ?? [];
  const metres = (value: number): string => value.toFixed(0);
  return {
    exit: run,
    checks: [
      ...checks,
      ['no figure is missing from the summary', !/– m|NaN/.test(run.stdout)],
      ...heldOut.map(({ name, vdm }): Check => {
        const ratio = vdm.max_error_m / vdm.max_sigma_m;
        return [`the outage on ${name} is within 3σ, not ${ratio.toFixed(1)}σ`, ratio <= 3];
      }),
    ],
    coefficients: truth && againstTruth(run, truth),
    outage:
      headline &&
      `${metres(headline.vdm.max_error_m)} (σ ${metres(headline.vdm.max_sigma_m)}), DR ${metres(headline.dead_reckoning.max_error_m)}, INS ${metres(headline.ins.max_error_m)}`,
  };
}

type Positions = Parameters<typeof positionAt>[0];

/** A column of a table. One that it lacks is all zeros. */
export function readColumns(path: string): (name: string, unit?: number) => Float64Array {
  const rows = csvParse(readFileSync(path, 'utf8'));
  return (name, unit = 1) => Float64Array.from(rows, (row) => Number(row[name] ?? 0) * unit);
}

export const positionsOf = (column: ReturnType<typeof readColumns>): Positions => ({
  timeS: column('time_s'),
  latitudeRad: column('lat_deg', DEGREE),
  longitudeRad: column('lon_deg', DEGREE),
  heightM: column('height_m'),
});

export interface Navigated {
  readonly exit: Exit;
  /** The largest horizontal error against the true track in each span, and the largest σ. */
  readonly errorsM: number[];
  readonly sigmasM: number[];
}

let tracks = 0;

export async function navigated(
  session: FieldSession,
  run: Pick<Run, 'platformPath'>,
  [log, ...options]: readonly string[],
  truthPath: string,
  spansS: readonly (readonly [number, number])[],
): Promise<Navigated> {
  const out = join(dirname(run.platformPath), `track-${tracks++}.csv`);
  const exit = await session.vdmcal('navigate', run.platformPath, log, ...options, '--out', out);
  if (exit.status !== 0) return { exit, errorsM: spansS.map(() => NaN), sigmasM: spansS.map(() => NaN) };
  const column = readColumns(out);
  rmSync(out);
  const [track, truth] = [column, readColumns(truthPath)].map(positionsOf);
  const [northM, eastM] = [column('sigma_n_m'), column('sigma_e_m')];
  const largest = (read: (row: number) => number): number[] =>
    spansS.map(
      (spanS) => max(track.timeS, (timeS, row) => (isWithin([spanS], timeS) ? read(row) : undefined)) ?? NaN,
    );
  const errorM = (row: number): number => {
    const position = positionOf(track, row);
    return norm(offsetNedM({ ...positionAt(truth, track.timeS[row]), heightM: position.heightM }, position));
  };
  return { exit, errorsM: largest(errorM), sigmasM: largest((row) => Math.hypot(northM[row], eastM[row])) };
}

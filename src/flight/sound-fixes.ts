import { greatest, group, range } from 'd3-array';
import { minus, norm, type Vec3 } from '../math/vector.js';
import { FixScreen, isDisplaced, type Fix } from './fix-screen.js';
import type { GnssStream, Span } from './flight.js';
import { rowOf, rowsIn, withRows } from './series.js';
import { lengthS, spansOfInstants } from './spans.js';
import { GAP_S } from './thresholds.js';
import { positionOf } from './track.js';

export interface Jump {
  readonly spanS: Span;
  readonly sizeM: number;
  readonly stampsS: readonly number[];
}

/** A receiver's rows in a window, judged with hindsight. */
export interface SoundFixes {
  /** Without the repeated fixes and those of the jumps. */
  readonly fixes: GnssStream;
  /** The same, less any rows that lack the velocity which the others have. */
  readonly complete: GnssStream;
  readonly repeatedS: readonly number[];
  readonly withoutVelocityS: readonly number[];
  /** The fixes that a filter, which has no hindsight, takes for false. */
  readonly distrustedS: readonly number[];
  /** Those that last. A stray fix or two is left to the filters, which reject it. */
  readonly jumps: readonly Jump[];
}

export const fixOf = (gnss: GnssStream, row: number): Fix & { readonly antennaShiftBodyM?: Vec3 } => ({
  ...(gnss.antennaShiftBodyM && { antennaShiftBodyM: rowOf(gnss.antennaShiftBodyM, row) }),
  ...(gnss.sigmaClimbMps && { sigmaClimbMps: gnss.sigmaClimbMps[row] }),
  timeS: gnss.timeS[row],
  ...positionOf(gnss, row),
  velocityNedMps: gnss.velocityNedMps && rowOf(gnss.velocityNedMps, row),
  sigmaHorizontalM: gnss.sigmaHorizontalM?.[row],
  sigmaVerticalM: gnss.sigmaVerticalM?.[row],
});

/** A stream must keep a row, so one that would lose all stays as it is. */
export function withoutFixes(gnss: GnssStream, stampsS: readonly number[]): GnssStream {
  if (stampsS.length === 0) return gnss;
  const unwanted = new Set(stampsS);
  const rows = range(gnss.timeS.length).filter((row) => !unwanted.has(gnss.timeS[row]));
  if (rows.length === 0 || rows.length === gnss.timeS.length) return gnss;
  return withRows(gnss, Uint32Array.from(rows));
}

/** Of the tracks between two gaps, the one that lasts longest is taken to be true. */
export function soundFixes(gnss: GnssStream, windowS: Span): SoundFixes {
  const screen = new FixScreen();
  const rows = range(...rowsIn(gnss, windowS)).map((row) => {
    const screened = screen.screen(fixOf(gnss, row));
    return { stampS: gnss.timeS[row], distrusted: isDisplaced(screened), ...screened };
  });
  const fresh = rows.filter(({ repeated }) => !repeated);
  const jumps = [...group(fresh, ({ track }) => track)].flatMap(([track, members]): Jump[] => {
    const longest = greatest(members[0].tracks, ({ durationS }) => durationS) ?? track;
    if (longest === track) return [];
    const stampsS = members.map(({ stampS }) => stampS);
    return spansOfInstants(stampsS, GAP_S)
      .filter((spanS) => lengthS(spanS) >= GAP_S)
      .map((spanS) => ({
        spanS,
        sizeM: norm(minus(track.offsetNedM, longest.offsetNedM)),
        stampsS: stampsS.filter((stampS) => stampS >= spanS[0] && stampS <= spanS[1]),
      }));
  });
  const repeatedS = rows.filter(({ repeated }) => repeated).map(({ stampS }) => stampS);
  const withoutVelocityS = fresh
    .filter(({ hasVelocity }) => gnss.velocityNedMps && !hasVelocity)
    .map(({ stampS }) => stampS);
  const sound = withoutFixes(gnss, [...repeatedS, ...jumps.flatMap(({ stampsS }) => stampsS)]);
  const hasVelocities = withoutVelocityS.length <= fresh.length / 2;
  const fixes = hasVelocities ? sound : { ...sound, velocityNedMps: undefined };
  return {
    fixes,
    complete: hasVelocities ? withoutFixes(fixes, withoutVelocityS) : fixes,
    repeatedS,
    withoutVelocityS,
    distrustedS: fresh.filter(({ distrusted }) => distrusted).map(({ stampS }) => stampS),
    jumps: jumps.sort((a, b) => a.spanS[0] - b.spanS[0]),
  };
}

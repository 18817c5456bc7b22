import { median, range } from 'd3-array';
import { loadGeoid } from '../earth/geoid.js';
import { GPS_EPOCH_UNIX_S, leapSecondsAt, WEEK_S } from '../earth/gps-time.js';
import { offsetNedM } from '../earth/wgs84.js';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { GnssStream } from '../flight/flight.js';
import { periodS, rowsIn, spanOf, spanText } from '../flight/series.js';
import { positionAt, positionOf } from '../flight/track.js';
import { triple, type Vec3 } from '../math/vector.js';
import type { Recording } from './common/recording.js';
import { linear } from './common/rows.js';
import { ESTIMABLE_DELAY_S, FARTHEST_BASE_ERROR_M, LARGEST_OFFSET_M, SAME_TRACK_M } from './thresholds.js';

interface Match {
  /** To be added to the solution's times. */
  readonly shiftS: number;
  /** From the log's own track to the solution. */
  readonly offsetNedM: Vec3;
  /** The median horizontal distance that is left without that offset. */
  readonly scatterM: number;
}

function matchAt(own: GnssStream, ppk: GnssStream, shiftS: number, samples: number): Match | undefined {
  const [startS, endS] = spanOf(ppk);
  const [first, end] = rowsIn(own, [startS + shiftS, endS + shiftS]);
  if (end - first < Math.min(5, own.timeS.length)) return undefined;
  const offsets = range(first, end, Math.ceil((end - first) / samples)).map((row) =>
    offsetNedM(positionOf(own, row), positionAt(ppk, own.timeS[row] - shiftS)),
  );
  const middle = triple((axis) => median(offsets, (offset) => offset[axis])!);
  const scatterM = median(offsets, ([north, east]) => Math.hypot(north - middle[0], east - middle[1]))!;
  return { shiftS, offsetNedM: middle, scatterM };
}

function bestMatch(
  own: GnssStream,
  ppk: GnssStream,
  shiftsS: readonly number[],
  samples: number,
): Match | undefined {
  const cost = ({ scatterM, offsetNedM: [north, east] }: Match): number =>
    scatterM + 0.01 * Math.hypot(north, east);
  return shiftsS
    .flatMap((shiftS) => matchAt(own, ppk, shiftS, samples) ?? [])
    .reduce<Match | undefined>(
      (best, match) => (best && cost(best) <= cost(match) ? best : match),
      undefined,
    );
}

/** The shift, of all at which half of the shorter track overlaps the other, that lays one on the other. */
function searchedMatch(own: GnssStream, ppk: GnssStream): Match | undefined {
  const [[ownStartS, ownEndS], [startS, endS]] = [spanOf(own), spanOf(ppk)];
  const overlapS = Math.min(ownEndS - ownStartS, endS - startS) / 2;
  let best = bestMatch(own, ppk, range(ownStartS - endS + overlapS, ownEndS - startS - overlapS, 1), 16);
  for (const stepS of [0.1, 0.01]) {
    const aroundS = best?.shiftS;
    if (aroundS !== undefined)
      best = bestMatch(
        own,
        ppk,
        range(-10, 11).map((step) => aroundS + step * stepS),
        300,
      );
  }
  return best;
}

function alignment(
  log: Recording,
  own: GnssStream,
  solution: Recording,
  ppk: GnssStream,
): [Match, Finding[]] {
  const weeks =
    log.gpsWeek === undefined
      ? Math.round((own.timeS[0] - ppk.timeS[0]) / WEEK_S)
      : solution.gpsWeek! - log.gpsWeek;
  const stated = matchAt(own, ppk, weeks * WEEK_S, 300);
  // A sparse solution cuts the corners of the track.
  const toleranceM = SAME_TRACK_M + Math.min(periodS(ppk), 10) ** 2;
  const fits = (match?: Match): match is Match =>
    match !== undefined &&
    match.scatterM < toleranceM &&
    Math.hypot(...match.offsetNedM) < FARTHEST_BASE_ERROR_M;
  if (fits(stated) && stated.scatterM < toleranceM / 2) return [stated, []];

  const found = searchedMatch(own, ppk);
  if (
    fits(stated) &&
    !(
      fits(found) &&
      Math.abs(found.shiftS - stated.shiftS) > ESTIMABLE_DELAY_S &&
      found.scatterM < stated.scatterM / 2
    )
  ) {
    return [stated, []];
  }
  if (!fits(found)) {
    throw new InputError(
      stated
        ? `its track is not the one in ${log.source}, at any offset of the clocks`
        : `its times (${spanText(spanOf(ppk))} of GPS week ${solution.gpsWeek}) do not overlap those of ${log.source} (${spanText(spanOf(own))}), and the tracks differ`,
      "Give the solution of this flight's receiver, not the base's or another flight's.",
      { file: solution.source },
    );
  }
  const errorS = found.shiftS - weeks * WEEK_S;
  const leapS = leapSecondsAt(GPS_EPOCH_UNIX_S + solution.gpsWeek! * WEEK_S + ppk.timeS[0]);
  const isLeap = Math.abs(Math.abs(errorS) - leapS) < ESTIMABLE_DELAY_S;
  const shiftS = isLeap ? weeks * WEEK_S + Math.sign(errorS) * leapS : found.shiftS;
  const finding: Finding = {
    severity: 'warning',
    code: 'ppk-time-shifted',
    message:
      `${solution.source}: its times were moved by ${(shiftS - weeks * WEEK_S).toFixed(2)} s to fit the log's own track` +
      (isLeap ? ': one of the two is in UTC.' : '.'),
    cure: 'Check that the solution belongs to this flight, and give both files in GPS time.',
  };
  return [{ ...found, shiftS }, [finding]];
}

/** Says how the two tracks differ, and by how much to raise the log's own heights. */
async function datumCheck(
  file: string,
  own: GnssStream,
  [northM, eastM, downM]: Vec3,
): Promise<[number, Finding[]]> {
  const findings: Finding[] = [];
  let raiseM = 0;
  if (Math.abs(downM) > LARGEST_OFFSET_M) {
    const undulationM = (await loadGeoid())(own.latitudeRad[0], own.longitudeRad[0]);
    if (Math.abs(downM + undulationM) < LARGEST_OFFSET_M / 2) {
      raiseM = undulationM;
      findings.push({
        severity: 'warning',
        code: 'height-datum',
        message: `The on-board heights differ from those of ${file} by the geoid's ${undulationM.toFixed(1)} m. They were taken as heights above sea level, and moved to the ellipsoid.`,
        cure: 'In a CSV flight, name such a column height_msl_m.',
      });
    }
  }
  const [horizontalM, verticalM] = [Math.hypot(northM, eastM), Math.abs(downM + raiseM)];
  if (Math.max(horizontalM, verticalM) > LARGEST_OFFSET_M) {
    findings.push({
      severity: 'warning',
      code: 'ppk-offset',
      message: `${file} lies ${horizontalM.toFixed(0)} m beside and ${verticalM.toFixed(0)} m above or below the log's own track. Outage errors will include that offset.`,
      cure: "Check the base's coordinates, and that its height is ellipsoidal.",
    });
  }
  return [raiseM, findings];
}

/** Adds a post-processed solution to a log, on the log's clock, after checking it against the log's own track. */
export async function withPpk(log: Recording, solution: Recording): Promise<Recording> {
  const [own, ppk] = [log.gnss, solution.gnss!];
  if (!own) {
    const problem = `there are no on-board GNSS fixes to check ${solution.source} against`;
    throw new InputError(problem, 'Log the on-board receiver too: the outage test runs on it.', {
      file: log.source,
    });
  }
  const [{ shiftS, offsetNedM: offsetM }, timeFindings] = alignment(log, own, solution, ppk);
  const [raiseM, datumFindings] = await datumCheck(solution.source, own, offsetM);
  return {
    ...log,
    gnss: { ...own, heightM: linear(own.heightM, 1, raiseM) },
    ppk: { ...ppk, timeS: linear(ppk.timeS, 1, shiftS) },
    findings: [...log.findings, ...solution.findings, ...timeFindings, ...datumFindings],
  };
}

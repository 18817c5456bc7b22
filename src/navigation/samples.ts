import type { Geodetic } from '../earth/wgs84.js';
import type { Log, Span, Stream } from '../flight/flight.js';
import { rowOf, rowsIn } from '../flight/series.js';
import { fixOf } from '../flight/sound-fixes.js';
import type { Vec3 } from '../math/vector.js';

/** In the IMU's own axes. */
interface ImuSample {
  readonly kind: 'imu';
  readonly timeS: number;
  readonly specificForceMps2: Vec3;
  readonly angularRateRadps: Vec3;
}

/** A three-dimensional fix of the antenna, under the stamp with which the calibration flights were logged. */
export interface GnssSample extends Geodetic {
  readonly kind: 'gnss';
  readonly timeS: number;
  readonly velocityNedMps?: Vec3;
  readonly sigmaHorizontalM?: number;
  readonly sigmaVerticalM?: number;
}

/** One channel, which holds its value until its next sample. */
export interface CommandSample {
  readonly kind: 'command';
  readonly timeS: number;
  readonly channel: string;
  readonly value: number;
}

interface BaroSample {
  readonly kind: 'baro';
  readonly timeS: number;
  /** Pressure altitude, above any datum. */
  readonly altitudeM: number;
}

interface AirspeedSample {
  readonly kind: 'airspeed';
  readonly timeS: number;
  readonly speedMps: number;
  /** Indicated rather than true airspeed. */
  readonly indicated?: boolean;
}

export type Sample = ImuSample | GnssSample | CommandSample | BaroSample | AirspeedSample;

interface Cursor {
  readonly timeS: Float64Array;
  readonly end: number;
  readonly sample: (row: number) => Sample;
  row: number;
}

/** Plays a span of a log in time order. Commands begin with the values that hold at its start. */
export function replay(log: Log, spanS: Span, take: (sample: Sample) => void): void {
  const cursors: Cursor[] = [];
  const open = <S extends Stream>(
    stream: S | undefined,
    sample: (stream: S, row: number) => Sample,
    back = 0,
  ): void => {
    if (!stream) return;
    const [start, end] = rowsIn(stream, spanS);
    cursors.push({
      timeS: stream.timeS,
      row: Math.max(0, start - back),
      end,
      sample: (row) => sample(stream, row),
    });
  };
  open(log.imu, (imu, row) => ({
    kind: 'imu',
    timeS: imu.timeS[row],
    specificForceMps2: rowOf(imu.specificForceMps2, row),
    angularRateRadps: rowOf(imu.angularRateRadps, row),
  }));
  open(log.gnss, (gnss, row) => ({ kind: 'gnss', ...fixOf(gnss, row) }));
  open(log.baro, (baro, row) => ({ kind: 'baro', timeS: baro.timeS[row], altitudeM: baro.altitudeM[row] }));
  open(log.airspeed, ({ timeS, speedMps, kind }, row) => ({
    kind: 'airspeed',
    timeS: timeS[row],
    speedMps: speedMps[row],
    indicated: kind === 'indicated',
  }));
  for (const [channel, series] of log.commands) {
    open(
      series,
      ({ timeS, values }, row) => ({ kind: 'command', timeS: timeS[row], channel, value: values[row] }),
      1,
    );
  }

  for (;;) {
    let next: Cursor | undefined;
    for (const cursor of cursors) {
      if (cursor.row < cursor.end && (!next || cursor.timeS[cursor.row] < next.timeS[next.row]))
        next = cursor;
    }
    if (!next) return;
    take(next.sample(next.row++));
  }
}

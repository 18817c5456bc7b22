import { describe, expect, it } from 'vitest';
import { airborneSpans } from '../../src/flight/airborne.js';
import { interpolated } from '../../src/flight/series.js';

/** A log from knots of time, speed over the ground and height. The aircraft shakes whenever it is off the ground. */
function logOf(knots, { gnssUntilS = Infinity, velocity = true } = {}) {
  const [knotS, speedsMps, heightsM] = [0, 1, 2].map((at) => Float64Array.from(knots, (knot) => knot[at]));
  const timeS = Float64Array.from({ length: 5 * knotS.at(-1) + 1 }, (_, row) => row / 5);
  const [speedMps, heightM] = [speedsMps, heightsM].map((values) =>
    timeS.map((atS) => interpolated(knotS, values, atS)),
  );
  const zeros = timeS.map(() => 0);
  const rateRadps = timeS.map((atS, row) => (heightM[row] > 0 ? 0.2 * Math.sin(3 * atS) : 0));
  let northM = 0;
  const latitudeRad = speedMps.map((speed) => (northM += speed / 5) / 6.335e6);
  return {
    imu: { timeS, specificForceMps2: [zeros, zeros, zeros], angularRateRadps: [rateRadps, zeros, zeros] },
    gnss: {
      timeS: timeS.filter((atS) => atS < gnssUntilS),
      ...{ latitudeRad, longitudeRad: zeros, heightM },
      velocityNedMps: velocity ? [speedMps, zeros, zeros] : undefined,
    },
    baro: { timeS, altitudeM: heightM },
    commands: new Map(),
  };
}

const sortie = (fromS) =>
  [
    [0, 0, 0],
    [20, 0, 0],
    [25, 15, 0],
    [45, 18, 80],
    [100, 18, 80],
    [120, 14, 0],
    [125, 0, 0],
    [140, 0, 0],
  ].map(([atS, ...rest]) => [fromS + atS, ...rest]);

describe('the airborne part', () => {
  it.each([true, false])('is each flight without its ground rolls (velocity logged: %s)', (velocity) => {
    const spans = airborneSpans(logOf([...sortie(0), ...sortie(141)], { velocity }));
    expect(spans.map((span) => span.map(Math.round))).toEqual([
      [27, 118],
      [168, 259],
    ]);
  });

  it('is the whole of a log that never touches the ground, a slow leg into the wind included', () => {
    expect(
      airborneSpans(
        logOf([
          [0, 20, 80],
          [30, 20, 80],
          [35, 4, 80],
          [65, 4, 80],
          [70, 20, 80],
          [100, 20, 80],
        ]),
      ),
    ).toEqual([[0, 100]]);
  });

  it('goes on through a vertical climb and a stall turn', () => {
    const knots = [
      [0, 0, 0],
      [20, 0, 0],
      [25, 15, 0],
      [45, 18, 80],
      [60, 18, 80],
      [62, 0, 110],
      [70, 0, 230],
      [74, 0, 232],
      [82, 0, 110],
      [84, 18, 80],
      [120, 18, 80],
    ];
    for (const velocity of [true, false])
      expect(airborneSpans(logOf(knots, { velocity })).map((span) => span.map(Math.round))).toEqual([
        [27, 120],
      ]);
  });

  it('is nothing of a drive on level ground, or of a bench test', () => {
    expect(
      airborneSpans(
        logOf([
          [0, 0, 0],
          [10, 0, 0],
          [20, 20, 0],
          [90, 20, 0],
          [100, 0, 0],
          [110, 0, 0],
        ]),
      ),
    ).toEqual([]);
    expect(
      airborneSpans(
        logOf([
          [0, 0, 0],
          [60, 0, 0],
        ]),
      ),
    ).toEqual([]);
  });

  it('stays the same when GNSS ends in mid-flight', () => {
    expect(airborneSpans(logOf(sortie(0), { gnssUntilS: 60 }))).toEqual(airborneSpans(logOf(sortie(0))));
    expect(
      airborneSpans(
        logOf(
          [
            [0, 20, 80],
            [100, 20, 80],
          ],
          { gnssUntilS: 30 },
        ),
      ),
    ).toEqual([[0, 100]]);
  });
});

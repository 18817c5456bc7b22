import { describe, expect, it } from 'vitest';
import { loadGeoid } from '../../src/earth/geoid.js';
import { readPos } from '../../src/logs/pos/read.js';
import { withPpk } from '../../src/logs/ppk.js';
import { finished } from '../../src/logs/read.js';
import { DEGREE } from '../../src/math/vector.js';
import { circlingFlight, GPS_WEEK } from './support/autopilot-logs.js';
import { codesOf, posText } from './support/text-logs.js';

const read = (text) => readPos(Buffer.from(text), 'a.pos');
const one = (header, row) => read(`${header}\n${row}\n`).gnss;
const TAIL = '1 9 0.03 0.03 0.05 0 0 0 0.0 9.9';

describe('an RTKLIB solution', () => {
  it.each([
    ['GPST', '2310 210000.500'],
    ['GPST', '2024/04/16 10:20:00.500'],
    ['GPST', '2024-04-16T10:20:00.500'],
    ['UTC', '2024/04/16 10:19:42.500'],
    ['UTC', '2310 209982.500'],
    ['JST', '2024/04/16 19:19:42.500'],
  ])('gives GPS seconds of the week for %s %s', (system, time) => {
    const log = read(`% ${system} latitude(deg)\n${time} 46.5 7.25 600.0 ${TAIL}\n`);
    expect([log.gpsWeek, log.gnss.timeS[0]]).toEqual([2310, 210000.5]);
  });

  it('runs evenly through a leap second and the end of a week', () => {
    const times = [
      '2016/12/31 23:59:42.0',
      '2016/12/31 23:59:59.0',
      '2016/12/31 23:59:60.0',
      '2017/01/01 00:00:00.0',
    ];
    const { gnss } = read(
      ['% UTC latitude(deg)', ...times.map((time) => `${time} 46.5 7.25 600.0 ${TAIL}`), ''].join('\n'),
    );
    expect([...gnss.timeS]).toEqual([604799, 604816, 604817, 604818]);
  });

  it('keeps the sign of zero degrees', () => {
    const gnss = one(`% GPST latitude(d'")`, `2310 1.0 -0 30 00.0 -0 06 36.0 10.0 ${TAIL}`);
    expect(gnss.latitudeRad[0] / DEGREE).toBeCloseTo(-0.5, 12);
    expect(gnss.longitudeRad[0] / DEGREE).toBeCloseTo(-0.11, 12);
  });

  it('turns each form of velocity and accuracy to north, east and down', () => {
    const rest = '2 9 0.1 0.2 0.2 0 0 0 0.0 9.9 1.0 2.0 3.0';
    const summary = (gnss) =>
      [...gnss.velocityNedMps, gnss.sigmaVerticalM, gnss.heightM, gnss.quality].map(([first]) =>
        Number(first.toFixed(6)),
      );
    expect(summary(one('% GPST latitude(deg)', `2310 1.0 0.0 0.0 10.0 ${rest}`))).toEqual([
      1, 2, -3, 0.2, 10, 2,
    ]);
    expect(summary(one('% GPST x-ecef(m)', `2310 1.0 6378147.0 0.0 0.0 ${rest}`))).toEqual([
      3, 2, -1, 0.1, 10, 2,
    ]);
    expect(
      summary(one('% ref pos : 0.0 0.0 4.0\n% GPST e-baseline(m)', `2310 1.0 0.0 0.0 6.0 ${rest}`)),
    ).toEqual([2, 1, -3, 0.2, 10, 2]);
  });

  it('takes "geodetic" heights as above the geoid', async () => {
    const { gnss } = await finished(
      read(`% (lat/lon/height=WGS84/geodetic)\n% GPST latitude(deg)\n2310 1.0 0.0 0.0 10.0 ${TAIL}\n`),
    );
    expect(gnss.heightM[0]).toBeCloseTo(27.16, 1);
  });

  const clean = posText(circlingFlight().gnss);
  const [header, ...rows] = clean.trim().split('\r\n');
  it.each(
    Object.entries({
      'a path in a Windows code page': Buffer.from(
        `% inp file  : C:\\Jos\xe9\\rover.obs\n${clean}`,
        'latin1',
      ),
      'semicolons and decimal commas': clean.replace(/ +/g, ';').replaceAll('.', ','),
      'spaces and decimal commas': clean.replaceAll('.', ','),
      'quotes and trailing commas': clean.replace(/\S+/g, '"$&",').replaceAll(' ', ''),
      'a title, capitals and blank rows': `Flight 3\n\n${clean.toUpperCase().replaceAll('\n', '\n\n')}`,
      'a backward run with repeats': [header, ...rows.toReversed(), rows[3], ''].join('\n'),
    }),
  )('gives the same result with %s', (_, content) => {
    expect(read(content)).toEqual(read(clean));
  });

  it('warns of a cut row and of a missing header', () => {
    const cut = read(clean.slice(0, -70));
    expect([cut.gnss.timeS.length, codesOf(cut)]).toEqual([rows.length - 1, ['damaged-rows']]);
    expect(codesOf(read(rows.join('\n')))).toEqual(['pos-without-header']);
  });

  it.each([
    [`% (lat/lon/height=Tokyo/ellipsoidal)\n2310 1.0 35.0 139.0 1.0 ${TAIL}`, /Tokyo datum/],
    [`% GPST e-baseline(m)\n2310 1.0 35.0 139.0 1.0 ${TAIL}`, /no "ref pos"/],
    [`% GPST latitude(deg)\n04/05/2024 10:20:00.0 35.0 139.0 1.0 ${TAIL}`, /a.pos:2: .*day and month/],
    [`% GPST latitude(deg)\n2310 1.0 135.0 39.0 1.0 ${TAIL}`, /a.pos:2: .*is not a time, a position/],
    ['$GPGGA,123519,4807.038,N', /NMEA/],
    [header, /no position solution/],
  ])('names the cause of refusal %#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('a solution beside its log', () => {
  // A figure that never repeats, unlike a circle, which fits itself a lap later.
  const wander = (flight) => ({
    ...flight,
    gpsWeek: GPS_WEEK,
    gnss: {
      ...flight.gnss,
      latitudeRad: flight.gnss.latitudeRad.map((value, row) => value + 4e-10 * row ** 2),
    },
  });
  const log = wander(circlingFlight({ durationS: 120 }));
  const joined = (options, to = log) => withPpk(to, read(posText(to.gnss, options)));

  it('is left as it is where it fits', async () => {
    const result = await joined({ shiftS: 0.1 });
    expect([result.ppk.timeS[0], result.findings]).toEqual([210000.1, []]);
  });

  it('counts from the week in which the log begins', async () => {
    const late = wander(circlingFlight({ startS: 604805, durationS: 60 }));
    expect((await joined({}, late)).ppk.timeS[0]).toBe(604805);
    expect((await joined({}, { ...late, gpsWeek: undefined })).ppk.timeS[0]).toBe(604805);
  });

  it.each([-18, 1.7, 3600.25])(
    'is moved back, with a warning, when its clock is off by %f s',
    async (shiftS) => {
      const result = await joined({ shiftS });
      expect(result.ppk.timeS[0]).toBeCloseTo(210000, 1);
      expect(codesOf(result)).toEqual(['ppk-time-shifted']);
      expect(result.findings[0].message.includes('UTC')).toBe(shiftS === -18);
    },
  );

  it('finds on-board heights that are above sea level', async () => {
    const raiseM = (await loadGeoid())(46 * DEGREE, 7 * DEGREE);
    const result = await joined({ raiseM });
    expect(result.gnss.heightM[0] - result.ppk.heightM[0]).toBeCloseTo(0, 1);
    expect(codesOf(result)).toEqual(['height-datum']);
  });

  it("warns of a wrong base, and refuses another flight's track", async () => {
    expect(codesOf(await joined({ eastDeg: 0.0005 }))).toEqual(['ppk-offset']);
    await expect(joined({ eastDeg: 1 })).rejects.toThrow(/its track is not the one in circle/);
    const parked = {
      ...log.gnss,
      latitudeRad: log.gnss.latitudeRad.map(() => 46 * DEGREE),
      longitudeRad: log.gnss.longitudeRad.map(() => 7 * DEGREE),
    };
    await expect(withPpk(log, read(posText(parked, { shiftS: 9000 })))).rejects.toThrow(/do not overlap/);
  });
});

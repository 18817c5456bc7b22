import fc from 'fast-check';
import geographiclib from 'geographiclib-geodesic';
import { describe, expect, it } from 'vitest';
import { airDensityKgpm3, pressureAltitudeM, pressurePa } from '../../src/earth/atmosphere.js';
import { gravityMps2, moved, offsetNedM } from '../../src/earth/wgs84.js';
import { DEGREE, minus, norm } from '../../src/math/vector.js';

describe('the Earth', () => {
  it('has the normal gravity of WGS-84', () => {
    expect(gravityMps2(0, 0)).toBeCloseTo(9.7803253, 6);
    expect(gravityMps2(90 * DEGREE, 0)).toBeCloseTo(9.8321849, 6);
  });

  it('measures short distances as GeographicLib does, also across the date line', () => {
    const metres = fc.integer({ min: -500, max: 500 });
    const property = fc.property(
      fc.integer({ min: -75, max: 75 }),
      fc.constantFrom(-180, 7, 179.999),
      metres,
      metres,
      (lat, lon, north, east) => {
        const origin = { latitudeRad: lat * DEGREE, longitudeRad: lon * DEGREE, heightM: 0 };
        const point = moved(origin, [north, east, 0]);
        const { s12 } = geographiclib.Geodesic.WGS84.Inverse(
          lat,
          lon,
          point.latitudeRad / DEGREE,
          point.longitudeRad / DEGREE,
        );
        expect(Math.abs(s12 - Math.hypot(north, east))).toBeLessThan(0.06);
        expect(norm(minus(offsetNedM(origin, point), [north, east, 0]))).toBeLessThan(1e-7);
      },
    );
    fc.assert(property, { seed: 4 });
  });

  it('has the standard atmosphere', () => {
    expect(airDensityKgpm3(1000)).toBeCloseTo(1.1116, 3);
    expect(pressurePa(1000)).toBeCloseTo(89874.6, 0);
    expect(pressureAltitudeM(pressurePa(2345))).toBeCloseTo(2345, 6);
  });
});

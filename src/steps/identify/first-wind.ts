import { trueFromIndicated } from '../../earth/atmosphere.js';
import { interpolated } from '../../flight/series.js';
import { toMatrix } from '../../math/rotation.js';
import { NormalEquations } from '../../math/symmetric.js';
import { dot, transposed, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { kinematicsOf, type Segment } from './segments.js';

const KNOT_SPACING_S = 20;
const ROW_SPACING_S = 0.5;
/** How far the wind moves from knot to knot, and how far each relation below holds; all in m/s. */
const SIGMAS_MPS = { knot: 0.3, sideways: 1.5, pitot: 2, steadySpeed: 8, wind: 10 };

export type WindAt = (timeS: number) => Vec3;

export interface WindedSegments {
  readonly segments: readonly Segment[];
  readonly winds: readonly WindAt[];
}

/**
 * A slowly changing wind that needs neither model nor pitot: an aircraft's sideways airspeed is in proportion to
 * its side force, and its forward airspeed is what the pitot says, or else roughly steady. Turns give the rest.
 */
export function firstWind(platform: Platform, segment: Segment): WindAt {
  const { epochs } = segment;
  const startS = epochs[0].timeS;
  const knots = 2 + Math.floor((epochs[epochs.length - 1].timeS - startS) / KNOT_SPACING_S);
  const [sideForceGain, sideslipOffset, pitotScale, steadySpeed] = [0, 1, 2, 3].map((i) => 2 * knots + i);
  const size = steadySpeed + 1;
  const equations = new NormalEquations(size);
  const kinematics = kinematicsOf(platform, segment);
  const stride = Math.round(ROW_SPACING_S / segment.periodS);
  let pitotMps: number | undefined;

  epochs.forEach((epoch, index) => {
    for (const aid of epoch.aids) {
      if ('value' in aid) pitotMps = aid.value;
      if (aid.kind === 'indicatedAirspeed')
        pitotMps = aid.value * trueFromIndicated(segment.reference.track.heightM[0]);
    }
    if (index % stride !== 0 || epoch.imuLost) return;
    const { nedFromBody, velocityNedMps, specificForceBodyMps2 } = kinematics(epoch);
    const [forwardNed, rightNed] = transposed(toMatrix(nedFromBody));
    const place = (epoch.timeS - startS) / KNOT_SPACING_S;
    const [knot, share] = [Math.floor(place), place % 1];
    const relate = (axisNed: Vec3, others: [unknown: number, factor: number][], sigmaMps: number): void => {
      const row = new Float64Array(size);
      row.set(
        [axisNed[0] * (1 - share), axisNed[1] * (1 - share), axisNed[0] * share, axisNed[1] * share],
        2 * knot,
      );
      for (const [unknown, factor] of others) row[unknown] = factor;
      equations.add(row, dot(axisNed, velocityNedMps), sigmaMps);
    };
    relate(
      rightNed,
      [
        [sideForceGain, specificForceBodyMps2[1]],
        [sideslipOffset, 1],
      ],
      SIGMAS_MPS.sideways,
    );
    if (pitotMps === undefined) relate(forwardNed, [[steadySpeed, 1]], SIGMAS_MPS.steadySpeed);
    else relate(forwardNed, [[pitotScale, pitotMps]], SIGMAS_MPS.pitot);
  });

  for (let i = 0; i < 2 * knots; i++) {
    if (i < 2) equations.addPrior(i, 0, SIGMAS_MPS.wind);
    else equations.add(new Float64Array(size).fill(1, i, i + 1).fill(-1, i - 2, i - 1), 0, SIGMAS_MPS.knot);
  }
  equations.addPrior(sideForceGain, -1, 2);
  equations.addPrior(sideslipOffset, 0, 1);
  equations.addPrior(pitotScale, 1, 0.2);
  equations.addPrior(steadySpeed, 15, 30);
  const solution = equations.solve();
  const column = (read: (knot: number) => number): Float64Array =>
    Float64Array.from({ length: knots }, (_, knot) => read(knot));
  const timeS = column((knot) => startS + knot * KNOT_SPACING_S);
  const [north, east] = [0, 1].map((axis) => column((knot) => solution[2 * knot + axis]));
  return (atS) => [interpolated(timeS, north, atS), interpolated(timeS, east, atS), 0];
}

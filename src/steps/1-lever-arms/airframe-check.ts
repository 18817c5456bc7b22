import { least, max, quantile, range, sum } from 'd3-array';
import { SEA_LEVEL_DENSITY_KGPM3 } from '../../earth/atmosphere.js';
import { offsetNedM, STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { airborneSpans } from '../../flight/airborne.js';
import type { Flight } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import { FLYING_GROUND_SPEED_MPS } from '../../flight/thresholds.js';
import { positionOf } from '../../flight/track.js';
import { significant } from '../../math/rounding.js';
import { norm } from '../../math/vector.js';
import { POSSIBLE } from './thresholds.js';

/** What the user gave. A figure that is left out is not judged. */
export interface GivenAirframe {
  readonly massKg: number;
  readonly wingSpanM: number;
  readonly wingAreaM2: number;
  readonly meanChordM?: number;
  readonly propellerDiameterM?: number;
  readonly inertiaKgm2?: { readonly xx: number; readonly yy: number };
  readonly inertiaIsGuess?: boolean;
}

export interface ImpossibleFigure {
  /** Under `airframe` in a file. */
  readonly key: string;
  readonly problem: string;
  readonly cure: string;
}

const LENGTHS = { centimetres: 0.01, millimetres: 0.001, inches: 0.0254, feet: 0.3048 };

/** Each figure's name, its unit, and the units that it may have been given in by mistake. */
const FIGURES = {
  mass_kg: ['mass', 'kg', { grams: 0.001, ounces: 0.02835 }],
  wing_area_m2: ['wing area', 'm²', { 'dm²': 0.01, 'square feet': 0.0929, 'square inches': 0.000645 }],
  wing_span_m: ['wing span', 'm', LENGTHS],
  mean_chord_m: ['mean chord', 'm', LENGTHS],
  propeller_diameter_m: ['propeller diameter', 'm', LENGTHS],
  inertia_kgm2: ['roll inertia', 'kg·m²', { 'g·m²': 0.001, 'kg·cm²': 1e-4, 'kg·mm²': 1e-6 }],
} as const;
type Key = keyof typeof FIGURES;
type Figures = Readonly<Record<Key, number>>;

interface Ratio {
  readonly name: string;
  readonly value: number;
  readonly limits: readonly [number, number];
}

/** Those that the given figures allow. */
function ratiosOf(figures: Figures, pitchOverRoll: number, speedMps: number): Ratio[] {
  const { mass_kg: massKg, wing_span_m: spanM, wing_area_m2: areaM2 } = figures;
  const gyration = Math.sqrt(figures.inertia_kgm2 / massKg) / spanM;
  const pressurePa = 0.5 * SEA_LEVEL_DENSITY_KGPM3 * speedMps ** 2;
  const ratios: [string, number, Ratio['limits']][] = [
    ['the aspect ratio', spanM ** 2 / areaM2, POSSIBLE.aspectRatio],
    ['the area over span times chord', areaM2 / (spanM * figures.mean_chord_m), POSSIBLE.filledShare],
    ['the cubic wing loading in kg/m³', massKg / areaM2 ** 1.5, POSSIBLE.cubicLoadingKgpm3],
    ['the propeller over the span', figures.propeller_diameter_m / spanM, POSSIBLE.propellerOverSpan],
    ['the radius of gyration in roll over the span', gyration, POSSIBLE.rollGyration],
    [
      'the radius of gyration in pitch over the span',
      gyration * pitchOverRoll ** 0.5,
      POSSIBLE.pitchGyration,
    ],
    [
      `the lift coefficient at the ${speedMps.toFixed(0)} m/s flown`,
      (massKg * STANDARD_GRAVITY_MPS2) / (pressurePa * areaM2),
      POSSIBLE.liftCoefficient,
    ],
  ];
  return ratios.flatMap(([name, value, limits]) => (Number.isNaN(value) ? [] : [{ name, value, limits }]));
}

/** On a log scale: 0 midway between the limits, and 1 at either. */
const oddness = ({ value, limits: [low, high] }: Ratio): number =>
  Math.abs(Math.log(value ** 2 / (low * high)) / Math.log(high / low));

/** From a millionth to a million times, in steps of 26%. */
const TRIED_FACTORS = range(-60, 61).map((tenths) => 10 ** (tenths / 10));

/**
 * Judges the figures against each other, and against the `fastSpeedMps` if that is known. Where no aircraft has them, it
 * names the one whose change would leave the most ordinary aircraft.
 */
export function impossibleFigure(given: GivenAirframe, speedMps = NaN): ImpossibleFigure | undefined {
  const { inertiaKgm2: inertia } = given;
  // An inertia that was guessed from a wrong figure would vouch for it.
  const withoutGuess =
    inertia && given.inertiaIsGuess && impossibleFigure({ ...given, inertiaKgm2: undefined }, speedMps);
  if (withoutGuess) return withoutGuess;

  const figures: Figures = {
    mass_kg: given.massKg,
    wing_area_m2: given.wingAreaM2,
    wing_span_m: given.wingSpanM,
    mean_chord_m: given.meanChordM ?? NaN,
    propeller_diameter_m: given.propellerDiameterM || NaN,
    inertia_kgm2: inertia?.xx ?? NaN,
  };
  const ratiosWith = (key: Key, factor: number): Ratio[] =>
    ratiosOf({ ...figures, [key]: figures[key] * factor }, inertia ? inertia.yy / inertia.xx : NaN, speedMps);
  const isOutside = (ratio: Ratio): boolean => oddness(ratio) > 1;
  const broken = ratiosWith('mass_kg', 1).filter(isOutside);
  if (broken.length === 0) return undefined;

  const cost = (key: Key, factor: number): number =>
    sum(ratiosWith(key, factor), (ratio) => oddness(ratio) ** 2 + Number(isOutside(ratio)));
  const changes = (Object.keys(FIGURES) as Key[]).flatMap((key) =>
    TRIED_FACTORS.map((factor) => ({ key, factor })),
  );
  const { key, factor } = least(changes, (change) => cost(change.key, change.factor))!;
  const [figure, unit, mistaken] = FIGURES[key];
  const mended = ratiosWith(key, factor);
  const { name, value, limits } =
    broken.find((ratio) => !mended.some((other) => other.name === ratio.name && isOutside(other))) ??
    broken[0];
  const meant = least(
    Object.entries(mistaken).filter(([, inSi]) => !ratiosWith(key, inSi).some(isOutside)),
    ([, inSi]) => cost(key, inSi),
  );
  return {
    key,
    problem: `a ${figure} of ${figures[key]} ${unit} does not fit this aircraft: ${name} would be ${significant(value, 3)}, and aircraft have ${limits.join(' to ')}`,
    cure: `Check the ${figure}, which must be in ${unit}.${meant ? ` If yours is in ${meant[0]}, that is ${significant(figures[key] * meant[1], 3)} ${unit}.` : ''}`,
  };
}

const SPEED_STEP_S = 2;

/**
 * The ground speed that a tenth of the fastest flight exceeds, which a headwind hardly lowers. It comes from the
 * positions, since a pitot or a logged velocity may be in a wrong unit too.
 */
export const fastSpeedMps = (flights: readonly Flight[]): number | undefined =>
  max(flights, (flight) => {
    const { gnss } = flight;
    const speedsMps: number[] = [];
    for (const spanS of airborneSpans(flight)) {
      const [first, end] = rowsIn(gnss, spanS);
      for (let [from, row] = [first, first]; row < end; row++) {
        const stepS = gnss.timeS[row] - gnss.timeS[from];
        if (stepS < SPEED_STEP_S) continue;
        speedsMps.push(norm(offsetNedM(positionOf(gnss, from), positionOf(gnss, row))) / stepS);
        from = row;
      }
    }
    return quantile(
      speedsMps.filter((speedMps) => speedMps > FLYING_GROUND_SPEED_MPS),
      0.9,
    );
  });

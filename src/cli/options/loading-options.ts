import { InvalidArgumentError, Option } from 'commander';
import type { Loading } from '../../flight/loading.js';
import type { Vec3 } from '../../math/vector.js';
import { finiteNumber, numberBetween } from './option-values.js';
import { AIR_TEMPERATURES_C, ZERO_CELSIUS_K } from '../../earth/atmosphere.js';

/** As commander gives them. */
export interface LoadingFlags {
  readonly mass?: number;
  readonly centreOfMassShift?: Vec3;
  readonly inertia?: Loading['inertiaKgm2'];
}

export function inertia(text: string): NonNullable<Loading['inertiaKgm2']> {
  const [xx, yy, zz, xz, extra] = text.split(',').map(finiteNumber);
  if (xx > 0 && yy > 0 && zz > 0 && extra === undefined) return { xx, yy, zz, xz };
  throw new InvalidArgumentError('It must be XX,YY,ZZ or XX,YY,ZZ,XZ, and the first three must be positive.');
}

function shift(text: string): Vec3 {
  const [x, y, z, extra] = text.split(',').map(finiteNumber);
  if (z !== undefined && extra === undefined) return [x, y, z];
  throw new InvalidArgumentError('It must be three numbers with commas between them.');
}

export const loadingOptions = (): Option[] => [
  new Option('--mass <KG>', "the day's mass (default: the platform's)").argParser(finiteNumber),
  new Option('--centre-of-mass-shift <X,Y,Z>', "in m, forward, right and down from the platform's").argParser(
    shift,
  ),
  new Option('--inertia <XX,YY,ZZ[,XZ]>', "the day's, in kg·m² (default: the platform's)").argParser(inertia),
];

/** Its value is in kelvin. */
export const temperatureOption = (): Option =>
  new Option(
    '--temperature <CELSIUS>',
    "the air's at the height flown, which tells mass from density",
  ).argParser((text) => numberBetween(...AIR_TEMPERATURES_C)(text) + ZERO_CELSIUS_K);

export const loadingOf = ({ mass, centreOfMassShift, inertia }: LoadingFlags): Loading => ({
  massKg: mass,
  centreOfMassShiftM: centreOfMassShift,
  inertiaKgm2: inertia,
});

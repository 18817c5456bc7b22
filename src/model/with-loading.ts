import { InputError } from '../errors/input-error.js';
import type { Loading } from '../flight/loading.js';
import { minus, ZERO3 } from '../math/vector.js';
import { figure } from '../text/wording.js';
import type { Airframe, Platform } from './platform.js';

/** No payload does more, so a figure beyond these is in another unit. */
const MOST_FACTOR = 3;
const MOST_SHIFT_CHORDS = 0.5;

export interface LoadingFault {
  readonly key: 'mass_kg' | 'centre_of_mass_shift_m' | 'inertia_kgm2';
  readonly problem: string;
  readonly cure: string;
}

/** Why this airframe cannot be loaded like that, if it cannot. */
export function loadingFault(airframe: Airframe, loading: Loading): LoadingFault | undefined {
  const { massKg = airframe.massKg, centreOfMassShiftM = ZERO3, inertiaKgm2 } = loading;
  const isNear = (given: number, own: number): boolean =>
    given > own / MOST_FACTOR && given < own * MOST_FACTOR;
  if (!isNear(massKg, airframe.massKg))
    return {
      key: 'mass_kg',
      problem: `a mass of ${massKg} kg is nowhere near the airframe's ${figure(airframe.massKg)} kg`,
      cure: 'Give the mass of the whole aircraft as flown, in kilograms.',
    };
  if (
    centreOfMassShiftM.length !== 3 ||
    !(Math.hypot(...centreOfMassShiftM) <= MOST_SHIFT_CHORDS * airframe.meanChordM)
  )
    return {
      key: 'centre_of_mass_shift_m',
      problem: `no aircraft with a chord of ${figure(airframe.meanChordM)} m flies with its centre of mass shifted by ${centreOfMassShiftM.join(', ')} m`,
      cure: "Give the shift in metres, forward, right and down from the airframe's own centre of mass.",
    };
  if (!inertiaKgm2) return undefined;
  if (airframe.inertiaIsGuess)
    return {
      key: 'inertia_kgm2',
      problem: "the airframe's own inertia is a guess, and the moment coefficients hold only with that guess",
      cure: "Leave out the loading's inertia, or calibrate with the airframe's own inertia given.",
    };
  const { xx, zz, xz = 0 } = inertiaKgm2;
  const axes = ['xx', 'yy', 'zz'] as const;
  if (axes.every((axis) => isNear(inertiaKgm2[axis], airframe.inertiaKgm2[axis])) && xz ** 2 < xx * zz)
    return undefined;
  return {
    key: 'inertia_kgm2',
    problem: `the loading's inertia is nowhere near the airframe's ${axes.map((axis) => figure(airframe.inertiaKgm2[axis])).join(', ')} kg·m²`,
    cure: 'Give xx, yy, zz and xz of the whole aircraft as flown, in kg·m².',
  };
}

/** The platform as it flies with that loading. Its lever-arms then run from the centre of mass as loaded. */
export function withLoading(platform: Platform, loading: Loading | undefined): Platform {
  if (!loading) return platform;
  const { airframe, sensors, centreOfMassShiftM: earlierM } = platform;
  const fault = loadingFault(airframe, loading);
  if (fault) throw new InputError(fault.problem, fault.cure);
  const {
    massKg = airframe.massKg,
    inertiaKgm2 = airframe.inertiaKgm2,
    centreOfMassShiftM = earlierM,
  } = loading;
  const moveM = minus(centreOfMassShiftM ?? ZERO3, earlierM ?? ZERO3);
  const moved = Object.entries(sensors).map(([name, sensor]) => [
    name,
    sensor?.leverArmBodyM ? { ...sensor, leverArmBodyM: minus(sensor.leverArmBodyM, moveM) } : sensor,
  ]);
  return {
    ...platform,
    airframe: { ...airframe, massKg, inertiaKgm2: { ...inertiaKgm2, xz: inertiaKgm2.xz ?? 0 } },
    sensors: Object.fromEntries(moved),
    ...(centreOfMassShiftM && { centreOfMassShiftM }),
  };
}

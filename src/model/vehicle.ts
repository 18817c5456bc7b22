import type { Expr } from '../math/expression.js';
import { scaled, unit, ZERO3, type Vec3 } from '../math/vector.js';
import type { Airframe, Platform } from './platform.js';
import {
  actuatorsIn,
  isMotor,
  SURFACES,
  type ActuatorName,
  type MotorName,
  type SurfaceName,
  type ThrustFactor,
} from './terms.js';

export interface Propulsor<T = number> {
  readonly name: MotorName;
  /** From the datum. */
  readonly positionBodyM: Vec3;
  readonly directionBody: Vec3;
  /** 1 clockwise as seen from behind, -1 the other way, and 0 where that is not known. */
  readonly sense: number;
  readonly thrustScale: T;
}

/** An aircraft as it flies on one day. Its datum is the airframe's own centre of mass, to which the coefficients refer. */
export interface Vehicle<T = number> extends Pick<
  Airframe,
  'wingSpanM' | 'wingAreaM2' | 'meanChordM' | 'propellerDiameterM'
> {
  readonly massKg: T;
  /** About the centre of mass as loaded. */
  readonly inertiaKgm2: Readonly<Record<'xx' | 'yy' | 'zz' | 'xz', T>>;
  /** From the centre of mass as loaded. */
  readonly datumBodyM: readonly [T, T, T];
  readonly propulsors: readonly Propulsor<T>[];
  readonly surfaces: readonly SurfaceName[];
}

export type Aircraft = Pick<Platform, 'airframe' | 'actuators' | 'centreOfMassShiftM'>;

const SENSES = { cw: 1, ccw: -1, unknown: 0 };

/** Of a platform, which `withLoading` may have loaded. */
export function vehicleOf({ airframe, actuators, centreOfMassShiftM }: Aircraft): Vehicle {
  const { wingSpanM, wingAreaM2, meanChordM, propellerDiameterM, massKg, inertiaKgm2 } = airframe;
  return {
    ...{ wingSpanM, wingAreaM2, meanChordM, propellerDiameterM, massKg, inertiaKgm2 },
    datumBodyM: centreOfMassShiftM ? scaled(centreOfMassShiftM, -1) : ZERO3,
    propulsors: actuatorsIn(actuators).flatMap(([name, motor]) =>
      isMotor(name)
        ? {
            name,
            positionBodyM: motor.positionBodyM ?? ZERO3,
            directionBody: unit(motor.directionBody ?? [1, 0, 0]),
            sense: SENSES[motor.rotation ?? 'unknown'],
            thrustScale: motor.thrustScale ?? 1,
          }
        : [],
    ),
    surfaces: SURFACES.filter((name) => actuators[name]),
  };
}

/** With which a motor's thrust counts in a regressor. */
export const thrustWeight = (
  { wingSpanM }: Pick<Vehicle, 'wingSpanM'>,
  { sense, positionBodyM }: Propulsor<Expr>,
  factor: ThrustFactor,
): number => ({ thrust: 1, torque: sense, differential: -positionBodyM[1] / wingSpanM })[factor];

/** In the order of `actuatorsIn`. */
export const actuatorNames = ({
  propulsors,
  surfaces,
}: Pick<Vehicle<Expr>, 'surfaces'> & {
  readonly propulsors: readonly Pick<Propulsor, 'name'>[];
}): ActuatorName[] => [...propulsors.map(({ name }) => name), ...surfaces];

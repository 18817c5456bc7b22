import { add, max, min, mul, sub, type Expr } from '../../math/expression.js';
import { triple } from '../../math/vector.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { isLiftDevice, type ActuatorStates } from '../../model/terms.js';
import { vehicleOf, type Propulsor, type Vehicle } from '../../model/vehicle.js';

/** The mass over the stated one, and how far forward of the stated centre of mass it lies, in m. */
export const LOADING_NAMES = ['mass ratio', 'balance'] as const;

/** What of a vehicle is built into a filter's code. Its mass, inertia and balance are read at the start. */
export interface VehicleShape extends Omit<Vehicle, 'massKg' | 'inertiaKgm2' | 'datumBodyM' | 'propulsors'> {
  readonly propulsors: readonly Omit<Propulsor, 'thrustScale'>[];
  readonly isShifted: boolean;
}

export function shapeOf(platform: Platform): VehicleShape {
  const { wingSpanM, wingAreaM2, meanChordM, propellerDiameterM, surfaces, propulsors } = vehicleOf(platform);
  return {
    ...{ wingSpanM, wingAreaM2, meanChordM, propellerDiameterM, surfaces },
    propulsors: propulsors.map((motor) => ({ ...motor, thrustScale: undefined })),
    isShifted: platform.centreOfMassShiftM !== undefined,
  };
}

/** A navigator `learns` how far the mass and the balance are from what it was told. */
export function declareVehicle(space: NavigationSpace, shape: VehicleShape, learns: boolean): Vehicle<Expr> {
  const read = (pick: (vehicle: Vehicle) => number): Expr =>
    space.constant((platform) => pick(vehicleOf(platform)));
  const [massRatio, balanceM] = [1, 0].map((value, i) =>
    learns ? space.quantity(LOADING_NAMES[i], false, () => ({ value, sigma: 0 })) : value,
  );
  const [xx, yy, zz, xz] = (['xx', 'yy', 'zz', 'xz'] as const).map((axis) =>
    read(({ inertiaKgm2 }) => inertiaKgm2[axis]),
  );
  return {
    ...shape,
    massKg: mul(
      massRatio,
      read(({ massKg }) => massKg),
    ),
    inertiaKgm2: { xx, yy, zz, xz },
    datumBodyM: triple((axis) =>
      sub(shape.isShifted ? read(({ datumBodyM }) => datumBodyM[axis]) : 0, axis === 0 ? balanceM : 0),
    ),
    propulsors: shape.propulsors.map((motor, i) => ({
      ...motor,
      thrustScale: read(({ propulsors }) => propulsors[i].thrustScale),
    })),
  };
}

export const unflownName = (device: string, axis: string): string => `unflown ${device} ${axis}`;

/** A servo's centring, and the rounding of a stored envelope. */
const SAME_POSITION = 0.05;

/** Beyond the positions that were flown, a flap or a spoiler adds lift, drag and pitch as unknown as before any flight. */
export function withUnflownDevices(
  space: NavigationSpace,
  { surfaces }: VehicleShape,
  coefficients: ReadonlyMap<string, Expr>,
  actuators: ActuatorStates<Expr>,
): Map<string, Expr> {
  const widened = new Map(coefficients);
  for (const device of surfaces.filter(isLiftDevice)) {
    const [least, most] = (['min', 'max'] as const).map((end, i) =>
      space.constant(({ envelope }) => (envelope?.[device]?.[end] ?? i) + (2 * i - 1) * SAME_POSITION),
    );
    const beyond = sub(actuators[device], min(max(actuators[device], least), most));
    for (const axis of ['CFx', 'CFz', 'CMy']) {
      const sigmaOf = ({ airframe }: Platform): number =>
        Math.hypot(...['', '2'].map((power) => starterPrior(airframe, `${axis}_${device}${power}`).sigma));
      const perUnit = space.quantity(unflownName(device, axis), true, (platform) => ({
        value: 0,
        sigma: sigmaOf(platform),
      }));
      widened.set(`${axis}1`, add(widened.get(`${axis}1`) ?? 0, mul(perUnit, beyond)));
    }
  }
  return widened;
}

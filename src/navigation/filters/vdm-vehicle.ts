import { add, div, max, min, mul, sub, type Expr } from '../../math/expression.js';
import { triple } from '../../math/vector.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { isLiftDevice, type ActuatorStates } from '../../model/terms.js';
import { vehicleOf, type Propulsor, type Vehicle } from '../../model/vehicle.js';
import type { Estimate } from '../../math/estimate.js';

/** The stated mass over the true one. The loads go with this, and a filter is at its best where it is linear. */
export const LIGHTNESS = 'lightness';
/** How far forward of the stated centre of mass the true one lies, in m. */
export const BALANCE = 'balance';

/** Another battery or camera that nobody mentioned: as shares of the mass, and of the chord. */
const LOADING_SIGMAS = { mass: 0.1, balance: 0.04 };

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
  const learnt = (name: string, value: number, sigma: number): Expr =>
    learns ? heldState(space, name, () => ({ value, sigma })) : value;
  const lightness = learnt(LIGHTNESS, 1, LOADING_SIGMAS.mass);
  const balanceM = learnt(BALANCE, 0, LOADING_SIGMAS.balance * shape.meanChordM);
  const [xx, yy, zz, xz] = (['xx', 'yy', 'zz', 'xz'] as const).map((axis) =>
    read(({ inertiaKgm2 }) => inertiaKgm2[axis]),
  );
  return {
    ...shape,
    massKg: div(
      read(({ massKg }) => massKg),
      lightness,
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

/** A constant that is learnt with GNSS, and only carried along without. */
function heldState(space: NavigationSpace, name: string, start: (platform: Platform) => Estimate): Expr {
  const node = space.state(name, { start, holdable: true });
  space.named.set(name, node);
  return node;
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
      const perUnit = heldState(space, unflownName(device, axis), ({ airframe }) => ({
        value: 0,
        sigma: Math.hypot(
          ...['', '2'].map((power) => starterPrior(airframe, `${axis}_${device}${power}`).sigma),
        ),
      }));
      widened.set(`${axis}1`, add(widened.get(`${axis}1`) ?? 0, mul(perUnit, beyond)));
    }
  }
  return widened;
}

import type { Loading } from '../../flight/loading.js';
import type { Actuator, Airframe } from '../../model/platform.js';
import { figure } from '../../text/wording.js';

const figures = (values: readonly number[]): string => values.map((value) => figure(value)).join(', ');

export const propellerText = ({ propellerDiameterM }: Airframe): string =>
  propellerDiameterM > 0 ? `${figure(propellerDiameterM)} m` : 'none (a glider)';

/** What is known of a motor beyond its speed. */
export const motorText = ({ positionBodyM, directionBody, rotation, thrustScale }: Actuator): string =>
  [
    positionBodyM && `at ${figures(positionBodyM)} m`,
    directionBody && `pulling along ${figures(directionBody)}`,
    rotation && { cw: 'clockwise', ccw: 'anticlockwise' }[rotation],
    thrustScale !== undefined && `thrust × ${figure(thrustScale)}`,
  ]
    .filter(Boolean)
    .join('; ');

export function loadingText(
  airframe: Airframe,
  { massKg, centreOfMassShiftM, inertiaKgm2 }: Loading = {},
): string {
  const inertia = inertiaKgm2 && [inertiaKgm2.xx, inertiaKgm2.yy, inertiaKgm2.zz, inertiaKgm2.xz ?? 0];
  return [
    `${figure(massKg ?? airframe.massKg)} kg`,
    centreOfMassShiftM && `centre of mass shifted by ${figures(centreOfMassShiftM)} m`,
    inertia && `inertia ${figures(inertia)} kg·m²`,
  ]
    .filter(Boolean)
    .join('; ');
}

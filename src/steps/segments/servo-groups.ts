import type { Actuators } from '../../model/platform.js';
import { isLiftDevice, SURFACES, type SurfaceName } from '../../model/terms.js';

/** Surfaces that share their servos, as elevons do. */
export interface ServoGroup {
  readonly name: string;
  readonly surfaces: readonly SurfaceName[];
  /** Whether it has a control. Servos that move only flaps or spoilers may be far slower. */
  readonly steers: boolean;
}

const GROUP_NAMES: Readonly<Record<string, string>> = {
  'aileron elevator': 'elevon',
  'elevator rudder': 'ruddervator',
  'aileron flap': 'flaperon',
};

export function servoGroups(actuators: Actuators): ServoGroup[] {
  let groups: SurfaceName[][] = [];
  for (const surface of SURFACES.filter((name) => actuators[name])) {
    const shares = (other: SurfaceName): boolean =>
      Object.keys(actuators[other]?.channels ?? {}).some((channel) => actuators[surface]?.channels[channel]);
    const linked = groups.filter((group) => group.some(shares));
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), surface]];
  }
  return groups.map((surfaces) => ({
    name: GROUP_NAMES[surfaces.join(' ')] ?? surfaces.join(' and '),
    surfaces,
    steers: !surfaces.every(isLiftDevice),
  }));
}

/** The surfaces that have the lag of the controls. */
export const onControlServos = (actuators: Actuators): SurfaceName[] =>
  servoGroups(actuators).flatMap(({ surfaces, steers }) => (steers ? surfaces : []));

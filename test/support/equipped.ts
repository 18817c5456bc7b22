import type { Platform } from '../../src/model/platform.js';
import { inFileOrder } from '../../src/model/terms.js';

export interface Equipment {
  /** Two motors, the right one 8% weaker. */
  readonly twin?: boolean;
  readonly rudder?: boolean;
  readonly flap?: 'own' | 'flaperons';
  readonly spoiler?: boolean;
}

/** A conventional aircraft with other motors and surfaces, which flies at the same throttle. */
export function equipped(platform: Platform, { twin, rudder = true, flap, spoiler }: Equipment): Platform {
  const { propeller, aileron, rudder: ownRudder, ...others } = platform.actuators;
  const { airframe } = platform;
  const motor = (side: string, sign: number) => ({
    ...propeller,
    channels: { [`throttle_${side}`]: propeller.channels.throttle },
    positionBodyM: [0.1, sign * 0.17 * airframe.wingSpanM, 0],
    rotation: sign < 0 ? 'cw' : 'ccw',
    thrustScale: 1 - 0.04 * sign,
  });
  const slow = (channel: string) => ({
    ...aileron,
    channels: { [channel]: 0.00125 },
    shift: -1.375,
    timeConstantS: 0.4,
  });
  const flaperons = {
    aileron: { ...aileron, channels: { left: 0.00125, right: 0.00125 }, shift: -3.75 },
    flap: { ...aileron, channels: { left: 0.0025, right: -0.0025 }, shift: 0 },
  };
  const values = {
    ...Object.fromEntries(
      platform.coefficients
        .filter(({ name }) => rudder || !name.endsWith('_rudder'))
        .map(({ name, value }) => [name, twin && name === 'CFT3' ? 0.75 * value : value]),
    ),
    ...(flap && { CFz_flap: -0.3, CFx_flap2: -0.025, CMy_flap: -0.05 }),
    ...(spoiler && { CFz_spoiler: 0.2, CFx_spoiler: -0.04, CMy_spoiler: 0.03 }),
  };
  return {
    ...platform,
    airframe: { ...airframe, propellerDiameterM: airframe.propellerDiameterM * (twin ? 0.83 : 1) },
    actuators: {
      ...(twin ? { propeller_left: motor('left', -1), propeller_right: motor('right', 1) } : { propeller }),
      aileron,
      ...others,
      ...(rudder && { rudder: ownRudder }),
      ...(flap && (flap === 'own' ? { flap: slow('flap') } : flaperons)),
      ...(spoiler && { spoiler: slow('spoiler') }),
    },
    coefficients: inFileOrder(Object.keys(values)).map((name) => ({
      name,
      value: values[name],
      sigma: 0,
      status: 'identified',
    })),
  } as Platform;
}

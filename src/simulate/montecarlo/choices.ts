import { AID_NAMES } from '../../navigation/sensors/list.js';

export const VARIATIONS = ['sensors', 'start', 'coefficients', 'wind'] as const;
export type Variation = (typeof VARIATIONS)[number];

export const OMISSIONS = ['imu', ...AID_NAMES, 'gnss-velocity'] as const;
export type Omission = (typeof OMISSIONS)[number];

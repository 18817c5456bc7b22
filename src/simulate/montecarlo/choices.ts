export const VARIATIONS = ['sensors', 'start', 'coefficients', 'wind'] as const;
export type Variation = (typeof VARIATIONS)[number];

export const OMISSIONS = ['imu', 'baro', 'airspeed', 'gnss-velocity'] as const;
export type Omission = (typeof OMISSIONS)[number];

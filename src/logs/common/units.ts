import { STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { DEGREE } from '../../math/vector.js';

export const FOOT_M = 0.3048;

/** Each unit's size in SI units, by the name that it has in headers and column maps. */
export const UNITS = {
  time: { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 },
  acceleration: { mps2: 1, g: STANDARD_GRAVITY_MPS2, mg: STANDARD_GRAVITY_MPS2 / 1000, ftps2: FOOT_M },
  angularRate: { radps: 1, dps: DEGREE, degps: DEGREE },
  angle: { deg: DEGREE, rad: 1, dege7: DEGREE * 1e-7 },
  length: { m: 1, cm: 0.01, mm: 0.001, ft: FOOT_M },
  speed: { mps: 1, cmps: 0.01, kmph: 1 / 3.6, kt: 1852 / 3600, mph: 0.44704, ftps: FOOT_M },
  temperature: { c: 1 },
  magneticField: { ut: 1, nt: 1e-3, gauss: 100, mgauss: 0.1 },
  pressure: { pa: 1, hpa: 100, mbar: 100, kpa: 1000 },
} as const;

export type Quantity = keyof typeof UNITS;

/** The columns of a CSV flight, each with what it measures. The name ends in its usual unit. */
export const STREAM_COLUMNS = {
  imu: {
    accel_x_mps2: 'acceleration',
    accel_y_mps2: 'acceleration',
    accel_z_mps2: 'acceleration',
    gyro_x_radps: 'angularRate',
    gyro_y_radps: 'angularRate',
    gyro_z_radps: 'angularRate',
  },
  gnss: {
    lat_deg: 'angle',
    lon_deg: 'angle',
    height_m: 'length',
    height_msl_m: 'length',
    vel_n_mps: 'speed',
    vel_e_mps: 'speed',
    vel_d_mps: 'speed',
    sigma_horizontal_m: 'length',
    sigma_vertical_m: 'length',
  },
  baro: { pressure_pa: 'pressure', altitude_m: 'length' },
  airspeed: { true_airspeed_mps: 'speed', indicated_airspeed_mps: 'speed', temperature_c: 'temperature' },
  mag: { mag_x_ut: 'magneticField', mag_y_ut: 'magneticField', mag_z_ut: 'magneticField' },
} as const satisfies Record<string, Record<string, Quantity>>;

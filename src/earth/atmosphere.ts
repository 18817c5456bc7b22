// The troposphere of the International Standard Atmosphere.
export const SEA_LEVEL_DENSITY_KGPM3 = 1.225;
const SEA_LEVEL_PRESSURE_PA = 101325;
const SEA_LEVEL_TEMPERATURE_K = 288.15;
export const ZERO_CELSIUS_K = 273.15;
const LAPSE_PER_M = 0.0065 / SEA_LEVEL_TEMPERATURE_K;
const PRESSURE_EXPONENT = 5.25588;
/** Near sea level, density falls by a share of one over this with each metre. */
export const DENSITY_SCALE_HEIGHT_M = 1 / (LAPSE_PER_M * (PRESSURE_EXPONENT - 1));

// The floor keeps a diverged height from turning into NaN.
const temperatureRatio = (heightM: number): number => Math.max(0.1, 1 - LAPSE_PER_M * heightM);

export const temperatureK = (heightM: number): number => SEA_LEVEL_TEMPERATURE_K * temperatureRatio(heightM);

export const airDensityKgpm3 = (heightM: number): number =>
  SEA_LEVEL_DENSITY_KGPM3 * temperatureRatio(heightM) ** (PRESSURE_EXPONENT - 1);

export const pressurePa = (heightM: number): number =>
  SEA_LEVEL_PRESSURE_PA * temperatureRatio(heightM) ** PRESSURE_EXPONENT;

export const pressureAltitudeM = (staticPressurePa: number): number =>
  (1 - (staticPressurePa / SEA_LEVEL_PRESSURE_PA) ** (1 / PRESSURE_EXPONENT)) / LAPSE_PER_M;

export const trueFromIndicated = (heightM: number): number =>
  Math.sqrt(SEA_LEVEL_DENSITY_KGPM3 / airDensityKgpm3(heightM));

/** The coldest and the hottest air that a user may give. */
export const AIR_TEMPERATURES_C = [-70, 60] as const;

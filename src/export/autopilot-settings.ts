import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import type { AutopilotRecord, PlatformRecord } from '../files/format/record.js';
import { DEGREE, norm, triple } from '../math/vector.js';
import type { Envelope, Platform, Spread } from '../model/platform.js';
import { mappedSpeedRadps, steadySpeedRadps } from '../model/propeller.js';
import { trimLevelFlight, type Trim } from '../model/trim.js';
import { firstMotor } from '../model/terms.js';

/** The autopilots that there is an export for. */
export type System = 'px4' | 'ardupilot';

/** A value in SI units with what it rests on and any reason to doubt it, or the reason why there is none. */
export type Setting =
  | { readonly value: number; readonly basis: string; readonly caveat?: string }
  | { readonly withheld: string };

export interface AutopilotSettings {
  readonly gnssLeverArmM: readonly Setting[];
  readonly imuLeverArmM: readonly Setting[];
  readonly gnssLatencyS: Setting;
  /** `ASPD_SCALE` for PX4, `ARSPD_RATIO` for ArduPilot. */
  readonly airspeedSetting: Setting;
  /** Equivalent airspeed, and the pitch and throttle (0 to 1) that hold it in level flight. */
  readonly cruiseAirspeedMps: Setting;
  readonly cruisePitchRad: Setting;
  readonly cruiseThrottle: Setting;
}

// A figure is exported only where it is known better than a user would set it by hand.
const LARGEST_SIGMA = { leverArmM: 0.05, delayS: 0.02, airspeedScale: 0.025 };
/** A tape measure is not this wrong, even if it was held to the wrong point of the antenna. */
const FARTHEST_FROM_TAPE_M = 0.15;
/** Both autopilots refuse more. */
const LARGEST_LATENCY_S = 0.25;
/** More than this means that the autopilot's own board orientation is wrong. */
const LARGEST_BORESIGHT_RAD = 15 * DEGREE;

const OTHER_LOG = 'the flight was not read from a log of this autopilot';

const withheld = (reason: string): Setting => ({ withheld: reason });

/** A tailsitter's parameters are in the axes of hover, whose x is the body's z, and whose z points at the tail. */
const inHoverAxes = ([x, y, z]: readonly Setting[]): Setting[] => [
  z,
  y,
  'value' in x ? { ...x, value: -x.value } : x,
];

function leverArms(
  { sensors: { gnss, imu }, states }: Platform,
  { provenance }: PlatformRecord,
  autopilot?: AutopilotRecord,
): Pick<AutopilotSettings, 'gnssLeverArmM' | 'imuLeverArmM'> {
  const isKnown = (axis: number): boolean => gnss.leverArmSigmaM[axis] <= LARGEST_SIGMA.leverArmM;
  const measuredM = provenance?.measuredAntennaM ?? gnss.leverArmBodyM;
  const apartM = norm(triple((axis) => (isKnown(axis) ? gnss.leverArmBodyM[axis] - measuredM[axis] : 0)));
  const caveat =
    apartM > FARTHEST_FROM_TAPE_M
      ? `the flight puts the antenna ${apartM.toFixed(2)} m from where the calibration file had it`
      : undefined;
  const gnssLeverArmM = triple((axis): Setting => {
    const sigmaM = gnss.leverArmSigmaM[axis];
    if (states.gnssLeverArm !== 'estimate') return withheld('the lever-arm was not estimated');
    if (!isKnown(axis)) return withheld(`the flight left it uncertain by ${sigmaM.toFixed(2)} m`);
    return { value: gnss.leverArmBodyM[axis], basis: `estimated, sigma ${sigmaM.toFixed(3)} m`, caveat };
  });
  // A flight shows the antenna relative to the IMU, so the two are only right as a pair.
  const imuLeverArmM = gnssLeverArmM.map((antenna, axis) =>
    'value' in antenna
      ? { value: imu.leverArmBodyM[axis], basis: 'what the antenna was estimated against', caveat }
      : withheld('a flight places the IMU only relative to the antenna, which is left out on this axis'),
  );
  return autopilot?.hoverAxes
    ? { gnssLeverArmM: inHoverAxes(gnssLeverArmM), imuLeverArmM: inHoverAxes(imuLeverArmM) }
    : { gnssLeverArmM, imuLeverArmM };
}

function gnssLatencyS({ sensors }: Platform, record: PlatformRecord, autopilot?: AutopilotRecord): Setting {
  if (!autopilot) return withheld(OTHER_LOG);
  if (autopilot.gnssLatencyS === undefined) return withheld('the log does not show when fixes arrived');
  const sigmaS = record.estimates?.find(({ name }) => name === 'GNSS delay')?.sigma ?? Infinity;
  if (sigmaS > LARGEST_SIGMA.delayS) return withheld('the flight did not determine it');
  const value = autopilot.gnssLatencyS + sensors.gnss.delayS;
  if (value < 0.001 || value > LARGEST_LATENCY_S)
    return withheld(`${(1000 * value).toFixed(0)} ms is no receiver's latency`);
  const [assumedMs, foundMs] = [autopilot.gnssLatencyS, sensors.gnss.delayS].map((eachS) =>
    (1000 * eachS).toFixed(0),
  );
  return {
    value,
    basis: `${assumedMs} ms assumed in reading the log plus ${foundMs} ms found in flight, sigma ${(1000 * sigmaS).toFixed(1)} ms`,
  };
}

function airspeedSetting(
  { sensors, states }: Platform,
  system: System,
  autopilot?: AutopilotRecord,
): Setting {
  const { use, scale, scaleSigma } = sensors.airspeed;
  if (!use || states.airspeedScale !== 'estimate' || scaleSigma > LARGEST_SIGMA.airspeedScale)
    return withheld("the flight did not determine the pitot's scale");
  // ArduPilot's ratio multiplies the pressure, which goes with the square of the speed.
  const factor = scale ** (system === 'px4' ? -1 : -2);
  const estimator = system === 'px4' ? 'ASPD_SCALE_APPLY' : 'ARSPD_AUTOCAL';
  if (autopilot?.airspeedSetting === undefined)
    return withheld(
      `its value in flight is not known; multiply that value by ${factor.toFixed(3)}, and set ${estimator} to 0`,
    );
  return {
    value: autopilot.airspeedSetting * factor,
    basis: `the pitot read ${scale.toFixed(3)} times the truth, sigma ${scaleSigma.toFixed(3)}, so ${factor.toFixed(3)} times the value flown`,
  };
}

const within = (value: number, { min, max }: Spread): boolean => value >= min && value <= max;

/** The demand that the autopilot's battery compensation turns into the output for this trim. */
function throttle({ actuators }: Platform, trim: Trim | undefined, autopilot?: AutopilotRecord): Setting {
  if (!autopilot) return withheld(OTHER_LOG);
  const { propellerRangeRadps, measuredRangeRadps, throttleGain, supplyV } = autopilot;
  const rangeRadps = propellerRangeRadps ?? measuredRangeRadps;
  const propeller = firstMotor(actuators);
  if (!rangeRadps || !propeller) return withheld("the propeller's speed does not follow the throttle");
  if (throttleGain === 'unknown')
    return withheld('battery compensation is on, and the log does not show its factor');
  // The gain is that of the usual voltage, so the output must be too. Without compensation it is for a full battery.
  const sagged = throttleGain ? steadySpeedRadps({ ...propeller, curve: undefined }, 1, supplyV) : 1;
  const mappedRadps = mappedSpeedRadps(propeller, (trim?.actuators.propeller ?? NaN) / sagged);
  const output = (mappedRadps - rangeRadps[0]) / (rangeRadps[1] - rangeRadps[0]);
  if (!(output > 0 && output < 1)) return withheld('the model needs more than full throttle');
  const undone = throttleGain ? `, less battery compensation of ${throttleGain.toFixed(2)}` : '';
  return {
    value: output / (throttleGain ?? 1),
    basis: `a suggestion for level flight at that airspeed${undone}`,
  };
}

function pitch(
  { sensors: { imu } }: Platform,
  trim: Trim,
  cruiseThrottle: Setting,
  autopilot?: AutopilotRecord,
): Setting {
  const { levelPitchRad = 0, throttlePitchRad = 0, hoverAxes } = autopilot ?? {};
  const [rollRad, pitchRad, yawRad] = imu.boresightRad;
  const mountedPitchRad = pitchRad + (hoverAxes ? Math.PI / 2 : 0);
  if (norm([rollRad, mountedPitchRad, yawRad]) > LARGEST_BORESIGHT_RAD)
    return withheld("the IMU's axes are far from the body's");
  if (throttlePitchRad && 'withheld' in cruiseThrottle)
    return withheld('KFF_THR2PTCH adds to it with the cruise throttle, which is not known');
  const addedRad = 'value' in cruiseThrottle ? throttlePitchRad * cruiseThrottle.value : 0;
  return {
    value: trim.pitchRad + mountedPitchRad - levelPitchRad - addedRad,
    basis: `a suggestion for level flight at that airspeed${addedRad ? ', less what KFF_THR2PTCH adds' : ''}`,
  };
}

const meanAirspeed = ({ airspeedMps, airDensityKgpm3 }: Envelope): Extract<Setting, { value: number }> => ({
  value: airspeedMps.mean * Math.sqrt(airDensityKgpm3.mean / SEA_LEVEL_DENSITY_KGPM3),
  basis: 'a suggestion, the mean airspeed flown',
});

function cruise(
  platform: Platform,
  system: System,
  autopilot?: AutopilotRecord,
): Pick<AutopilotSettings, 'cruiseAirspeedMps' | 'cruisePitchRad' | 'cruiseThrottle'> {
  const { envelope } = platform;
  if (envelope && !firstMotor(platform.actuators)) {
    const none = withheld('a glider does not fly level');
    return { cruiseAirspeedMps: meanAirspeed(envelope), cruisePitchRad: none, cruiseThrottle: none };
  }
  const flown =
    envelope && trimLevelFlight(platform, envelope.airspeedMps.mean, envelope.airDensityKgpm3.mean);
  if (
    !flown ||
    !within(flown.alphaRad, envelope.alphaRad) ||
    !within(flown.actuators.propeller, envelope.propellerRadps)
  ) {
    const none = withheld('the model finds no level flight within the conditions flown');
    return { cruiseAirspeedMps: none, cruisePitchRad: none, cruiseThrottle: none };
  }
  const cruiseAirspeedMps = meanAirspeed(envelope);
  // PX4 wants the throttle at sea level, and scales it for height itself.
  const forThrottle =
    system === 'px4' ? trimLevelFlight(platform, cruiseAirspeedMps.value, SEA_LEVEL_DENSITY_KGPM3) : flown;
  const cruiseThrottle = throttle(platform, forThrottle, autopilot);
  return {
    cruiseAirspeedMps,
    cruisePitchRad: pitch(platform, flown, cruiseThrottle, autopilot),
    cruiseThrottle,
  };
}

/** What a calibration supports of an autopilot's settings. */
export function autopilotSettings(
  platform: Platform,
  record: PlatformRecord,
  system: System,
): AutopilotSettings {
  if (!record.checks?.passed) {
    const none = withheld(
      record.checks ? 'the calibration failed its own checks' : 'the platform was not calibrated on a flight',
    );
    const axes = [none, none, none];
    return {
      gnssLeverArmM: axes,
      imuLeverArmM: axes,
      gnssLatencyS: none,
      airspeedSetting: none,
      cruiseAirspeedMps: none,
      cruisePitchRad: none,
      cruiseThrottle: none,
    };
  }
  const logged = record.provenance?.autopilot;
  const autopilot = logged?.system === system ? logged : undefined;
  return {
    ...leverArms(platform, record, autopilot),
    gnssLatencyS: gnssLatencyS(platform, record, autopilot),
    airspeedSetting: airspeedSetting(platform, system, autopilot),
    ...cruise(platform, system, autopilot),
  };
}

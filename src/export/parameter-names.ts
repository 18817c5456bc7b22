import type { Instances } from '../logs/common/recording.js';
import { DEGREE } from '../math/vector.js';
import type { AutopilotSettings, System } from './autopilot-settings.js';

/** A parameter's name from one version on. */
export interface Spelling {
  readonly since: readonly [major: number, minor: number];
  /** A lever-arm's name goes on with X, Y or Z. */
  readonly name: string;
  /** From SI. */
  readonly factor: number;
  /** Without them, the parameter is an integer. */
  readonly decimals?: number;
  readonly needsReboot?: boolean;
  /** An integer parameter that must be 0, or the autopilot overwrites this one with its own estimate. */
  readonly overwrittenUnlessOff?: string;
  /** PX4 ignores it for a fix that has a time already. */
  readonly yieldsToStamp?: boolean;
}

/** Oldest first. */
export type Spellings = Readonly<Record<keyof AutopilotSettings, readonly Spelling[]>>;

const from = (major: number, minor: number, name: string, factor: number, decimals?: number): Spelling => ({
  since: [major, minor],
  name,
  factor,
  decimals,
});

const atBoot = (spelling: Spelling): Spelling => ({ ...spelling, needsReboot: true });

/** The receivers' parameters were renamed again on the main branch after 1.18. */
const px4 = ({ gnss, airspeed }: Instances): Spellings => ({
  imuLeverArmM: [from(0, 0, 'EKF2_IMU_POS_', 1, 3)],
  gnssLeverArmM: [
    from(0, 0, 'EKF2_GPS_POS_', 1, 3),
    from(1, 18, `SENS_GPS${gnss}_OFF`, 1, 3),
    from(1, 19, `SENS_GNSS${gnss}_OFF`, 1, 3),
  ],
  gnssLatencyS: [
    atBoot(from(0, 0, 'EKF2_GPS_DELAY', 1000, 1)),
    { ...from(1, 18, `SENS_GPS${gnss}_DELAY`, 1000), yieldsToStamp: true },
    { ...from(1, 19, `SENS_GNSS${gnss}_DELAY`, 1000), yieldsToStamp: true },
  ],
  airspeedSetting: [
    from(0, 0, 'ASPD_SCALE', 1, 3),
    { ...atBoot(from(1, 13, `ASPD_SCALE_${airspeed + 1}`, 1, 3)), overwrittenUnlessOff: 'ASPD_SCALE_APPLY' },
  ],
  cruiseAirspeedMps: [from(0, 0, 'FW_AIRSPD_TRIM', 1, 1)],
  cruisePitchRad: [from(0, 0, 'FW_PSP_OFF', 1 / DEGREE, 1)],
  cruiseThrottle: [from(0, 0, 'FW_THR_CRUISE', 1, 2), from(1, 14, 'FW_THR_TRIM', 1, 2)],
});

/** In older names, the first sensor has no number. */
const laterNumber = (instance: number): string => (instance > 0 ? String(instance + 1) : '');

const ardupilot = ({ imu, gnss, airspeed }: Instances): Spellings => ({
  imuLeverArmM: [from(0, 0, `INS_POS${imu + 1}_`, 1, 3)],
  gnssLeverArmM: [from(0, 0, `GPS_POS${gnss + 1}_`, 1, 3), from(4, 6, `GPS${gnss + 1}_POS_`, 1, 3)],
  gnssLatencyS: [
    from(0, 0, `GPS_DELAY_MS${laterNumber(gnss)}`, 1000),
    from(4, 6, `GPS${gnss + 1}_DELAY_MS`, 1000),
  ].map(atBoot),
  airspeedSetting: [
    {
      ...from(0, 0, `ARSPD${laterNumber(airspeed)}_RATIO`, 1, 4),
      overwrittenUnlessOff: `ARSPD${laterNumber(airspeed)}_AUTOCAL`,
    },
  ],
  cruiseAirspeedMps: [from(0, 0, 'TRIM_ARSPD_CM', 100), from(4, 5, 'AIRSPEED_CRUISE', 1, 1)],
  cruisePitchRad: [from(0, 0, 'TRIM_PITCH_CD', 100 / DEGREE), from(4, 5, 'PTCH_TRIM_DEG', 1 / DEGREE, 1)],
  cruiseThrottle: [from(0, 0, 'TRIM_THROTTLE', 100)],
});

export const spellingsOf = (
  system: System,
  instances: Instances = { imu: 0, gnss: 0, airspeed: 0 },
): Spellings => (system === 'px4' ? px4 : ardupilot)(instances);

const ALL_NAMES = new Set(
  [0, 1, 2]
    .flatMap((instance) =>
      [px4, ardupilot].map((of) => of({ imu: instance, gnss: instance, airspeed: instance })),
    )
    .flatMap((spellings) => Object.values(spellings).flat())
    .flatMap(({ name, overwrittenUnlessOff }) => [name, overwrittenUnlessOff]),
);

export const isExportable = (name: string): boolean =>
  ALL_NAMES.has(name) || ALL_NAMES.has(name.replace(/[XYZ]$/, ''));

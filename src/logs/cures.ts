import { listed } from '../text/wording.js';
import type { Autopilot, Recording } from './common/recording.js';

// What to change so that the next log has a stream, and has it fast enough. Nothing that is already set is asked for.

export type LoggedStream = 'imu' | 'gnss' | 'commands' | 'baro';

const CSV_CURES = {
  imu: 'Log the IMU at 50 Hz or more, in imu.csv.',
  gnss: 'Log the receiver at 1 Hz or more, in gnss.csv.',
  commands: 'Log every command at 25 Hz or more, in commands.csv.',
  baro: 'Log the barometer, in baro.csv.',
};

/** Where the settings are right, the cause is outside them. */
const HARDWARE_CURES = {
  imu: 'Use a faster card.',
  gnss: 'Wait for a 3D fix before arming, and check that the receiver works.',
  commands: 'Arm the aircraft, and use a faster card.',
  baro: 'Check that the barometer is healthy.',
};

const PX4_PROFILE = { usual: 1, highRate: 16, recommended: 27 };

function px4Cure({ version = '', parameters }: Autopilot, stream: LoggedStream): string {
  const [major, minor] = version.split('.').map(Number);
  if (stream === 'commands' && major === 1 && minor < 15)
    return `No profile of PX4 1.${minor} logs the servos faster than 10 Hz. Update to 1.15 or later, or put the etc/logging/logger_topics.txt of docs/flying.md on the card.`;
  const profile = parameters.get('SDLOG_PROFILE') ?? 0;
  const needed = PX4_PROFILE.usual | (stream === 'commands' ? PX4_PROFILE.highRate : 0);
  if ((profile & needed) !== needed)
    return `Set SDLOG_PROFILE to ${profile | PX4_PROFILE.recommended}, and reboot.`;
  return `${HARDWARE_CURES[stream]} If the card has an etc/logging/logger_topics.txt, that replaces the profile, and must list this topic.`;
}

/** The barometer is logged with the IMU. */
const ARDUPILOT_BITS = { imu: [7, 'IMU'], gnss: [2, 'GPS'], commands: [13, 'RC'], baro: [7, 'IMU'] } as const;
/** By the bits of LOG_BACKEND_TYPE: a card, and a flash chip. */
const ARDUPILOT_LIMITS = { LOG_FILE_RATEMAX: 1, LOG_BLK_RATEMAX: 4 };

function ardupilotCure({ parameters }: Autopilot, stream: LoggedStream, isLogged: boolean): string {
  const [bit, name] = ARDUPILOT_BITS[stream];
  const [mask, backends] = [parameters.get('LOG_BITMASK'), parameters.get('LOG_BACKEND_TYPE') ?? 255];
  // Without its mask, the log does not show its rate limits either.
  if (isLogged && mask === undefined)
    return `Check that ${listed(Object.keys(ARDUPILOT_LIMITS))} are 0. ${HARDWARE_CURES[stream]}`;
  const steps = [
    ...(isLogged || (mask ?? 0) & (1 << bit) ? [] : [`turn on bit ${bit} (${name}) of LOG_BITMASK`]),
    ...Object.entries(ARDUPILOT_LIMITS).flatMap(([limit, backend]) =>
      backends & backend && parameters.get(limit) ? [`set ${limit} to 0`] : [],
    ),
    ...(stream === 'imu' && (parameters.get('SCHED_LOOP_RATE') ?? 50) < 50
      ? ['set SCHED_LOOP_RATE to 50 or more']
      : []),
  ];
  const settings = steps.length > 0 ? [`In the parameters, ${listed(steps)}.`] : [];
  return [...settings, ...(steps.length === 0 || stream === 'gnss' ? [HARDWARE_CURES[stream]] : [])].join(
    ' ',
  );
}

const INAV_RATE_CURE = 'lower blackbox_rate_denom until frames come at 50 Hz or more.';
const INAV_CURES = {
  imu: `In the CLI, ${INAV_RATE_CURE}`,
  gnss: HARDWARE_CURES.gnss,
  commands: `In the CLI, check with \`blackbox\` that motors and servos are logged, and ${INAV_RATE_CURE}`,
  baro: HARDWARE_CURES.baro,
};

/** By stream: ArduPilot's group of messages, the message, and the rate to ask for. */
const LINK_RATES = {
  imu: ['RAW_SENS', 'HIGHRES_IMU', 50],
  gnss: ['EXT_STAT', 'GPS_RAW_INT', 10],
  commands: ['RC_CHAN', 'SERVO_OUTPUT_RAW', 50],
  baro: ['RAW_SENS', 'SCALED_PRESSURE', 10],
} as const;

function linkCure({ system, parameters }: Autopilot, stream: LoggedStream): string {
  const [group, message, rateHz] = LINK_RATES[stream];
  const loop =
    rateHz > 0.8 * (parameters.get('SCHED_LOOP_RATE') ?? 50) ? ', with SCHED_LOOP_RATE at 100 or more' : '';
  const setting =
    system === 'px4'
      ? `Ask for ${message} at ${rateHz} Hz`
      : `Set SRn_${group} (MAVn_${group} from 4.7) and the ground station's own rate to ${rateHz} Hz${loop}`;
  return `${setting}, on a fast link. Or record with \`vdmcal live --record\`, which asks for the rates, or give the log from the card.`;
}

/** A stream that `isLogged` is only too slow. */
export function loggingCure(
  { autopilot, format }: Partial<Recording>,
  stream: LoggedStream,
  isLogged = false,
): string {
  if (!autopilot) return CSV_CURES[stream];
  if (format === 'tlog') return linkCure(autopilot, stream);
  if (autopilot.system === 'inav') return INAV_CURES[stream];
  return autopilot.system === 'px4' ? px4Cure(autopilot, stream) : ardupilotCure(autopilot, stream, isLogged);
}

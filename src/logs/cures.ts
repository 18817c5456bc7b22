import type { Autopilot } from './common/recording.js';

type Cures = Readonly<Record<Autopilot['system'] | 'other', string>>;

/** What to change so that the next log has a stream, and has it fast enough. */
export const LOGGING_CURES = {
  imu: {
    px4: 'Set SDLOG_PROFILE to 27 and reboot; remove any etc/logging/logger_topics.txt from the card.',
    ardupilot:
      'Turn on bit 7 (IMU) of LOG_BITMASK, set LOG_FILE_RATEMAX to 0, and SCHED_LOOP_RATE to 100 or more.',
    other: 'Log the IMU at 50 Hz or more, in imu.csv.',
  },
  gnss: {
    px4: 'Wait for a 3D fix before arming, and set SDLOG_PROFILE to 27.',
    ardupilot: 'Wait for a 3D fix before arming, and turn on bit 2 (GPS) of LOG_BITMASK.',
    other: 'Log the receiver at 1 Hz or more, in gnss.csv.',
  },
  commands: {
    px4: 'Set SDLOG_PROFILE to 27 (its high-rate bit logs every servo command) and reboot.',
    ardupilot: 'Turn on bit 13 (RC) of LOG_BITMASK, and set LOG_FILE_RATEMAX to 0.',
    other:
      'Log every command at 25 Hz or more, in commands.csv (PX4: SDLOG_PROFILE 27; ArduPilot: LOG_FILE_RATEMAX 0).',
  },
  baro: {
    px4: 'Set SDLOG_PROFILE to 27.',
    ardupilot: 'Restore the default LOG_BITMASK, and check that the barometer is healthy.',
    other: 'Log the barometer, in baro.csv.',
  },
} as const satisfies Record<string, Cures>;

import { servoChannelsOf } from './servo-channels.js';
import type { Configuration } from './vehicle.js';

const ORIENTATIONS: Readonly<Record<string, readonly string[]>> = {
  ardupilot: [
    'AHRS_ORIENTATION',
    'CUST_ROT1_ROLL',
    'CUST_ROT1_PITCH',
    'CUST_ROT1_YAW',
    'CUST_ROT2_ROLL',
    'CUST_ROT2_PITCH',
    'CUST_ROT2_YAW',
  ],
  px4: ['SENS_BOARD_ROT', 'SENS_BOARD_X_OFF', 'SENS_BOARD_Y_OFF', 'SENS_BOARD_Z_OFF'],
};

/** The parameters that say what these channels and the IMU's axes mean. */
export function setUpNames(configuration: Configuration, channels: readonly string[]): string[] {
  const outputs = servoChannelsOf(configuration).filter(({ channel }) => channels.includes(channel));
  const surfaces =
    configuration.system === 'px4'
      ? channels.flatMap((channel) => /^servo(\d+)$/.exec(channel)?.[1] ?? [])
      : [];
  return [
    ...new Set([
      ...outputs.flatMap(({ setUp }) => setUp),
      ...surfaces.map((number) => `CA_SV_CS${Number(number) - 1}_TYPE`),
      ...(ORIENTATIONS[configuration.system] ?? []),
    ]),
  ];
}

/** What a platform records of them. Undefined where the log has none. */
export function setUpOf(
  configuration: Configuration,
  channels: readonly string[],
): Record<string, number> | undefined {
  const { parameters } = configuration;
  const names = setUpNames(configuration, channels).filter((name) => parameters.has(name));
  return names.length > 0
    ? Object.fromEntries(names.map((name) => [name, parameters.get(name)!]))
    : undefined;
}

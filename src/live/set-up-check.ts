import { range } from 'd3-array';
import { warning, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { FEED } from '../export/feed-parameters.js';
import type { PlatformFile } from '../files/platform-file.js';
import { BATTERY_CHANNELS } from '../flight/flight.js';
import type { Parameters } from '../logs/autopilot/parameters.js';
import { isFed, receiverType } from '../logs/dataflash/ardupilot-gnss.js';
import { outputNamed } from '../logs/mavlink/outputs.js';
import { servoChannelsOf } from '../logs/mavlink/servo-channels.js';
import { setUpNames } from '../logs/mavlink/set-up.js';
import { SYSTEM_TITLES, type Configuration } from '../logs/mavlink/vehicle.js';
import { significant } from '../math/rounding.js';
import type { Platform } from '../model/platform.js';
import { CONTROLS, isLiftDevice, isMotor, type ControlName } from '../model/terms.js';
import { channelsOf, inputsOf } from '../navigation/input/actuation.js';
import { listed } from '../text/wording.js';

/** PX4's levelling moves the IMU's axes by these angles, and a filter's biases take up a little of that. */
const LEVELLING = { names: /^SENS_BOARD_._OFF$/, toleranceDeg: 0.5 };
const AGP_SLOTS = range(4);
const LONGEST_DELAY_MS = 100;
const FEED_NAMES = [
  ...[
    'GPS1_TYPE',
    'GPS2_TYPE',
    'GPS_TYPE',
    'GPS_TYPE2',
    'GPS_AUTO_SWITCH',
    'GPS_PRIMARY',
    'EK3_AFFINITY',
    'EKF2_AGP_CTRL',
  ],
  ...AGP_SLOTS.flatMap((slot) => [`EKF2_AGP${slot}_CTRL`, `EKF2_AGP${slot}_ID`]),
];
const EXPORT_CURE = 'Load the parameters of `vdmcal export --feed`, and reboot the autopilot.';

/** Every parameter on which a refusal may rest. */
export const checkedNames = (
  { platform, record }: PlatformFile,
  configuration: Configuration,
  feeds: boolean,
): string[] => [
  ...new Set([
    ...Object.keys(record.provenance?.autopilot?.setUp ?? {}),
    ...setUpNames(configuration, channelsOf(platform.actuators)),
    ...(feeds ? FEED_NAMES : []),
  ]),
];

function changedValues(recorded: Readonly<Record<string, number>>, parameters: Parameters): string[] {
  return Object.entries(recorded).flatMap(([name, was]) => {
    const now = parameters.get(name) ?? was;
    const tolerance = LEVELLING.names.test(name) ? LEVELLING.toleranceDeg : 1e-5 * Math.abs(was);
    return Math.abs(now - was) > tolerance
      ? [`${name} is ${significant(now, 6)}, and was ${was} in the calibration`]
      : [];
  });
}

/** For a platform that records no set-up: the outputs that its actuators follow must still do that job, in that sense. */
function changedRoles({ actuators }: Platform, configuration: Configuration): string[] {
  return Object.entries(actuators).flatMap(([actuator, { channels }]) =>
    Object.entries(channels).flatMap(([channel, weight]) => {
      const { role, travel = 1 } = outputNamed(configuration, channel) ?? {};
      const names = setUpNames(configuration, [channel]).filter(
        (name) => /FUNC|REVERSED|TYPE/.test(name) && configuration.parameters.has(name),
      );
      const isOff = configuration.parameters.get(`${channel.toUpperCase()}_FUNCTION`) === 0;
      if (!role || role.kind === 'propeller-speed' || (role.kind === 'unknown' && !isOff)) return [];
      if (isLiftDevice(actuator)) return [];
      const effect = isMotor(actuator)
        ? Number(role.kind === 'motor')
        : role.kind === 'surface'
          ? role.effect[CONTROLS.indexOf(actuator as ControlName)]
          : 0;
      if (weight === 0 || effect * travel * weight > 0) return [];
      const values = listed(names.map((name) => `${name} at ${configuration.parameters.get(name)}`));
      return [
        `with ${values}, ${channel} ${effect ? `moves the ${actuator} the other way` : `does not drive the ${actuator}`}`,
      ];
    }),
  );
}

/** Refuses an autopilot that is no longer set up as it was for the calibration. A parameter that is not known passes. */
export function requireSetUp({ platform, record }: PlatformFile, configuration: Configuration): void {
  const flown = record.provenance?.autopilot;
  const differences =
    flown && flown.system !== configuration.system
      ? [
          `it is ${SYSTEM_TITLES[configuration.system]}, and the calibration flew on ${SYSTEM_TITLES[flown.system]}`,
        ]
      : flown?.setUp
        ? changedValues(flown.setUp, configuration.parameters)
        : changedRoles(platform, configuration);
  if (differences.length > 0)
    throw new InputError(
      `the autopilot's set-up does not match the platform: ${differences.join('; ')}`,
      'Set it back, or calibrate again. If several aircraft share the link, name the right one with --system.',
    );
}

/** Refuses a platform that follows a channel which this autopilot's messages cannot hold. */
export function requireStreamedChannels({ actuators }: Platform, configuration: Configuration): void {
  const known = [...BATTERY_CHANNELS, ...servoChannelsOf(configuration).map(({ channel }) => channel)];
  const missing = inputsOf(actuators).filter(
    (channel) =>
      !known.includes(channel) && outputNamed(configuration, channel)?.role.kind !== 'propeller-speed',
  );
  if (missing.length === 0) return;
  throw new InputError(
    `the platform follows ${listed(missing.map((channel) => `"${channel}"`))}, which no output of this autopilot gives`,
    configuration.system === 'px4'
      ? 'PWM_MAIN_FUNCn or PWM_AUX_FUNCn must give each servo and motor a pin. Calibrate on a log of this autopilot.'
      : "ArduPilot's outputs are servo1, servo2 and so on, in microseconds. Calibrate on a log of this autopilot.",
  );
}

/** Each a refusal, and then each a reason why the feed would be of less use. */
type Verdict = readonly [refusals: (string | false)[], warnings: (string | false)[]];

function ardupilotFeed(parameters: Parameters): Verdict {
  const [first, second, delay] = parameters.has('GPS_TYPE')
    ? ['GPS_TYPE', 'GPS_TYPE2', 'GPS_DELAY_MS2']
    : ['GPS1_TYPE', 'GPS2_TYPE', 'GPS2_DELAY_MS'];
  const stated = (name: string): string => `${name} is ${parameters.get(name) ?? 'missing'}`;
  const [switching, delayMs] = [parameters.get('GPS_AUTO_SWITCH'), parameters.get(delay) ?? FEED.delayMs];
  return [
    [
      (receiverType(parameters, 0) === 0 || isFed(parameters, 0)) &&
        `${stated(first)}, so the first receiver is no real one, and our solution could come back as GNSS`,
      receiverType(parameters, FEED.receiver) !== FEED.receiverType &&
        `${stated(second)} and not ${FEED.receiverType}, so it takes no feed`,
      switching !== FEED.onlyWithoutFix &&
        switching !== 0 &&
        `${stated('GPS_AUTO_SWITCH')} and not ${FEED.onlyWithoutFix}, so it may ${switching === 2 ? 'blend the feed with' : 'prefer the feed to'} a sound receiver`,
      !!parameters.get('GPS_PRIMARY') &&
        `${stated('GPS_PRIMARY')} and not 0, so it prefers the feed to a sound receiver`,
      !!((parameters.get('EK3_AFFINITY') ?? 0) & 1) &&
        `bit 0 of EK3_AFFINITY is set, so one of its filters always flies on the feed`,
    ],
    [
      switching === 0 && 'GPS_AUTO_SWITCH is 0, so the autopilot logs the feed and never uses it',
      (delayMs === 0 || delayMs > LONGEST_DELAY_MS) &&
        `${stated(delay)} and not ${FEED.delayMs}, so the autopilot takes the feed to be older than it is`,
      !!((parameters.get('EK3_OPTIONS') ?? 0) & 1) &&
        'Bit 0 of EK3_OPTIONS is set, so after a gap of 2 s the autopilot rejects a feed that is worse than 5 m',
    ],
  ];
}

/** PX4 fuses an auxiliary position beside GNSS however it is set, so the feed itself keeps silent while there are fixes. */
function px4Feed(parameters: Parameters): Verdict {
  const fuses = (stem: string): boolean => ((parameters.get(`${stem}_CTRL`) ?? 0) & 1) !== 0;
  const hasSlot = AGP_SLOTS.some(
    (slot) => fuses(`EKF2_AGP${slot}`) && parameters.get(`EKF2_AGP${slot}_ID`) === FEED.sourceId,
  );
  const needed = parameters.has('EKF2_AGP_CTRL')
    ? 'EKF2_AGP_CTRL at 1'
    : `EKF2_AGP0_CTRL at 1 and EKF2_AGP0_ID at ${FEED.sourceId} (EKF2_AGP_CTRL before 1.18)`;
  return [
    [!hasSlot && !fuses('EKF2_AGP') && `it takes no feed without ${needed}`],
    [!hasSlot && 'PX4 takes the feed only in firmware of 2026 or later, and this one may be older'],
  ];
}

/** Refuses an autopilot that would not take the feed, or would take it while its receiver is sound. */
export function requireFeedable({ system, parameters }: Configuration): Finding[] {
  const [refusals, warnings] = (system === 'px4' ? px4Feed : ardupilotFeed)(parameters).map((texts) =>
    texts.filter((text) => text !== false),
  );
  if (refusals.length > 0)
    throw new InputError(
      `this autopilot is not safe to feed: ${refusals.join('; ')}`,
      `${EXPORT_CURE} Or leave out --feed.`,
    );
  return warnings.map((text) => warning('feed-set-up', `${text}.`, 'See docs/live.md.'));
}

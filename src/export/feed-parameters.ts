import { InputError } from '../errors/input-error.js';
import type { Instances } from '../logs/common/recording.js';
import type { System } from './autopilot-settings.js';

/** ArduPlane takes the feed as its second receiver, and PX4 as an auxiliary position with an id. */
export const FEED = {
  receiver: 1,
  receiverType: 14,
  /** Of GPS_AUTO_SWITCH: the primary receiver, for as long as it has a 3D fix. */
  onlyWithoutFix: 4,
  delayMs: 20,
  sourceId: 1,
};

interface FeedParameter {
  readonly name: string;
  readonly value: number;
  readonly why?: string;
  readonly needsReboot?: boolean;
  readonly isFloat?: boolean;
}

type IsSince = (major: number, minor: number) => boolean;

function ardupilot(isSince: IsSince): FeedParameter[] {
  const [type, delay, place] = isSince(4, 6)
    ? ['GPS2_TYPE', 'GPS2_DELAY_MS', 'GPS2_POS_']
    : ['GPS_TYPE2', 'GPS_DELAY_MS2', 'GPS_POS2_'];
  return [
    {
      name: type,
      value: FEED.receiverType,
      why: 'the feed replaces any second receiver, and the aircraft does not arm without it',
      needsReboot: true,
    },
    {
      name: 'GPS_AUTO_SWITCH',
      value: FEED.onlyWithoutFix,
      why: 'the real receiver is used for as long as it has a 3D fix',
    },
    { name: 'GPS_PRIMARY', value: 0 },
    {
      name: delay,
      value: FEED.delayMs,
      why: 'the solution is for the present, and for the centre of mass',
      needsReboot: true,
    },
    ...[...'XYZ'].map((axis) => ({ name: place + axis, value: 0 })),
  ];
}

function px4(isSince: IsSince): FeedParameter[] {
  const why = 'fuse an auxiliary position, which only firmware of 2026 or later takes over MAVLink';
  if (!isSince(1, 18)) return [{ name: 'EKF2_AGP_CTRL', value: 1, why }];
  return [
    { name: 'EKF2_AGP0_CTRL', value: 1, why },
    { name: 'EKF2_AGP0_ID', value: FEED.sourceId, needsReboot: true },
    { name: 'EKF2_AGP0_DELAY', value: FEED.delayMs, isFloat: true, needsReboot: true },
  ];
}

export const feedParameters = (system: System, isSince: IsSince): FeedParameter[] =>
  (system === 'px4' ? px4 : ardupilot)(isSince);

export function requireFreeSlot(system: System, flown: Instances | undefined): void {
  if (system === 'ardupilot' && flown?.gnss === FEED.receiver)
    throw new InputError(
      'the calibration flew on the second receiver, whose place the feed would take',
      'Make that receiver the first, and calibrate again.',
    );
}

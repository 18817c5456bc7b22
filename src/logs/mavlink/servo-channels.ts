import { range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import type { Configuration } from './vehicle.js';

/** One command channel in SERVO_OUTPUT_RAW, under the name and in the unit that it has in the card's log. */
export interface ServoChannel {
  readonly channel: string;
  readonly port: number;
  /** From 0. */
  readonly pin: number;
  /** The parameters that say what its pulses mean. */
  readonly setUp: readonly string[];
  readonly valueOf: (pulseUs: number) => number;
}

const PINS = 16;
const PX4_BUSES = [
  ['MAIN', 'output'],
  ['AUX', 'output_b'],
] as const;
/** By PWM_MAIN_FUNCn. */
const PX4_FUNCTIONS = { motor: 100, servo: 200 };

/** Undoes PX4's output stage, which spreads a command from -1 to 1 over the pulses, by way of a centre if there is one. */
function px4Channel({ parameters }: Configuration, port: number, pin: number): ServoChannel[] {
  const [bus, stem] = PX4_BUSES[port];
  const nameOf = (setting: string): string => `PWM_${bus}_${setting}${pin + 1}`;
  const [code = 0, lowUs = 1000, highUs = 2000, centreUs = NaN] = ['FUNC', 'MIN', 'MAX', 'CENT'].map(
    (setting) => parameters.get(nameOf(setting)),
  );
  const setUp = [nameOf('FUNC'), `PWM_${bus}_REV`];
  const raw = { channel: stem + (pin + 1), port, pin, setUp, valueOf: Number };
  const [kind, base] =
    Object.entries(PX4_FUNCTIONS).find(([, base]) => code > base && code <= base + PINS) ?? [];
  if (!kind || !base) return [raw];
  const middleUs =
    kind === 'servo' && centreUs > lowUs && centreUs < highUs ? centreUs : (lowUs + highUs) / 2;
  const sign = (parameters.get(`PWM_${bus}_REV`) ?? 0) & (1 << pin) ? -1 : 1;
  const deflection = (pulseUs: number): number =>
    sign * clamp((pulseUs - middleUs) / (pulseUs > middleUs ? highUs - middleUs : middleUs - lowUs), -1, 1);
  const reverses = ((parameters.get('CA_R_REV') ?? 0) & (1 << (code - base - 1))) !== 0;
  const squareShare = parameters.get('THR_MDL_FAC') ?? 0;
  const thrust = (pulseUs: number): number => {
    const signal = reverses ? deflection(pulseUs) : (deflection(pulseUs) + 1) / 2;
    return signal * (squareShare * Math.abs(signal) + 1 - squareShare);
  };
  const scale = ['MIN', 'MAX', 'CENT'].map(nameOf);
  return [
    {
      channel: kind + (code - base),
      port,
      pin,
      setUp: [...setUp, ...scale],
      valueOf: kind === 'servo' ? deflection : thrust,
    },
    raw,
  ];
}

/** Of two pins with one function, the first counts. */
export function servoChannelsOf(vehicle: Configuration): ServoChannel[] {
  const channels = range(2 * PINS).flatMap((index): ServoChannel[] => {
    const [port, pin] = [Math.floor(index / PINS), index % PINS];
    if (vehicle.system === 'px4') return px4Channel(vehicle, port, pin);
    const setUp = ['FUNCTION', 'REVERSED'].map((setting) => `SERVO${index + 1}_${setting}`);
    return [{ channel: `servo${index + 1}`, port, pin, setUp, valueOf: Number }];
  });
  return channels.filter((each) => channels.find(({ channel }) => channel === each.channel) === each);
}

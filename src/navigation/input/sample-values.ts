import type { Sample } from './samples.js';

type Limit = readonly [field: string, most: number, length?: 3, isOptional?: true];

/** Far beyond what any aircraft does, and any sensor on one reads. */
const LIMITS = new Map<unknown, readonly Limit[]>(
  Object.entries({
    imu: [
      ['specificForceMps2', 2000, 3],
      ['angularRateRadps', 100, 3],
    ],
    gnss: [
      ['latitudeRad', Math.PI / 2],
      ['longitudeRad', 2 * Math.PI],
      ['heightM', 1e5],
      ['velocityNedMps', 1000, 3, true],
      ['sigmaHorizontalM', 1e7, undefined, true],
      ['sigmaVerticalM', 1e7, undefined, true],
      ['sigmaClimbMps', 1e7, undefined, true],
      ['antennaShiftBodyM', 100, 3, true],
    ],
    command: [['value', 1e9]],
    baro: [['altitudeM', 1e5]],
    airspeed: [['speedMps', 1000]],
    mag: [['fieldUt', 1e4, 3]],
  } satisfies Record<Sample['kind'], readonly Limit[]>),
);
/** Beyond it, a step is lost in the rounding of its time. */
const LATEST_S = 1e11;

export const SAMPLE_KINDS = [...LIMITS.keys()] as readonly Sample['kind'][];

const isWithin = (value: unknown, most: number): boolean =>
  typeof value === 'number' && Math.abs(value) <= most;

/** The first field that is missing, or holds no possible value. Nothing about the sample is taken on trust. */
export function badField(sample: Sample): string | undefined {
  const limits = LIMITS.get(sample?.kind);
  if (!limits) return 'kind';
  if (!isWithin(sample.timeS, LATEST_S)) return 'timeS';
  if (sample.kind === 'command' && typeof sample.channel !== 'string') return 'channel';
  for (const [field, most, length, isOptional] of limits) {
    const value = sample[field as keyof Sample] as unknown as number[] | undefined;
    const isSound = length
      ? value?.length === length &&
        isWithin(value[0], most) &&
        isWithin(value[1], most) &&
        isWithin(value[2], most)
      : isWithin(value, most);
    if (!isSound && !(isOptional && value === undefined)) return field;
  }
  return undefined;
}

/** For a sound sample that is kept, since the caller may use its object again. */
export function copyOf<S extends Sample>(sample: S): S {
  const copy = { ...sample } as Record<string, unknown>;
  for (const [field, , length] of LIMITS.get(sample.kind) ?? [])
    if (length && copy[field]) copy[field] = Array.from(copy[field] as number[]);
  return copy as S;
}

/** Samples of one stream come in order of time. */
export const streamOf = (sample: Sample): string =>
  sample.kind === 'command' ? sample.channel : sample.kind;

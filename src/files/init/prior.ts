import { InputError } from '../../errors/input-error.js';
import type { Flight } from '../../flight/flight.js';
import type { Airframe } from '../../model/platform.js';
import { parseYaml, readYamlText } from '../format/yaml-source.js';
import { parsePlatform, type PlatformFile } from '../platform-file.js';
import type { Drafted } from './actuators.js';

/** What the user says of an airframe. With a prior, all of it may be left out. */
export interface GivenAirframe {
  readonly massKg?: number;
  readonly spanM?: number;
  readonly areaM2?: number;
  readonly chordM?: number;
  /** 0 for a glider. */
  readonly propellerM?: number;
  readonly inertiaKgm2?: Omit<Airframe['inertiaKgm2'], 'xz'> & { readonly xz?: number };
}

export interface Prior extends PlatformFile {
  /** Its `actuators` as a calibration file has them. */
  readonly actuators: Drafted['actuators'];
}

/** Keys that describe an actuator. The others are fitted, and a calibration file would hold them fixed. */
const DESCRIBING = ['channels', 'shift', 'throw_deg', 'position_m', 'direction', 'rotation'];

/** Figures that are typed again may be rounded otherwise. */
const SAME_SIZE_SHARE = 0.02;

export async function readPrior(path: string): Promise<Prior> {
  const text = await readYamlText(path);
  const file = parsePlatform(text, path);
  const { actuators } = parseYaml(text, path).data as { actuators: Record<string, object> };
  const described = Object.entries(actuators).map(([name, actuator]) => [
    name,
    Object.fromEntries(Object.entries(actuator).filter(([key]) => DESCRIBING.includes(key))),
  ]);
  return { ...file, actuators: Object.fromEntries(described) };
}

/** The prior's coefficients refer to its sizes, so only mass and inertia may differ. */
export function airframeAfter({ platform: { airframe } }: Prior, given: GivenAirframe): Airframe {
  for (const [option, value, earlier] of [
    ['--span', given.spanM, airframe.wingSpanM],
    ['--area', given.areaM2, airframe.wingAreaM2],
    ['--chord', given.chordM, airframe.meanChordM],
    ['--propeller', given.propellerM, airframe.propellerDiameterM],
  ] as const)
    if (value !== undefined && Math.abs(value - earlier) > SAME_SIZE_SHARE * earlier)
      throw new InputError(
        `${option} is ${value}, but the prior's coefficients refer to ${earlier}`,
        `Leave out ${option}, or leave out --prior to start afresh with the new figure.`,
      );
  const { massKg = airframe.massKg, inertiaKgm2 } = given;
  const inertia = inertiaKgm2 && {
    inertiaKgm2: { ...inertiaKgm2, xz: inertiaKgm2.xz ?? 0 },
    inertiaIsGuess: false,
  };
  return { ...airframe, massKg, ...inertia };
}

/** A log that is added to a known aircraft must have the channels that its actuators follow. */
export function requireChannels({ commands, source }: Flight, wanted: readonly string[]): void {
  const missing = wanted.filter((channel) => !commands.has(channel));
  if (missing.length > 0)
    throw new InputError(
      `it lacks ${[...new Set(missing)].join(', ')}, which this aircraft's actuators follow`,
      `Is it a log of the same aircraft? Its channels are: ${[...commands.keys()].join(', ')}.`,
      { file: source },
    );
}

import { z } from 'zod';
import { isPreliminary } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { loggerSettingsOf } from '../flight/logger-settings.js';
import {
  DEFAULT_COEFFICIENT_MODE,
  DEFAULT_PROCESS_NOISE,
  DEFAULT_STATES,
  defaultCoefficientSigma,
  defaultTimeConstantS,
} from '../model/defaults.js';
import { overlaid } from '../model/given.js';
import type { Platform } from '../model/platform.js';
import { actuatorsIn, inFileOrder, textbookName } from '../model/terms.js';
import { DEFAULT_SENSORS, withGivenSensors } from '../navigation/sensors/list.js';
import { FILE_VERSION } from '../text/fields.js';
import { requireActuators } from './format/aircraft.js';
import { correlationFor, roundedCorrelation } from './format/correlation.js';
import { schemaComment } from './format/json-schema.js';
import type { KeyPath } from './format/outline.js';
import { platformSchema, type PlatformEntry } from './format/platform.js';
import type { PlatformRecord } from './format/record.js';
import { decodeYaml, parseYaml, readYamlText } from './format/yaml-source.js';
import { commentedYaml } from './format/yaml-text.js';

export interface PlatformFile {
  readonly platform: Platform;
  readonly record: PlatformRecord;
}

function platformOf(entry: PlatformEntry): Platform {
  const names = inFileOrder(Object.keys(entry.coefficients));
  const coefficients = names.map((name) => {
    const {
      value,
      sigma = defaultCoefficientSigma(value),
      status = 'prior',
      ...rest
    } = entry.coefficients[name]!;
    return { name, value, sigma, status, ...rest };
  });
  const actuators = actuatorsIn(entry.actuators).map(([name, actuator]) => [
    name,
    { shift: 0, timeConstantS: defaultTimeConstantS(name), delayS: 0, ...actuator },
  ]);
  return {
    name: entry.name ?? 'platform',
    airframe: entry.airframe,
    actuators: Object.fromEntries(actuators),
    coefficients,
    ...(entry.correlation && { correlation: correlationFor(names, entry.correlation) }),
    sensors: withGivenSensors(DEFAULT_SENSORS, entry.sensors),
    processNoise: overlaid(DEFAULT_PROCESS_NOISE, entry.processNoise),
    states: { ...DEFAULT_STATES, ...entry.states },
    coefficientMode: entry.coefficientMode ?? DEFAULT_COEFFICIENT_MODE,
    ...(entry.envelope && { envelope: entry.envelope }),
    ...(entry.power && { power: entry.power }),
    ...(entry.restingChannels && { restingChannels: entry.restingChannels }),
    ...(entry.densityRatio && { densityRatio: entry.densityRatio }),
    ...(entry.provenance?.autopilot && { loggedWith: loggerSettingsOf(entry.provenance.autopilot) }),
  };
}

/** `file` is only for messages. */
export function parsePlatform(text: string, file: string): PlatformFile {
  const source = parseYaml(text, file);
  if (source.document.has('flights'))
    throw source.errorAt(
      [],
      'is a calibration file, not a platform file',
      '`vdmcal run` makes the platform file from it.',
    );
  const entry = decodeYaml(source, platformSchema);
  requireActuators(Object.keys(entry.coefficients), entry, source);
  const { checks, evidence, outages, estimates, provenance } = entry;
  return { platform: platformOf(entry), record: { checks, evidence, outages, estimates, provenance } };
}

export const readPlatformFile = async (path: string): Promise<PlatformFile> =>
  parsePlatform(await readYamlText(path), path);

/** Reads and checks a platform file. What the file leaves out takes its default. */
export const readPlatform = async (path: string): Promise<Platform> =>
  (await readPlatformFile(path)).platform;

function textbookNote([section, name, ...deeper]: KeyPath): string | undefined {
  if (section !== 'coefficients' || name === undefined || deeper.length > 0) return undefined;
  return textbookName(String(name));
}

/** The text of a platform file, with every figure to six digits. */
export function platformToYaml(platform: Platform, record: PlatformRecord = {}): string {
  const { coefficients, correlation } = platform;
  const entry: PlatformEntry = {
    ...platform,
    ...record,
    version: FILE_VERSION,
    coefficients: Object.fromEntries(coefficients.map((coefficient) => [coefficient.name, coefficient])),
    correlation: correlation && {
      names: coefficients.map(({ name }) => name),
      matrix: roundedCorrelation(correlation),
    },
  };
  const encoded = z.safeEncode(platformSchema, entry);
  if (!encoded.success) {
    const [{ path, message }] = encoded.error.issues;
    throw new InputError(
      `the calibration ran to an impossible ${path.join('.')} (${message})`,
      'Check the units and axes of the logs, the mass, the geometry and the actuator maps.',
    );
  }
  return [
    schemaComment('platform'),
    '# A vdmcal platform file: all that a VDM filter needs to know of one aircraft.',
    ...(record.checks?.passed === false
      ? ['#', '# THIS CALIBRATION FAILED ITS OWN CHECKS. Do not navigate on it: see `checks`.']
      : []),
    ...(isPreliminary(record.checks?.findings) ? ['#', '# PRELIMINARY: made by `vdmcal run --quick`.'] : []),
    '',
    commentedYaml(encoded.data, platformSchema, textbookNote),
  ].join('\n');
}

/** The platform exactly as a reader of its file will have it. */
export const asFiled = (platform: Platform): Platform =>
  parsePlatform(platformToYaml(platform), 'the calibrated platform').platform;

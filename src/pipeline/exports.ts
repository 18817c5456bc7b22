import { join } from 'node:path';
import { jsbsimAircraft } from '../export/jsbsim.js';
import { parameterFile } from '../export/parameter-file.js';
import { OWN } from '../files/disk/own-output.js';
import { sha256 } from '../files/disk/hash.js';
import { sealed } from '../files/disk/seal.js';
import { writeOutputs } from '../files/disk/write-outputs.js';
import { parsePlatform } from '../files/platform-file.js';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { Filed } from '../report/sections/record.js';

// Everything here starts from the platform file's text, so that it agrees with `vdmcal export` on that file.

export const EXPORT_FILES = {
  jsbsim: 'jsbsim.xml',
  px4: 'px4.params',
  ardupilot: 'ardupilot.param',
} as const;
export type ExportFormat = keyof typeof EXPORT_FILES;

/** What the report says of the platform file. */
export function filedOf(platformText: string): Filed {
  const { platform, record } = parsePlatform(platformText, 'platform.yaml');
  const system = record.provenance?.autopilot?.system;
  const hash = { sha256: sha256(platformText) };
  if (system !== 'px4' && system !== 'ardupilot') return hash;
  try {
    return { ...hash, autopilot: parameterFile(platform, record, system) };
  } catch (error) {
    // A firmware whose names are not known must not cost the report.
    if (error instanceof InputError) return hash;
    throw error;
  }
}

export function writeExport(platformText: string, format: ExportFormat, outDir: string): Promise<Finding[]> {
  const { platform, record } = parsePlatform(platformText, 'platform.yaml');
  const text =
    format === 'jsbsim' ? jsbsimAircraft(platform, record) : parameterFile(platform, record, format).text;
  const output = {
    path: join(outDir, EXPORT_FILES[format]),
    recognise: OWN.export,
    content: sealed(text, 'export'),
  };
  return writeOutputs([output], {});
}

import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors/input-error.js';
import type { Platform } from '../../model/platform.js';
import { knownToUser } from '../../simulate/known-to-user.js';
import type { Simulation } from '../../simulate/simulate.js';
import { FILE_VERSION } from '../../text/fields.js';
import { writeTogether } from '../disk/atomic-write.js';
import { calibrationSchema } from '../format/calibration.js';
import { placeSchema, schemaComment } from '../format/json-schema.js';
import { commentedYaml } from '../format/yaml-text.js';
import { platformToYaml } from '../platform-file.js';
import { trackCsv } from '../track-csv.js';
import { flightFiles } from './flight-files.js';

export const CALIBRATION_FILE = 'calibration.yaml';
const FLIGHT_FOLDER = 'flight';
const TRUE_PLATFORM = 'truth/platform.yaml';
const TRUE_TRACK = 'truth/track.csv';

function calibrationYaml(platform: Platform, withPpk: boolean): string {
  const { name, airframe, sensors, actuators } = knownToUser(platform);
  const flight = { name: 'simulated', role: 'calibration', log: FLIGHT_FOLDER, simulated: true } as const;
  const flights = [{ ...flight, ...(withPpk && { ppk: `${FLIGHT_FOLDER}/ppk.pos` }) }];
  const entry = z.encode(calibrationSchema, {
    version: FILE_VERSION,
    name,
    airframe,
    sensors,
    actuators,
    flights,
  });
  return [
    schemaComment('calibration'),
    `# A rehearsal on a simulated flight. Compare its result with ${TRUE_PLATFORM}.`,
    commentedYaml(entry, calibrationSchema, () => undefined),
  ].join('\n');
}

/** Writes a simulated flight, its truth, and a calibration file that holds only what a user would know. */
export async function writeSimulatedFolder(
  folder: string,
  platform: Platform,
  { flight, truth }: Simulation,
): Promise<void> {
  const has = (name: string): boolean => existsSync(join(folder, name));
  if ((has(CALIBRATION_FILE) || has(FLIGHT_FOLDER)) && !(has(TRUE_PLATFORM) && has(TRUE_TRACK)))
    throw new InputError(
      'holds a flight or a calibration file that was not simulated',
      'Give --out another folder.',
      { file: folder },
    );
  const streams = Object.entries(flightFiles(flight)).map(
    ([name, content]) => [join(FLIGHT_FOLDER, name), content] as const,
  );
  await writeTogether(folder, {
    [TRUE_PLATFORM]: platformToYaml(platform),
    [TRUE_TRACK]: trackCsv(truth),
    [CALIBRATION_FILE]: calibrationYaml(platform, flight.ppk !== undefined),
    ...Object.fromEntries(streams.filter(([, content]) => content)),
  });
  // An earlier simulation's stream would be read as part of this flight.
  for (const [name, content] of streams) if (!content) await rm(join(folder, name), { force: true });
  await placeSchema('calibration', folder);
  await placeSchema('platform', join(folder, 'truth'));
}

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { Platform } from '../../model/platform.js';
import { knownToUser } from '../../simulate/known-to-user.js';
import type { Simulation } from '../../simulate/simulate.js';
import { FILE_VERSION } from '../../text/fields.js';
import { sha256, sha256OfFile } from '../disk/hash.js';
import { OWN, type Recogniser } from '../disk/own-output.js';
import { sealed, sealOf } from '../disk/seal.js';
import { writeOutputs, type Consent } from '../disk/write-outputs.js';
import { calibrationSchema } from '../format/calibration.js';
import { placeSchema, schemaComment } from '../format/json-schema.js';
import { commentedYaml } from '../format/yaml-text.js';
import { platformToYaml } from '../platform-file.js';
import { filesOfLog } from '../read-log.js';
import { trackCsv } from '../track-csv.js';
import { flightFiles } from './flight-files.js';

export const CALIBRATION_FILE = 'calibration.yaml';
const FLIGHT_FOLDER = 'flight';
const TRUE_PLATFORM = 'truth/platform.yaml';
const TRUE_TRACK = 'truth/track.csv';

function calibrationYaml(platform: Platform, { flight: { ppk }, loading }: Simulation): string {
  const { name, airframe, sensors, actuators } = knownToUser(platform);
  const flight = { name: 'simulated', role: 'calibration', log: FLIGHT_FOLDER, simulated: true } as const;
  const flights = [
    { ...flight, ...(loading && { loading }), ...(ppk && { ppk: `${FLIGHT_FOLDER}/ppk.pos` }) },
  ];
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

/** A simulated table looks like a real one, so the true platform lists their hashes. One without a seal vouches for all. */
async function tableRecogniser(truePlatformPath: string): Promise<Recogniser> {
  const truth = await readFile(truePlatformPath, 'utf8').catch(() => '');
  if ((await OWN.truePlatform(truth, truePlatformPath)) === 'foreign') return () => 'foreign';
  return async (_, path) => (!sealOf(truth) || truth.includes(await sha256OfFile(path)) ? 'own' : 'foreign');
}

/** Writes a simulated flight, its truth, and a calibration file that holds only what a user would know. */
export async function writeSimulatedFolder(
  folder: string,
  platform: Platform,
  simulation: Simulation,
  consent: Consent = {},
): Promise<Finding[]> {
  const { flight, truth } = simulation;
  const recognise = await tableRecogniser(join(folder, TRUE_PLATFORM));
  // A stream that this flight lacks has no content, so an earlier simulation's is removed.
  const tables = [
    [TRUE_TRACK, trackCsv(truth)] as const,
    ...Object.entries(flightFiles(flight)).map(
      ([name, pieces]) => [`${FLIGHT_FOLDER}/${name}`, pieces] as const,
    ),
  ].map(([name, pieces]) => ({ name, path: join(folder, name), recognise, content: pieces && [...pieces] }));
  const present = await filesOfLog(join(folder, FLIGHT_FOLDER)).catch(() => []);
  const stranger = present.find((file) => !tables.some(({ path }) => path === file));
  if (stranger)
    throw new InputError('this belongs to a flight that was not simulated', 'Give --out another folder.', {
      file: stranger,
    });
  const hashes = tables.map(({ name, content }) => (content ? `# ${sha256(...content)}  ${name}\n` : ''));
  const copies = await writeOutputs(
    [
      {
        path: join(folder, TRUE_PLATFORM),
        recognise: OWN.truePlatform,
        content: sealed(`${platformToYaml(platform)}\n# Simulated with it:\n${hashes.join('')}`, 'simulate'),
      },
      {
        path: join(folder, CALIBRATION_FILE),
        recognise: OWN.rehearsal,
        content: sealed(calibrationYaml(platform, simulation), 'simulate'),
      },
      ...tables,
    ],
    consent,
  );
  await placeSchema('calibration', folder);
  await placeSchema('platform', join(folder, 'truth'));
  return copies;
}

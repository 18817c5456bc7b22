import { dirname, resolve } from 'node:path';
import { BUILTIN_LOGS, pathFrom } from './calibration-file.js';
import { writeAtomically } from './disk/atomic-write.js';
import { calibrationSchema } from './format/calibration.js';
import { editedYaml } from './format/edit-yaml.js';
import { placeSchema, schemaComment } from './format/json-schema.js';
import type { KeyPath } from './format/outline.js';
import { decodeYaml, parseYaml, readYamlText } from './format/yaml-source.js';

/** A copy that works from another folder, for editing where the original cannot be written. */
export async function copyCalibrationFile(path: string, copyPath: string): Promise<void> {
  let text = await readYamlText(path);
  const entry = decodeYaml(parseYaml(text, path), calibrationSchema);
  const paths: [KeyPath, string | undefined][] = [
    [['prior'], entry.prior],
    [['sensors', 'imu', 'kalibr'], entry.sensors?.imu?.kalibr],
    ...entry.flights.flatMap((flight, i) =>
      (['log', 'ppk'] as const).map((key): [KeyPath, string | undefined] => [
        ['flights', i, key],
        flight[key],
      ]),
    ),
  ];
  for (const [keyPath, written] of paths)
    if (written && !BUILTIN_LOGS.has(written))
      text = editedYaml(text, path, keyPath, resolve(pathFrom(path, written)));
  await placeSchema('calibration', dirname(copyPath));
  await writeAtomically(
    copyPath,
    text.replace(/^# yaml-language-server:.*/m, () => schemaComment('calibration')),
  );
}

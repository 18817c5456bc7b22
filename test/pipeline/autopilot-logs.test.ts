import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3-dsv';
import { expect } from 'vitest';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { draftCalibration } from '../../src/files/init/draft.js';
import { readLog } from '../../src/files/read-log.js';
import { positionAt } from '../../src/flight/track.js';
import { DEGREE, norm } from '../../src/math/vector.js';
import { navigate } from '../../src/replay/navigate.js';
import { runPipeline } from '../../src/pipeline/pipeline.js';
import { scratchFolders } from '../support/scratch-folder.js';
import { describeWithData, sharedData } from '../support/shared-data.js';
import { slowTest } from '../support/slow.js';

const newFolder = scratchFolders();

/** Keeps the first command message of each tenth of a second. `recordAt` gives a length and, for commands, a stamp. */
function thinned(bytes, start, recordAt) {
  const [kept, seen] = [[bytes.subarray(0, start)], new Set()];
  for (let at = start; at < bytes.length;) {
    const [length, topic, stampAt] = recordAt(at);
    const slot = topic && `${topic} ${bytes.readBigUInt64LE(stampAt) / 100_000n}`;
    if (!seen.has(slot)) kept.push(bytes.subarray(at, at + length));
    if (slot) seen.add(slot);
    at += length;
  }
  return Buffer.concat(kept);
}

function thinnedUlog(bytes) {
  const names = [];
  return thinned(bytes, 16, (at) => {
    const [length, type] = [3 + bytes.readUInt16LE(at), bytes.toString('latin1', at + 2, at + 3)];
    if (type === 'A') names[bytes.readUInt16LE(at + 4)] = bytes.toString('latin1', at + 6, at + length);
    const name = type === 'D' ? names[bytes.readUInt16LE(at + 3)] : '';
    return name.startsWith('actuator_') ? [length, name, at + 5] : [length];
  });
}

function thinnedDataflash(bytes) {
  const formats = { 128: [89, 'FMT'] };
  return thinned(bytes, 0, (at) => {
    if (bytes[at + 2] === 128)
      formats[bytes[at + 3]] = [bytes[at + 4], bytes.toString('latin1', at + 5, at + 9)];
    const [length, name] = formats[bytes[at + 2]];
    return name === 'RCOU' ? [length, name, at + 3] : [length];
  });
}

const AIRCRAFT = {
  trainer: {
    size: { massKg: 4.2, spanM: 2.1, areaM2: 0.56 },
    log: 'ardupilot/*.bin',
    thin: thinnedDataflash,
    setting: 'LOG_FILE_RATEMAX',
  },
  wing: {
    size: { massKg: 3.2, spanM: 2.1, areaM2: 0.75 },
    log: 'px4/*.ulg',
    thin: thinnedUlog,
    setting: 'SDLOG_PROFILE',
  },
};
const OUTAGE_S = [300180, 300360];

function largestErrorM(track, name) {
  const truth = csvParse(readFileSync(sharedData('simulated', name, 'truth/evaluation.csv'), 'utf8'));
  const errorsM = truth
    .filter((row) => row.time_s >= OUTAGE_S[0])
    .map((row) => {
      const position = {
        latitudeRad: row.lat_deg * DEGREE,
        longitudeRad: row.lon_deg * DEGREE,
        heightM: Number(row.height_m),
      };
      return norm(offsetNedM(position, positionAt(track, Number(row.time_s))));
    });
  return Math.max(...errorsM);
}

describeWithData('from a simulated autopilot log, mass, span and area alone', () => {
  const cases = [
    ['trainer', 'with PPK', 64],
    ['trainer', 'as logged', 64],
    ['trainer', 'at 10 Hz', 72],
    ['wing', 'as logged', 130],
    ['wing', 'at 10 Hz', 178],
  ];
  slowTest.each(cases)(
    'the %s %s strays less than %i m from the truth in three minutes',
    async (name, form, limitM) => {
      const { size, log, thin, setting } = AIRCRAFT[name];
      const folder = newFolder();
      const [calibrationLog, evaluationLog] = ['calibration', 'evaluation'].map((role) => {
        const bytes = readFileSync(sharedData('simulated', name, log.replace('*', role)));
        writeFileSync(join(folder, role), form === 'at 10 Hz' ? thin(bytes) : bytes);
        return join(folder, role);
      });
      const ppk = form === 'with PPK' ? [sharedData('simulated', name, 'calibration/ppk.pos')] : [];
      const calibrationPath = join(folder, 'plane.yaml');
      writeFileSync(
        calibrationPath,
        (await draftCalibration({ logs: [calibrationLog], ppk, ...size, outPath: calibrationPath })).text,
      );

      const { parameters, logFindings } = await runPipeline({ calibrationPath, through: 'parameters' });
      const slow = { code: 'slow-commands', cure: expect.stringContaining(setting) };
      expect(logFindings.filter(({ severity }) => severity !== 'note')).toMatchObject(
        form === 'at 10 Hz' ? [slow] : [],
      );
      expect(parameters.findings.filter(({ severity }) => severity === 'failure')).toEqual([]);
      const errorM = largestErrorM(
        navigate(parameters.platform, await readLog(evaluationLog), { outageS: OUTAGE_S }),
        name,
      );
      console.info(`${name} ${form}: ${errorM.toFixed(1)} m`);
      expect(errorM).toBeLessThan(limitM);
    },
  );
});

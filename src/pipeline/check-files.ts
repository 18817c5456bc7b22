import { join, resolve } from 'node:path';
import { check, type CheckOptions } from '../changes/check.js';
import { gravestFirst, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { BUILTIN_LOGS } from '../files/calibration-file.js';
import { checkJson } from '../files/check-json.js';
import { sha256OfFile } from '../files/disk/hash.js';
import { OWN } from '../files/disk/own-output.js';
import { checkTargets, writeOutputs, type Consent } from '../files/disk/write-outputs.js';
import { openLog } from '../files/flights.js';
import type { PlatformRecord } from '../files/format/record.js';
import { filesLikeCalibration, openLikeCalibration } from '../files/log-for-platform.js';
import type { PlatformFile } from '../files/platform-file.js';
import { lastPart, withoutFolders } from '../files/private-paths.js';
import { PROGRAM_VERSION } from '../files/program.js';
import type { LogOptions } from '../files/read-log.js';
import type { Flight, Span } from '../flight/flight.js';
import { overlap } from '../flight/spans.js';
import { requireFlight } from '../logs/require-flight.js';
import { withLoading } from '../model/with-loading.js';
import { renderCheckReport } from '../report/check-report.js';
import type { CheckRecord } from '../review/explain-check.js';
import type { Provenance } from '../review/result.js';
import { flightRecord } from './flight-record.js';

export interface CheckJob extends Pick<CheckOptions, 'requirement' | 'loading' | 'temperatureK'>, Consent {
  readonly platformPath: string;
  readonly platformFile: PlatformFile;
  readonly logPaths: readonly string[];
  /** In place of the calibration's column map. */
  readonly columns?: LogOptions['columns'];
  readonly outDir: string;
}

export const CHECK_FILES = ['result.json', 'report.html'] as const;

/** Logs of several days often have one name. */
function namesOf(paths: readonly string[]): string[] {
  const names = paths.map((path) => (BUILTIN_LOGS.has(path) ? path : lastPart(resolve(path))));
  return names.map((name, i) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${i + 1})`,
  );
}

/** Whether a log is one that the platform was made from, and the calibration used that time of it. */
function wasCalibratedOn(
  { provenance, outages }: PlatformRecord,
  files: Provenance['inputs'],
  spanS: Span,
): boolean {
  const isKnown = files.some(({ sha256 }) => provenance?.inputs.some((input) => input.sha256 === sha256));
  const fitted = outages?.filter(({ windowS }) => overlap(windowS, spanS)) ?? [];
  return isKnown && (fitted.length === 0 || fitted.some(({ usedToCalibrate }) => usedToCalibrate));
}

/** Reads the logs, checks them, and writes the result and the report. Without a requirement, the platform's own holds. */
export async function checkFiles(job: CheckJob): Promise<{ record: CheckRecord; copies: Finding[] }> {
  const { platformPath, logPaths, loading, temperatureK } = job;
  const { platform, record: filed } = job.platformFile;
  const loaded = withLoading(platform, loading);
  const columns = job.columns ?? filed.provenance?.columns;
  const paths = await Promise.all(logPaths.map((path) => filesLikeCalibration(path, columns)));
  const targets = [OWN.checkResult, OWN.checkReport].map((recognise, i) => ({
    path: join(job.outDir, CHECK_FILES[i]),
    recognise,
  }));
  const consent = { force: job.force, inputs: [platformPath, ...paths.flat(), ...(job.inputs ?? [])] };
  await checkTargets(targets, consent);

  const [logs, hashed, names]: [Flight[], Provenance['inputs'][], string[]] = [[], [], namesOf(logPaths)];
  for (const [i, path] of logPaths.entries()) {
    logs.push(requireFlight(await (job.columns ? openLog : openLikeCalibration)(path, { columns })));
    const files = await Promise.all(
      paths[i].map(async (file) => ({ file: lastPart(file), sha256: await sha256OfFile(file) })),
    );
    const twin = hashed.findIndex(
      (other) => files.length > 0 && JSON.stringify(other) === JSON.stringify(files),
    );
    if (twin >= 0)
      throw new InputError(
        `this is the same log as ${logPaths[twin]}`,
        'Give each once, or its outages count twice.',
        {
          file: path,
        },
      );
    hashed.push(files);
  }
  const own = filed.evidence?.requirement;
  const requirement = job.requirement ?? (own && { errorM: own.errorM, outageS: own.outageS });
  const result = check(platform, logs, {
    ...{ requirement, loading, temperatureK, names },
    wasCalibratedOn: (log, spanS) => wasCalibratedOn(filed, hashed[log], spanS),
  });

  const ofLogs = logs.flatMap(({ findings }, i) => findings.map((each) => ({ ...each, flight: names[i] })));
  const record: CheckRecord = {
    ...result,
    platform: loaded,
    platformSha256: await sha256OfFile(platformPath),
    requirement,
    findings: withoutFolders([...ofLogs, ...result.findings].sort(gravestFirst), [
      ...logPaths,
      ...paths.flat(),
    ]),
    provenance: {
      programVersion: PROGRAM_VERSION,
      inputs: hashed.flat(),
      flights: result.flights.map(({ name, log, windowS }) =>
        flightRecord({ name, flight: logs[log] }, windowS[0]),
      ),
      simulatedFlights: result.flights
        .filter(({ log }) => BUILTIN_LOGS.has(logPaths[log]))
        .map(({ name }) => name),
    },
  };
  const contents = [checkJson(record), renderCheckReport(record)];
  const outputs = targets.map((target, i) => ({ ...target, content: contents[i] }));
  return { record, copies: await writeOutputs(outputs, consent) };
}
